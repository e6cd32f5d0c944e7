//! What JSON calls the seats.

use nodealer_poker::{SeatId, SeatSet, Seats};
use nodealer_table::TableStart;
use serde::{Serialize, Serializer};

#[derive(Clone, Copy, Default)]
pub(super) enum Naming {
    /// `"host"` and `"guest"`.
    #[default]
    HeadsUp,
    /// `"s1"` to `"s9"`.
    Ring,
}

pub(crate) struct SeatName(Naming, SeatId);

/// An object with a field for each seat, in seat order.
pub(crate) struct BySeat<T>(Vec<(SeatName, T)>);

impl Naming {
    pub(super) fn of(start: &TableStart) -> Self {
        if start.seats == 2 { Self::HeadsUp } else { Self::Ring }
    }

    pub(super) fn seat(self, seat: SeatId) -> SeatName {
        SeatName(self, seat)
    }

    pub(super) fn list(self, seats: SeatSet) -> Vec<SeatName> {
        seats.iter().map(|seat| self.seat(seat)).collect()
    }

    pub(super) fn keyed<T: Clone>(self, values: &Seats<T>) -> BySeat<T> {
        BySeat(values.iter().map(|(seat, value)| (self.seat(seat), value.clone())).collect())
    }
}

impl Serialize for SeatName {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Naming::HeadsUp => self.1.role().serialize(to),
            Naming::Ring => self.1.serialize(to),
        }
    }
}

impl<T: Serialize> Serialize for BySeat<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.iter().map(|(seat, value)| (seat, value)))
    }
}

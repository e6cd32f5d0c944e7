//! A value for each of the two players, and where they sit at a table.

use std::ops::{Index, IndexMut};

use nodealer_mpc::Seat;
use serde::{Deserialize, Serialize};

use crate::{SeatId, Seats};

/// A value for each seat, indexed by [`Seat`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PerSeat<T> {
    /// The host's value.
    pub host: T,
    /// The guest's value.
    pub guest: T,
}

impl<T> PerSeat<T> {
    /// Calls `value` for the host, then for the guest.
    pub fn from_fn(mut value: impl FnMut(Seat) -> T) -> PerSeat<T> {
        PerSeat { host: value(Seat::Host), guest: value(Seat::Guest) }
    }
}

impl<T> Index<Seat> for PerSeat<T> {
    type Output = T;

    fn index(&self, seat: Seat) -> &T {
        match seat {
            Seat::Host => &self.host,
            Seat::Guest => &self.guest,
        }
    }
}

impl<T> IndexMut<Seat> for PerSeat<T> {
    fn index_mut(&mut self, seat: Seat) -> &mut T {
        match seat {
            Seat::Host => &mut self.host,
            Seat::Guest => &mut self.guest,
        }
    }
}

/// The host sits in `s1`, and the guest in `s2`.
impl From<Seat> for SeatId {
    fn from(seat: Seat) -> SeatId {
        SeatId::new(seat.index()).expect("a table has two seats or more")
    }
}

impl<T> From<PerSeat<T>> for Seats<T> {
    fn from(PerSeat { host, guest }: PerSeat<T>) -> Seats<T> {
        Seat::BOTH.map(SeatId::from).into_iter().zip([host, guest]).collect()
    }
}

/// # Panics
///
/// If `s1` or `s2` has no value.
impl<T: Clone> From<&Seats<T>> for PerSeat<T> {
    fn from(values: &Seats<T>) -> PerSeat<T> {
        PerSeat::from_fn(|seat| values[seat.into()].clone())
    }
}

impl SeatId {
    /// At a table of two, the host for `s1` and else the guest.
    pub fn role(self) -> Seat {
        if self == SeatId::FIRST { Seat::Host } else { Seat::Guest }
    }
}

//! Two machines, and the line between them.

use std::time::Duration;

use nodealer_mpc::Seat;
use nodealer_poker::PerSeat;

use super::{Setup, Side};
use crate::Input;

pub(crate) struct Pair {
    pub(crate) sides: PerSeat<Side>,
    connections: u8,
}

impl Pair {
    /// The seats have greeted each other, and no more.
    pub(crate) fn new(setup: &Setup) -> Self {
        let sides = PerSeat::from_fn(|seat| Side::new(seat, setup));
        let mut pair = Self { sides, connections: 0 };
        pair.deliver_to(Seat::Guest);
        pair.deliver_to(Seat::Host);
        pair
    }

    /// Passes on one message, and says whether there was one.
    pub(crate) fn deliver_to(&mut self, seat: Seat) -> bool {
        let message = self.sides[seat.peer()].in_flight.pop_front();
        message.map(|bytes| self.sides[seat].give(Input::Message(bytes))).is_some()
    }

    /// Deals and delivers until a player or a clock must move.
    pub(crate) fn settle(&mut self) {
        while Seat::BOTH
            .into_iter()
            .any(|seat| self.deliver_to(seat) || self.sides[seat].finish_batch())
        {}
    }

    /// Loses all that is on its way. Each seat's rejoin is then in flight on a new connection.
    pub(crate) fn reconnect(&mut self) {
        self.connections = self.connections.wrapping_add(1);
        for seat in Seat::BOTH {
            self.sides[seat].connect(self.connections);
        }
    }

    /// Stops a seat that is still playing, and starts it again from its files.
    pub(crate) fn crash(&mut self, seat: Seat) {
        let side = &mut self.sides[seat];
        if side.outcome.is_none() {
            side.resume(side.disk.clone()).expect("its own files are whole");
        }
    }

    /// Moves on to the next deadline or to `limit`, and says whether there was a deadline by then.
    pub(crate) fn tick(&mut self, limit: Duration) -> bool {
        let deadlines = Seat::BOTH.into_iter().filter_map(|seat| self.sides[seat].deadline());
        let due = deadlines.min().filter(|&due| due <= limit);
        for seat in Seat::BOTH {
            let side = &mut self.sides[seat];
            side.now = side.now.max(due.unwrap_or(limit));
            side.give(Input::Timeout);
        }
        due.is_some()
    }

    pub(crate) fn is_over(&self) -> bool {
        self.sides.host.outcome.is_some() && self.sides.guest.outcome.is_some()
    }
}

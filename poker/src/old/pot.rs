//! Where the chips are during a hand.

use nodealer_mpc::Seat;

use crate::{Chips, PerSeat};

/// The stacks, this round's bets and the middle. Chips only ever move between the three, so no
/// sum exceeds the starting stacks'.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pot {
    pub(crate) stacks: PerSeat<Chips>,
    pub(crate) bets: PerSeat<Chips>,
    /// The antes, and the bets of earlier rounds.
    pub(crate) middle: Chips,
}

impl Pot {
    /// Posts the antes, then the small and big blinds. A short stack posts what it has.
    pub(crate) fn post(
        stacks: PerSeat<Chips>,
        antes: PerSeat<Chips>,
        button: Seat,
        [small, big]: [Chips; 2],
    ) -> Pot {
        let mut pot = Pot { stacks, ..Pot::default() };
        for (seat, blind) in [(button, small), (button.peer(), big)] {
            pot.middle += pot.take(seat, antes[seat]);
            pot.bet_to(seat, blind);
        }
        pot
    }

    /// Every chip put in, this round's bets included.
    pub(crate) fn total(&self) -> Chips {
        self.middle + self.bets.host + self.bets.guest
    }

    /// The bet to match.
    pub(crate) fn current_bet(&self) -> Chips {
        self.bets.host.max(self.bets.guest)
    }

    /// The chips that `seat` would add by calling.
    pub(crate) fn owed(&self, seat: Seat) -> Chips {
        (self.current_bet() - self.bets[seat]).min(self.stacks[seat])
    }

    pub(crate) fn anyone_all_in(&self) -> bool {
        self.stacks.host == 0 || self.stacks.guest == 0
    }

    /// Brings `seat`'s bet up to `total`, or as near as its stack allows.
    pub(crate) fn bet_to(&mut self, seat: Seat, total: Chips) {
        self.bets[seat] += self.take(seat, total.saturating_sub(self.bets[seat]));
    }

    /// Ends a round: matched bets go to the middle, and an uncalled bet goes back.
    pub(crate) fn collect(&mut self) {
        let matched = self.bets.host.min(self.bets.guest);
        for seat in Seat::BOTH {
            self.stacks[seat] += self.bets[seat] - matched;
            self.middle += matched;
        }
        self.bets = PerSeat::default();
    }

    fn take(&mut self, seat: Seat, wanted: Chips) -> Chips {
        let taken = wanted.min(self.stacks[seat]);
        self.stacks[seat] -= taken;
        taken
    }
}

//! One round of betting: whose turn it is, and how much they may raise.

use nodealer_mpc::Seat;

use crate::{Betting, Chips, Options, PerSeat, RaiseRange, old::pot::Pot};

/// How many bets and raises a fixed-limit round allows. Blinds do not count.
const FIXED_LIMIT_CAP: u32 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Round {
    betting: Betting,
    /// The last to raise, or else whoever was due to open. Turns and the showdown start here.
    leader: Seat,
    acted: PerSeat<bool>,
    /// The street's bet size, or the largest raise so far.
    min_raise: Chips,
    raises: u32,
}

impl Round {
    pub(super) fn new(betting: Betting, bet_size: Chips, button: Seat, pot: &Pot) -> Round {
        // The button opens only when it faces a blind.
        let faces_blind = pot.bets[button] < pot.current_bet();
        let leader = if faces_blind { button } else { button.peer() };
        Round { betting, leader, acted: PerSeat::default(), min_raise: bet_size, raises: 0 }
    }

    pub(super) fn leader(&self) -> Seat {
        self.leader
    }

    /// Who must decide, or `None` once the round is over.
    pub(super) fn actor(&self, pot: &Pot) -> Option<Seat> {
        [self.leader, self.leader.peer()]
            .into_iter()
            .find(|&seat| pot.owed(seat) > 0 || !(self.acted[seat] || pot.anyone_all_in()))
    }

    pub(super) fn options(&self, seat: Seat, pot: &Pot) -> Options {
        let call = Some(pot.owed(seat)).filter(|&chips| chips > 0);
        Options {
            fold: call.is_some(),
            check: call.is_none(),
            call,
            raise: self.raise_range(seat, pot),
            ..Options::default()
        }
    }

    fn raise_range(&self, seat: Seat, pot: &Pot) -> Option<RaiseRange> {
        let current = pot.current_bet();
        let all_in = pot.bets[seat] + pot.stacks[seat];
        let capped = self.betting == Betting::FixedLimit && self.raises >= FIXED_LIMIT_CAP;
        if capped || all_in <= current || pot.anyone_all_in() {
            return None;
        }
        let min = current.saturating_add(self.min_raise);
        let max = match self.betting {
            Betting::NoLimit => all_in,
            Betting::PotLimit => current.saturating_add(pot.total() + pot.owed(seat)).max(min),
            Betting::FixedLimit => min,
        };
        Some(RaiseRange { min: min.min(all_in), max: max.min(all_in) })
    }

    pub(super) fn check_or_call(&mut self, seat: Seat, pot: &mut Pot) {
        self.acted[seat] = true;
        pot.bet_to(seat, pot.current_bet());
    }

    /// Raises to a total that [`Round::options`] offered.
    pub(super) fn raise(&mut self, seat: Seat, to: Chips, pot: &mut Pot) {
        self.acted[seat] = true;
        self.leader = seat;
        self.min_raise = self.min_raise.max(to - pot.current_bet());
        self.raises = self.raises.saturating_add(1);
        pot.bet_to(seat, to);
    }
}

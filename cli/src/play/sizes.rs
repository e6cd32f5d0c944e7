//! The bet sizes that have names.

use nodealer_poker::{Chips, Seat, Turn};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    Min,
    HalfPot,
    Pot,
    AllIn,
}

impl Size {
    pub(crate) const ALL: [Self; 4] = [Self::Min, Self::HalfPot, Self::Pot, Self::AllIn];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::HalfPot => "half pot",
            Self::Pot => "pot",
            Self::AllIn => "all in",
        }
    }

    /// The total for the round that this size means for `seat`, which may not be legal.
    pub(crate) fn total(self, turn: &Turn, seat: Seat) -> Chips {
        let call = turn.options.call.unwrap_or(0);
        let (matched, pot) = (turn.bets[seat] + call, turn.pot + call);
        match self {
            Self::Min => turn.options.raise.map_or(matched, |range| range.min),
            Self::HalfPot => matched + pot / 2,
            Self::Pot => matched + pot,
            Self::AllIn => turn.bets[seat] + turn.stacks[seat],
        }
    }
}

//! The bet sizes that have names.

use nodealer_poker::{Chips, Decision};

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

    /// The total for the round that this size means, which may not be legal.
    pub(crate) fn total(self, decision: &Decision) -> Chips {
        match self {
            Self::Min => {
                decision.options.raise.map_or(decision.share_of_pot(0, 1), |range| range.min)
            }
            Self::HalfPot => decision.share_of_pot(1, 2),
            Self::Pot => decision.share_of_pot(1, 1),
            Self::AllIn => decision.chips.all_in_total(decision.seat),
        }
    }
}

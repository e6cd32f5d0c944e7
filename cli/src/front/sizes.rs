//! The bet sizes that have names.

use nodealer_poker::{Chips, Decision};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Size {
    Min,
    /// This and the next are multiples of the bet to match.
    TwoAndAHalfTimes,
    ThreeTimes,
    ThirdOfPot,
    HalfPot,
    TwoThirdsOfPot,
    ThreeQuartersOfPot,
    Pot,
    AllIn,
}

impl Size {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::TwoAndAHalfTimes => "2.5x",
            Self::ThreeTimes => "3x",
            Self::ThirdOfPot => "1/3",
            Self::HalfPot => "1/2",
            Self::TwoThirdsOfPot => "2/3",
            Self::ThreeQuartersOfPot => "3/4",
            Self::Pot => "pot",
            Self::AllIn => "all in",
        }
    }

    /// The total for the round that this size means, which may not be legal.
    pub(super) fn total(self, decision: &Decision) -> Chips {
        match self {
            Self::Min => {
                decision.options.raise.map_or(decision.share_of_pot(0, 1), |range| range.min)
            }
            Self::TwoAndAHalfTimes => decision.chips.current_bet().saturating_mul(5) / 2,
            Self::ThreeTimes => decision.chips.current_bet().saturating_mul(3),
            Self::ThirdOfPot => decision.share_of_pot(1, 3),
            Self::HalfPot => decision.share_of_pot(1, 2),
            Self::TwoThirdsOfPot => decision.share_of_pot(2, 3),
            Self::ThreeQuartersOfPot => decision.share_of_pot(3, 4),
            Self::Pot => decision.share_of_pot(1, 1),
            Self::AllIn => decision.chips.all_in_total(decision.seat),
        }
    }
}

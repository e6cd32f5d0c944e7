//! The terms of one hand.

use nodealer_mpc::Seat;

use crate::{Betting, Chips, Game, PerSeat};

/// The most that a seat can bring to a match, and the largest blind or ante.
///
/// A winner can hold twice this, which JSON readers still count exactly.
pub const MAX_STACK: Chips = 1_000_000_000_000;

/// The terms of one hand, checked to be playable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HandSetup {
    pub(crate) number: u64,
    pub(crate) game: Game,
    pub(crate) betting: Betting,
    pub(crate) button: Seat,
    pub(crate) blinds: [Chips; 2],
    pub(crate) ante: Chips,
    pub(crate) stacks: PerSeat<Chips>,
}

/// Why a hand cannot be played on the terms given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The small blind is not the smaller.
    #[error("the small blind must be less than the big blind")]
    BlindsOutOfOrder,
    /// A blind or the ante is above [`MAX_STACK`].
    #[error("a blind or an ante can be {MAX_STACK} at most")]
    StakesTooHigh,
    /// A seat has no chips.
    #[error("the {0} has no chips")]
    Broke(Seat),
    /// The stacks add up to more than twice [`MAX_STACK`].
    #[error("a starting stack can be {MAX_STACK} at most")]
    TooManyChips,
}

impl HandSetup {
    /// Checks the terms of hand `number`. `blinds` is the small one, then the big one, and
    /// `stacks` are counted before anything is posted.
    ///
    /// # Errors
    ///
    /// If the blinds are out of order, a seat has no chips, or an amount is too large.
    pub fn new(
        number: u64,
        game: Game,
        betting: Betting,
        button: Seat,
        blinds: [Chips; 2],
        ante: Chips,
        stacks: PerSeat<Chips>,
    ) -> Result<HandSetup, SetupError> {
        let [small, big] = blinds;
        if small >= big {
            return Err(SetupError::BlindsOutOfOrder);
        }
        if big.max(ante) > MAX_STACK {
            return Err(SetupError::StakesTooHigh);
        }
        if let Some(seat) = Seat::BOTH.into_iter().find(|&seat| stacks[seat] == 0) {
            return Err(SetupError::Broke(seat));
        }
        if stacks.host.saturating_add(stacks.guest) > 2 * MAX_STACK {
            return Err(SetupError::TooManyChips);
        }
        Ok(HandSetup { number, game, betting, button, blinds, ante, stacks })
    }
}

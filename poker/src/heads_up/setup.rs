//! The terms of one hand of two players.

use nodealer_mpc::Seat;

use crate::{Betting, Chips, Game, HandTerms, MAX_STACK, PerSeat, Stakes, TermsError};

/// The terms of one hand, checked to be playable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HandSetup {
    number: u64,
    stakes: Stakes,
    button: Seat,
    stacks: PerSeat<Chips>,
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
        let setup =
            HandSetup { number, stakes: Stakes::new(game, betting, blinds, ante), button, stacks };
        match HandTerms::new(number, setup.stakes, button.into(), stacks.into()) {
            Ok(_) if stacks.host + stacks.guest <= 2 * MAX_STACK => Ok(setup),
            Err(TermsError::BlindsOutOfOrder) => Err(SetupError::BlindsOutOfOrder),
            Err(TermsError::StakesTooHigh) => Err(SetupError::StakesTooHigh),
            Err(TermsError::Broke(seat)) => Err(SetupError::Broke(seat.role())),
            _ => Err(SetupError::TooManyChips),
        }
    }

    pub(crate) fn terms(&self) -> HandTerms {
        let HandSetup { number, stakes, button, stacks } = *self;
        HandTerms { number, stakes, button: button.into(), stacks: stacks.into() }
    }
}

//! The terms of one hand.

use serde::{Deserialize, Serialize};

use crate::{Betting, Chips, Game, SeatId, SeatSet, Seats};

/// The most that a seat can bring to a match, and the largest blind or ante.
///
/// A winner can hold every player's, which JSON readers still count exactly.
pub const MAX_STACK: Chips = 1_000_000_000_000;

/// Who plays a hand, and for what. It is checked to be playable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HandTerms {
    pub(crate) number: u64,
    pub(crate) stakes: Stakes,
    pub(crate) button: SeatId,
    pub(crate) stacks: Seats<Chips>,
}

/// The game and its forced bets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stakes {
    /// Which poker is played.
    pub game: Game,
    /// What limits a raise.
    pub betting: Betting,
    /// The small blind, then the big blind.
    pub blinds: [Chips; 2],
    /// What each player posts as dead money.
    pub ante: Chips,
}

impl Stakes {
    /// Stakes that [`HandTerms::new`] has yet to check.
    pub fn new(game: Game, betting: Betting, blinds: [Chips; 2], ante: Chips) -> Stakes {
        Stakes { game, betting, blinds, ante }
    }
}

/// Why a hand cannot be played on the terms given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TermsError {
    /// The small blind is not the smaller.
    #[error("the small blind must be less than the big blind")]
    BlindsOutOfOrder,
    /// A blind or the ante is above [`MAX_STACK`].
    #[error("a blind or an ante can be {MAX_STACK} at most")]
    StakesTooHigh,
    /// A seat has no chips.
    #[error("{0} has no chips")]
    Broke(SeatId),
    /// The stacks add up to more than a thousand times [`MAX_STACK`].
    #[error("there are too many chips on the table")]
    TooManyChips,
    /// There are fewer than two players, or more than the deck serves.
    #[error("this game takes from 2 to {0} players")]
    Players(usize),
    /// The button is not dealt in.
    #[error("the button is at an empty seat")]
    Button,
}

impl HandTerms {
    /// Checks the terms of hand `number`. Those with a stack are dealt in, and `stacks` are counted
    /// before anything is posted.
    ///
    /// # Errors
    ///
    /// Names the first term that is out of range.
    pub fn new(
        number: u64,
        stakes: Stakes,
        button: SeatId,
        stacks: Seats<Chips>,
    ) -> Result<HandTerms, TermsError> {
        let (seats, [small, big]) = (stacks.seats(), stakes.blinds);
        let most = stakes.game.spec().max_players();
        if small >= big {
            Err(TermsError::BlindsOutOfOrder)
        } else if big.max(stakes.ante) > MAX_STACK {
            Err(TermsError::StakesTooHigh)
        } else if let Some(seat) = seats.iter().find(|&seat| stacks[seat] == 0) {
            Err(TermsError::Broke(seat))
        } else if stacks.values().copied().fold(0, Chips::saturating_add) > 1000 * MAX_STACK {
            Err(TermsError::TooManyChips)
        } else if !(2..=most).contains(&seats.len()) {
            Err(TermsError::Players(most))
        } else if !seats.contains(button) {
            Err(TermsError::Button)
        } else {
            Ok(HandTerms { number, stakes, button, stacks })
        }
    }

    /// Which hand of the match this is.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The game and its forced bets.
    pub fn stakes(&self) -> Stakes {
        self.stakes
    }

    /// Who acts last after the first round.
    pub fn button(&self) -> SeatId {
        self.button
    }

    /// The stacks before anything is posted.
    pub fn stacks(&self) -> Seats<Chips> {
        self.stacks
    }

    /// Who is dealt in.
    pub fn seats(&self) -> SeatSet {
        self.stacks.seats()
    }

    /// Who posts the small blind, and who the big one. Of two players, the button posts the small.
    pub fn blind_seats(&self) -> [SeatId; 2] {
        let mut order = self.seats().after(self.button);
        let [first, second] = [(); 2].map(|()| order.next().unwrap_or(self.button));
        if second == self.button { [second, first] } else { [first, second] }
    }
}

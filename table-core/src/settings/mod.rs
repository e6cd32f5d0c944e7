//! The terms of a match, which the host chooses.

mod form;

use std::num::NonZeroU64;
use std::time::Duration;

use nodealer_circuit_gen::{Shuffle, ShuffleKind};
use nodealer_poker::{Betting, Chips, Game, MAX_STACK};
use serde::{Deserialize, Serialize};

pub(crate) use form::SettingsV1;

const DECK: usize = 52;
const MAX_SEATS: usize = 9;
const MAX_CLOCK_SECONDS: u32 = 24 * 60 * 60;

/// The game, its stakes and its length. Start from [`Settings::default`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "SettingsV1", into = "SettingsV1")]
#[non_exhaustive]
pub struct Settings {
    /// The variant.
    pub game: Game,
    /// The betting structure.
    pub betting: Betting,
    /// Each player's chips at the start.
    pub stack: Chips,
    /// The small and the big blind of the first hand.
    pub blinds: [Chips; 2],
    /// What each player pays into every pot.
    pub ante: Chips,
    /// The shuffle, or `None` for the one with the fewest AND gates.
    pub shuffle: Option<ShuffleKind>,
    /// The most hands to play, or `None` to play until someone is broke.
    pub hands: Option<NonZeroU64>,
    /// Whether every hand starts from `stack` again.
    pub reset_stacks: bool,
    /// Double the blinds after this many hands.
    pub blinds_up: Option<NonZeroU64>,
    /// Seconds for each decision, or 0 for no limit.
    pub clock: u32,
}

/// Why a match cannot be played on some [`Settings`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// The stack is zero or too large.
    #[error("the stack must be from 1 to {MAX_STACK} chips")]
    Stack,
    /// The blinds are zero, too large or out of order.
    #[error("the small blind must be at least 1 and less than the big blind, such as 1/2")]
    Blinds,
    /// The ante would take the whole stack.
    #[error("the ante must be less than the stack")]
    Ante,
    /// The clock is longer than a day.
    #[error("the clock must be at most {MAX_CLOCK_SECONDS} seconds; 0 turns it off")]
    Clock,
    /// A ring table has too few seats, or more than the game's deck serves.
    #[error("a ring table of this game has from 3 to {0} seats")]
    Seats(usize),
    /// A circuit was chosen for a ring table.
    #[error("only a table of two shuffles by circuit, so a larger one takes no choice of shuffle")]
    ShuffleAtRing,
    /// The shuffle is not exact.
    #[error("no game can use the {0} shuffle, which is biased: {why}", why = .0.bias().unwrap_or_default())]
    BiasedShuffle(ShuffleKind),
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            game: Game::Draw,
            betting: Betting::NoLimit,
            stack: 200,
            blinds: [1, 2],
            ante: 0,
            shuffle: None,
            hands: None,
            reset_stacks: false,
            blinds_up: None,
            clock: 120,
        }
    }
}

impl Settings {
    /// Checks that a fair match can be played on these terms.
    ///
    /// # Errors
    ///
    /// Names the first setting that is out of range.
    pub fn validate(&self) -> Result<(), SettingsError> {
        let [small, big] = self.blinds;
        if !(1..=MAX_STACK).contains(&self.stack) {
            return Err(SettingsError::Stack);
        }
        if small == 0 || small >= big || big > MAX_STACK {
            return Err(SettingsError::Blinds);
        }
        if self.ante >= self.stack {
            return Err(SettingsError::Ante);
        }
        if self.clock > MAX_CLOCK_SECONDS {
            return Err(SettingsError::Clock);
        }
        match self.shuffle {
            Some(kind) if !kind.is_exact() => Err(SettingsError::BiasedShuffle(kind)),
            _ => Ok(()),
        }
    }

    /// Checks that a ring table with so many seats can be played on these terms.
    ///
    /// # Errors
    ///
    /// Names the first setting that is out of range.
    pub fn validate_for(&self, seats: usize) -> Result<(), SettingsError> {
        let most = self.game.spec().max_players().min(MAX_SEATS);
        match self.validate() {
            Ok(()) if !(3..=most).contains(&seats) => Err(SettingsError::Seats(most)),
            Ok(()) if self.shuffle.is_some() => Err(SettingsError::ShuffleAtRing),
            result => result,
        }
    }

    pub(crate) fn build_shuffle(&self) -> Shuffle {
        let cards = self.game.cards();
        match self.shuffle {
            Some(kind) => Shuffle::new(kind, DECK, cards),
            None => Shuffle::cheapest(DECK, cards),
        }
        .expect("every game fits in one deck")
    }

    pub(crate) fn decision_time(&self) -> Option<Duration> {
        (self.clock > 0).then(|| Duration::from_secs(self.clock.into()))
    }

    /// The blinds once `played` hands are over. They stop doubling when no stack could post them.
    pub(crate) fn blinds_after(&self, played: u64) -> [Chips; 2] {
        let due = self.blinds_up.map_or(0, |every| played / every);
        let possible = (MAX_STACK / self.blinds[1]).ilog2();
        self.blinds.map(|blind| blind << due.min(possible.into()))
    }
}

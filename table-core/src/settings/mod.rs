//! The terms of a match, which the host chooses.

mod cash;
mod chip_value;
mod form;
mod levels;

use std::num::{NonZeroU32, NonZeroU64};
use std::time::Duration;

use nodealer_circuit_gen::{Shuffle, ShuffleKind};
use nodealer_poker::{Betting, Chips, Game, MAX_STACK, Stakes};

pub use chip_value::{ChipValue, ChipValueError};
pub(crate) use form::SettingsV1;
pub(crate) use levels::Amendments;

const DECK: usize = 52;
const MAX_SEATS: usize = 9;
const MAX_CLOCK_SECONDS: u32 = 24 * 60 * 60;

/// The game, its stakes and its length. Start from [`Settings::default`].
#[derive(Clone, Debug, PartialEq, Eq)]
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
    /// The shuffle, or `None` for the one that sends the fewest bytes.
    pub shuffle: Option<ShuffleKind>,
    /// The most hands to play, or `None` to play until someone is broke.
    pub hands: Option<NonZeroU64>,
    /// Whether every hand starts from `stack` again.
    pub reset_stacks: bool,
    /// Double the blinds after this many hands.
    pub blinds_up: Option<NonZeroU64>,
    /// Seconds for each decision, or 0 for no limit.
    pub clock: u32,
    /// At a cash table, the least and the most that a stack may be after a purchase. There a player
    /// who is broke may buy chips, and the host may propose other [`Stakes`].
    pub buy_in: Option<[Chips; 2]>,
    /// Double the blinds after this many seconds.
    pub level_seconds: Option<NonZeroU32>,
    /// Seconds that each player has beyond the clock, for all their decisions together.
    pub time_bank: u32,
    /// What a chip counts for in a ledger.
    pub chip_value: ChipValue,
    /// Whether the guest has the first button at a table of two.
    pub guest_starts: bool,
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
    /// The time bank is longer than a day.
    #[error("the time bank must be at most {MAX_CLOCK_SECONDS} seconds")]
    TimeBank,
    /// The starting stack is outside the range of a buy-in, or that range is out of bounds.
    #[error("the buy-in must be a range, such as 100-400, that holds the starting stack")]
    BuyIn,
    /// A cash table's stacks would be reset.
    #[error("a cash table cannot reset its stacks")]
    CashWithReset,
    /// The blinds would rise both by hands and by time.
    #[error("the blinds rise by hands or by time, not both")]
    TwoKindsOfLevel,
    /// New stakes were proposed at a table whose terms stand.
    #[error("the game and the stakes can change only at a cash table whose blinds do not rise")]
    FixedStakes,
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
            buy_in: None,
            level_seconds: None,
            time_bank: 0,
            chip_value: ChipValue::default(),
            guest_starts: false,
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
        if self.time_bank > MAX_CLOCK_SECONDS {
            return Err(SettingsError::TimeBank);
        }
        if self.blinds_up.is_some() && self.level_seconds.is_some() {
            return Err(SettingsError::TwoKindsOfLevel);
        }
        self.validate_cash()?;
        match self.shuffle {
            Some(kind) if !kind.is_exact() && !kind.needs_proof() => {
                Err(SettingsError::BiasedShuffle(kind))
            }
            _ => Ok(()),
        }
    }

    /// Checks that a ring table with so many seats can be played on these terms.
    ///
    /// # Errors
    ///
    /// Names the first setting that is out of range.
    pub(crate) fn validate_for(&self, seats: usize) -> Result<(), SettingsError> {
        let most = self.game.spec().max_players().min(MAX_SEATS);
        match self.validate() {
            Ok(()) if !(3..=most).contains(&seats) => Err(SettingsError::Seats(most)),
            Ok(()) if self.shuffle.is_some() => Err(SettingsError::ShuffleAtRing),
            result => result,
        }
    }

    /// The game and its forced bets.
    pub fn stakes(&self) -> Stakes {
        Stakes::new(self.game, self.betting, self.blinds, self.ante)
    }

    pub(crate) fn with_stakes(&self, stakes: Stakes) -> Self {
        let Stakes { game, betting, blinds, ante, .. } = stakes;
        Self { game, betting, blinds, ante, ..self.clone() }
    }

    /// Where the game can change, every deal holds the cards of the longest game. So the deals that
    /// are made ahead serve whichever is played.
    pub(crate) fn build_shuffle(&self) -> Shuffle {
        let cards = match self.may_change_stakes() {
            true => Game::ALL.iter().map(|game| game.cards()).fold(0, usize::max),
            false => self.game.cards(),
        };
        let kind = self.shuffle.unwrap_or_else(|| lightest_kind(cards));
        Shuffle::new(kind, DECK, cards).expect("every game fits in one deck")
    }

    /// The longest that another player may think.
    pub(crate) fn longest_decision(&self) -> Option<Duration> {
        Some(self.decision_time()? + self.bank_time())
    }

    pub(crate) fn bank_time(&self) -> Duration {
        Duration::from_secs(self.time_bank.into())
    }

    pub(crate) fn decision_time(&self) -> Option<Duration> {
        (self.clock > 0).then(|| Duration::from_secs(self.clock.into()))
    }
}

/// What [`nodealer_mpc::lightest_shuffle`] finds for a game's cards. Its search builds several
/// circuits, which both players would wait for before their first cards.
fn lightest_kind(cards: usize) -> ShuffleKind {
    if cards < Game::Draw.cards() { ShuffleKind::StrikeOut } else { ShuffleKind::ProvedDeck }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_game_is_dealt_by_the_shuffle_that_sends_the_fewest_bytes() {
        for game in Game::ALL.iter().copied() {
            let lightest = nodealer_mpc::lightest_shuffle(DECK, game.cards()).unwrap();
            let played = Settings { game, ..Settings::default() }.build_shuffle();
            assert_eq!(played.circuit().digest(), lightest.circuit().digest(), "{game:?}");
        }
    }
}

//! Whoever sits in a seat, and what they choose for themselves.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use nodealer_link::Identity;
use nodealer_table_core::{Command, Config, Name, Preferences, TableEvent};

use crate::Storage;

/// A person, bot or program in one seat. It sees only what that seat may see.
pub trait Participant {
    /// Takes the next event. It must not block for long: the connection shares its thread.
    ///
    /// # Errors
    ///
    /// A broken pipe makes this seat leave the match. Any other error stops a saved match where it
    /// is, and leaves one that is not saved.
    fn observe(&mut self, event: &TableEvent) -> io::Result<()>;

    /// Waits for the player's next command. The future is dropped whenever something else
    /// happens first, and must lose nothing when it is.
    fn command(&mut self) -> impl Future<Output = Command>;
}

/// What each player chooses for themselves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Seating {
    /// The name that the opponent sees.
    pub name: Name,
    /// The key that made the connection, and signs the receipts.
    pub identity: Arc<Identity>,
    /// Where the match is written.
    pub storage: Storage,
    /// How long to wait for a message that needs no thought, and past the clock for one that does.
    pub timeout: Duration,
    /// How long to hold up the next hand after a result, up to eight seconds.
    pub pause: Duration,
    /// Whether the first hand waits for [`Command::Next`], so that the player can read the terms.
    pub start_on_break: bool,
    /// What the program does for the player without asking, and how they join a ring table.
    pub preferences: Preferences,
}

impl Seating {
    /// A seat with no files, which is always ready for the next hand.
    pub fn new(name: Name, identity: Arc<Identity>, timeout: Duration) -> Self {
        Self {
            name,
            identity,
            storage: Storage::default(),
            timeout,
            pause: Duration::ZERO,
            start_on_break: false,
            preferences: Preferences::default(),
        }
    }

    pub(crate) fn config(&self) -> Config {
        let mut config = Config::new(self.name.clone(), self.identity.signing_key(), self.timeout);
        (config.pause, config.start_on_break) = (self.pause, self.start_on_break);
        config.preferences = self.preferences;
        config
    }
}

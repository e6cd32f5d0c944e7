//! Whoever sits in a seat, and what they choose for themselves.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use nodealer_link::Identity;
use nodealer_table_core::{Command, Config, Name, TableEvent};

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
    /// Whether to vote unasked against a seat of a ring table whose time has run out.
    pub auto_vote: bool,
    /// Whether to join a ring table without taking a seat.
    pub watch: bool,
    /// How many must be seated for the host of a ring table to deal without [`Command::Start`].
    pub start_at: Option<usize>,
    /// Whether to buy the starting stack again whenever we are broke at a cash table.
    pub rebuy: bool,
    /// Whether to go when we are broke at a cash table and do not rebuy. A host goes last.
    pub leave_when_broke: bool,
    /// Whether to agree unasked to any stakes that the host proposes.
    pub auto_agree: bool,
    /// Whether two timeouts running start a break in any heads-up match. They always do at a cash
    /// table, and at a ring table they always sit us out.
    pub break_when_idle: bool,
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
            auto_vote: false,
            watch: false,
            start_at: None,
            rebuy: false,
            leave_when_broke: false,
            auto_agree: false,
            break_when_idle: false,
        }
    }

    pub(crate) fn config(&self) -> Config {
        let mut config = Config::new(self.name.clone(), self.identity.signing_key(), self.timeout);
        (config.pause, config.start_on_break) = (self.pause, self.start_on_break);
        (config.auto_vote, config.watch, config.start_at) =
            (self.auto_vote, self.watch, self.start_at);
        (config.rebuy, config.leave_when_broke) = (self.rebuy, self.leave_when_broke);
        (config.auto_agree, config.break_when_idle) = (self.auto_agree, self.break_when_idle);
        config
    }
}

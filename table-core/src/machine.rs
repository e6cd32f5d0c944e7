//! What passes between a match and its driver.
//!
//! A time is a [`Duration`] since any moment that the driver chooses, and never goes back.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use nodealer_mpc::{Deal, LinkError};
use zeroize::Zeroizing;

use crate::{
    Command, DealCircuit, DriverData, Name, Outcome, Path, PublicKey, SigningKey, StorageError,
    TableEvent,
};

/// One seat of a match, of either kind.
///
/// Its driver loops: it takes every [output](Self::poll_output), waits for an input or until the
/// [timeout](Self::poll_timeout), and gives that to [`handle`](Self::handle).
pub trait Machine {
    /// Takes in what has happened. An input that is not due, such as an early timeout, does nothing.
    fn handle(&mut self, input: Input, now: Duration);

    /// Takes the oldest output.
    fn poll_output(&mut self) -> Option<Output>;

    /// When [`Input::Timeout`] is next due, if ever.
    fn poll_timeout(&self) -> Option<Duration>;

    /// Whether the driver should read the player's commands.
    fn wants_commands(&self) -> bool;
}

/// One connection to the host of a ring table. The driver gives each a higher number than the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Guest(pub u64);

/// One of a connection's two streams of messages. Play overtakes deal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// For the hand in play.
    Play,
    /// For the next deck.
    Deal,
}

/// What each player chooses for themselves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The name that the opponent sees.
    pub name: Name,
    /// The key that made the connection, and signs the receipts.
    pub key: Arc<SigningKey>,
    /// How long to wait for a message that needs no thought, and past the clock for one that does.
    pub timeout: Duration,
    /// How long to hold up the next hand after a result, up to eight seconds.
    pub pause: Duration,
    /// Whether the first hand waits for [`Command::Next`], so that the player can read the terms.
    pub start_on_break: bool,
    /// What the program does for the player without asking, and how they join a ring table.
    pub preferences: Preferences,
}

impl Config {
    /// A seat that is always ready for the next hand.
    pub fn new(name: Name, key: Arc<SigningKey>, timeout: Duration) -> Self {
        Self {
            name,
            key,
            timeout,
            pause: Duration::ZERO,
            start_on_break: false,
            preferences: Preferences::default(),
        }
    }
}

/// A player's options. All are off by default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Preferences {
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

/// The connection on which a match begins.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FirstConnection {
    /// The hash of its handshake, which becomes the match's id.
    pub id: [u8; 32],
    /// The key that the opponent proved in the handshake.
    pub peer_key: PublicKey,
    /// Whether the driver can carry out [`Output::Reconnect`].
    pub can_reconnect: bool,
    /// What to keep in the saved match for the driver, or `None` if the match is not saved.
    pub save: Option<DriverData>,
}

impl FirstConnection {
    /// The only connection of a match that is not saved.
    pub fn new(id: [u8; 32], peer_key: PublicKey) -> Self {
        Self { id, peer_key, can_reconnect: false, save: None }
    }
}

/// Something that has happened to a match.
#[derive(Debug)]
#[non_exhaustive]
pub enum Input {
    /// Our player asks for this.
    Command(Command),
    /// The next message on the play lane or, at a ring table, on either lane.
    Message(Vec<u8>),
    /// A guest has connected to the ring table that we host, and has proved this key.
    Arrived(Guest, Box<PublicKey>),
    /// That guest's next message, on either lane.
    MessageFrom(Guest, Vec<u8>),
    /// That guest's connection has ended, after its last message.
    Gone(Guest),
    /// The answer to [`Output::Deal`].
    Dealt {
        /// As many as were asked for.
        deals: Vec<Deal>,
        /// The bytes of their messages, in both directions.
        bytes: u64,
        /// How long they took.
        time: Duration,
    },
    /// The other answer to [`Output::Deal`]. A check that fails while the driver carries out
    /// [`Output::Reconnect`] or [`Output::HangUp`] must come before the next output is taken.
    DealFailed(nodealer_mpc::Error),
    /// The connection has ended, after its last [`Input::Message`].
    Disconnected(LinkError),
    /// The answer to [`Output::Reconnect`]: a connection with this id. At a table of two it is to
    /// the same key.
    Connected([u8; 32]),
    /// The key of a ring table's host, before each [`Input::Connected`].
    HostKey(Box<PublicKey>),
    /// The other answer to [`Output::Reconnect`]: trying again cannot help, for this reason.
    Refused(String),
    /// The connection travels this way just now.
    Path(Path),
    /// The driver has this to tell the player, as a [`TableEvent::Warning`].
    Warning(String),
    /// The time that `poll_timeout` gave has come.
    Timeout,
    /// The last [`Output::File`] failed. This must come before the next output is taken.
    StorageFailed(StorageError),
    /// Our player could not take the last [`Output::Event`]. This must come likewise.
    PlayerFailed(io::Error),
}

/// Something for the driver to do. Each must be done before the next: that is what puts an action
/// on the disk before it is on the wire.
#[derive(Debug)]
#[non_exhaustive]
pub enum Output {
    /// Send this on the play lane. A failure is reported by [`Input::Disconnected`].
    Send(Vec<u8>),
    /// Send this to the host of a ring table, on the deal lane.
    SendDeal(Vec<u8>),
    /// Send this to a guest of the ring table that we host. A failure is reported by [`Input::Gone`].
    SendTo(Guest, Lane, Vec<u8>),
    /// Send what is queued for this guest, and close its connection. No input from it need follow.
    Dismiss(Guest),
    /// Tell our player.
    Event(TableEvent),
    /// Change the match's files.
    File(FileOp),
    /// Run the circuit this many times on the deal lane, on fresh secret inputs. The first of these
    /// on a connection sets up its session, and no other comes until this one is answered.
    Deal(Arc<DealCircuit>, usize),
    /// Drop any connection, with its session, and look for the opponent until told otherwise.
    Reconnect,
    /// Stop dealing and looking, send what is queued, and close any connection.
    HangUp,
    /// The match is over. Nothing follows.
    End(Outcome),
}

/// A file of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum File {
    /// File 0 or 1 of the saved match, which only its owner may read.
    Save(usize),
    /// The receipts. A driver that keeps none ignores this file.
    Receipts,
}

/// A change to the files of a match.
#[non_exhaustive]
pub enum FileOp {
    /// Make the empty files of a new match, and fail if any holds something already.
    Create {
        /// The name to save the match under, if it is saved.
        name: Option<String>,
    },
    /// Add to a file.
    Append(File, Zeroizing<Vec<u8>>),
    /// Cut a file to this length.
    Truncate(File, u64),
    /// Wait for the disk, if the match is to survive a power cut.
    Sync(File),
    /// Put these bytes in place of the receipts, all at once or not at all.
    ReplaceReceipts(Vec<u8>),
    /// Erase the saved match. A failure is not reported.
    DeleteSave,
    /// Erase the saved match, and leave this note in its place. A failure is not reported.
    BarSave(String),
}

/// Leaves out the bytes, which may be secret.
impl std::fmt::Debug for FileOp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Create { name } => write!(f, "Create({name:?})"),
            Self::Append(file, bytes) => write!(f, "Append({file:?}, {} bytes)", bytes.len()),
            Self::Truncate(file, length) => write!(f, "Truncate({file:?}, {length})"),
            Self::Sync(file) => write!(f, "Sync({file:?})"),
            Self::ReplaceReceipts(bytes) => write!(f, "ReplaceReceipts({} bytes)", bytes.len()),
            Self::DeleteSave => f.write_str("DeleteSave"),
            Self::BarSave(note) => write!(f, "BarSave({note:?})"),
        }
    }
}

/// The outputs that the driver has yet to take.
pub(crate) type Outputs = std::collections::VecDeque<Output>;

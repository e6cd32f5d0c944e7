//! The messages between the host of a ring table and its guests.
//!
//! Saves and receipts hold [`Entry`]s, so a change to one needs new format versions as well as a
//! new protocol version.

use nodealer_poker::{Move, SeatId, SeatSet, Seats, Stakes};
use serde::{Deserialize, Serialize};

use super::requests::{Proposal, Request};
use super::signed::{Body, Bytes, Hash, Signed};
use super::terms::Terms;
use crate::{PublicKey, Signature};

/// The longest message of a ring table, on either lane. A shuffle takes a fifth of it.
pub const MAX_RING_MESSAGE_BYTES: usize = 1 << 16;

/// From a guest to the host. The host's own seat sends these too, without a connection.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Up {
    /// The first message on every connection.
    Hello(Hello),
    /// Before `Synced`, an entry of the guest's log. After it, the guest's own new statement.
    Entry(Entry),
    /// The guest has sent all its logs.
    Synced,
    Request(Box<Request>),
    Deck(Signed<DeckMessage>),
    Ready(Signed<Ready>),
    Side(SideMessage),
    /// Whether the guest would play for these stakes. Only a ready binds it to them.
    Answer(Stakes, bool),
}

/// From the host to its guests. The host's own seat takes most of these first.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Down {
    Welcome(Welcome),
    Refusal(Refusal),
    Entry(Entry),
    /// The guest now has all that the host has.
    Synced,
    Presence(Presence),
    Lineup(Box<Announcement>),
    /// Starts a new deck, in place of any other that is not yet played.
    Plan(Box<DeckPlan>),
    Deck(Signed<DeckMessage>),
    Side(SideMessage),
    /// The host stops, between two hands.
    Goodbye,
    /// The host proposes these stakes, and waits for these seats to agree.
    Offer(Stakes, SeatSet),
    /// The host says that this seat has declined the offer, which ends it.
    Declined(SeatId),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Hello {
    pub(super) watches: bool,
    /// The table's id. This and the fields below are `None` for a newcomer.
    pub(super) table: Option<Hash>,
    pub(super) copy: Option<u8>,
    /// The first hand that it may lack some of.
    pub(super) hand: Option<u64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Welcome {
    pub(super) terms: Terms,
    /// The guest's seat, and which copy of its key it is. A watcher has none.
    pub(super) seating: Option<(SeatId, u8)>,
    /// The first hand that the host may lack some of.
    pub(super) hand: u64,
    /// Where the blinds rise by time, the level and how many seconds it has left.
    pub(super) level: Option<(u32, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub(super) enum Refusal {
    #[error("every seat is taken; you can still `join --watch`")]
    Full,
    #[error("the table has all the watchers that it can take")]
    TooManyWatchers,
    #[error("the host has turned you away")]
    TurnedAway,
    #[error("this invite is to another table")]
    OtherTable,
    #[error("the game at this table is over")]
    Over,
    #[error("another program has taken your seat, under your key")]
    Replaced,
    #[error("this host has missed the end of a hand that you saw; take over the table yourself")]
    Behind,
}

/// Who the host says is connected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Presence {
    pub(super) connected: SeatSet,
    pub(super) host: Option<SeatId>,
    pub(super) watchers: u8,
}

/// The line-up as it stands between two hands.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Announcement {
    pub(super) proposal: Proposal,
    pub(super) is_gathering: bool,
    /// Whether the host is about to stop, and wants a last signature on the result.
    pub(super) is_last: bool,
    /// The deck for which the players are to say that they are ready.
    pub(super) call: Option<Hash>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct DeckPlan {
    pub(super) name: Hash,
    pub(super) keys: Seats<PublicKey>,
}

/// A key or a shuffle, signed on all of its deck so far.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct DeckMessage(pub(super) Bytes);

/// Signed on a hand's first history, which covers the last result, the line-up and the deck.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Ready;

/// A message that the host passes on, but that is not part of a hand's log.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum SideMessage {
    Chat(Signed<Chat>),
    /// The shares with which the winner by a fold shows. Their proof says whose they are.
    Reveal {
        hand: u64,
        shares: Vec<Bytes>,
    },
    Closing(Signed<Closing>),
    TimedOut(Signed<TimedOut>),
}

/// Says that a player's clock ran out, so their program decides. Signed on the decision's history.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct TimedOut;

/// Signed on the table's id.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Chat {
    /// Rises with each line, even across a crash, so that the host cannot repeat one.
    pub(super) serial: [u64; 3],
    pub(super) text: String,
}

/// Accepts a result when no ready for the next hand will do so in time. Signed on the standing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Closing;

/// One entry of a hand's log.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Entry {
    Opening(Box<Opening>),
    Said(Signed<Statement>),
    /// The hand that has this first history is set aside.
    SetAside(Hash),
}

/// All that a hand begins from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Opening {
    pub(super) proposal: Proposal,
    pub(super) deck_name: Hash,
    pub(super) deck: Bytes,
    pub(super) readies: Seats<Signature>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Statement {
    Step(Step),
    Vote(SeatId),
    /// A signature on the roll that puts these seats out.
    Roll(SeatSet),
    /// Agrees to set the hand aside while it waits at this history. It is signed on the first
    /// history, so that it counts even for seats that a cheat has put on another chain.
    Consent(Hash),
}

/// What a seat owes in a round. No step names a position: the rules say which are due.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Step {
    /// A fold carries the folder's shares of the common cards, and may say that it leaves.
    Decide { chosen: Move, leaves: bool, shares: Vec<Bytes> },
    /// A message for each deck that has cards due.
    Shares(Vec<Bytes>),
    /// A message for a fresh stub.
    Stub(Bytes),
}

impl Opening {
    /// The hand's first history.
    pub(super) fn history(&self, table: Hash) -> Hash {
        Hash::of("opening", &(table, &self.proposal, self.deck_name, &self.deck))
    }
}

impl Body for DeckMessage {
    const CONTEXT: &str = "nodealer ring 1 deck";
}

impl Body for Ready {
    const CONTEXT: &str = "nodealer ring 1 ready";
}

impl Body for Chat {
    const CONTEXT: &str = "nodealer ring 1 chat";
}

impl Body for Closing {
    const CONTEXT: &str = "nodealer ring 1 closing";
}

impl Body for TimedOut {
    const CONTEXT: &str = "nodealer ring 1 timed out";
}

impl Body for Statement {
    const CONTEXT: &str = "nodealer ring 1 statement";
}

//! The messages of the play lane.
//!
//! A saved match holds [`Step`]s and [`Ready`]s, so a change to either needs a new format version
//! as well as a new protocol version.

use nodealer_mpc::Opening;
use nodealer_poker::{Chips, Move, Stakes};
use serde::{Deserialize, Serialize};

use super::terms::Terms;
use crate::codec::encode;
use crate::{Name, PublicKey, Signature, SigningKey};

/// The longest message on the play lane. A full line of chat in four-byte characters is a quarter.
pub const MAX_MESSAGE_BYTES: usize = 4096;

const READY_CONTEXT: &str = "nodealer 1 ready";

/// The first message on the first connection. The host sends it, and the guest answers with its own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Greeting {
    pub(crate) name: Name,
    pub(crate) terms: Terms,
}

/// The first message from each seat on every later connection.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Rejoin {
    pub(crate) progress: Progress,
    pub(crate) terms: Terms,
}

/// Every other message.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Message {
    Step(Step),
    Chat(String),
    /// The sender's `Ready` will be late.
    Break,
    /// The cards with which the sender won this hand by a fold.
    Reveal {
        hand: u64,
        opening: Opening,
    },
    Ready(Ready),
    /// The sender is going, between two hands, and keeps the match to resume.
    Adjourn,
    /// The sender will be ready as soon as the receiver is. Unlike a `Ready`, this binds nobody.
    Willing,
    /// Asks for an `Ack` with this number.
    Probe(u64),
    /// The sender has taken in all that came before this `Probe`, and has sent all that it owes
    /// but a decision or a `Ready` for which it still has time.
    Ack(u64),
    /// The sender's clock has run out, and its next decision is its program's.
    TimedOut,
    /// The host proposes these stakes. Like the two below, this binds nobody: the readies do.
    Offer(Stakes),
    /// The guest's next ready will ask for these stakes.
    Agree(Stakes),
    /// The offer of these stakes is off.
    Decline(Stakes),
}

/// A message that moves the match on. Both seats count these, and a new connection repeats the lost.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Step {
    /// A decision, with the signature on its line of the receipts.
    Decision(Move, Signature),
    Open(Opening),
    /// The signature on the receipt of the hand just ended, or at first on the terms.
    Receipt(Signature),
    /// The sender is leaving and will decide nothing more.
    Leave,
    /// The answer to `Leave`: the sender will decide nothing more either.
    Goodbye,
    /// The sender's signature that the match is over, and that it holds all the receipts.
    Close(Signature),
    /// The signature on what the readies of this hand have changed. It comes before any card.
    Change(Signature),
}

/// The sender has stored this deal for this hand. The hand starts when both have said so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Ready {
    pub(crate) claim: Claim,
    pub(crate) request: ChangeRequest,
    pub(crate) signature: Signature,
}

/// What a seat wants changed before a hand. As it is part of the ready, nothing can cross it on the
/// wire. The blinds rise and the stakes change only if both seats ask for the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ChangeRequest {
    pub(crate) buy: Chips,
    pub(crate) next_level: bool,
    pub(crate) stakes: Option<Stakes>,
}

/// Names a hand, and its deal: the connection that made it, and its number there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Claim {
    pub(crate) hand: u64,
    pub(crate) connection: [u8; 32],
    pub(crate) deal: u64,
}

impl Ready {
    pub(crate) fn sign(claim: Claim, request: ChangeRequest, key: &SigningKey) -> Self {
        Self { claim, request, signature: key.sign(READY_CONTEXT, &signed_bytes(claim, request)) }
    }

    pub(crate) fn is_signed_by(&self, key: &PublicKey) -> bool {
        key.verify(READY_CONTEXT, &signed_bytes(self.claim, self.request), &self.signature)
    }
}

/// An empty request is left out, since a save of an earlier format holds a signature on the claim
/// alone.
fn signed_bytes(claim: Claim, request: ChangeRequest) -> Vec<u8> {
    if request == ChangeRequest::default() { encode(&claim) } else { encode(&(claim, request)) }
}

/// How far a seat has got.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Progress {
    /// How many of the other seat's steps it has taken in.
    pub(crate) heard: u64,
    /// It can repeat its own steps from `oldest` up to `sent`.
    pub(crate) oldest: u64,
    pub(crate) sent: u64,
    /// The last hand that it has played or is ready for.
    pub(crate) dealt: u64,
    /// The host's and the guest's, if it holds both for a hand that is not over.
    pub(crate) readies: Option<[Ready; 2]>,
}

//! The messages of the play lane, and the encoding that they share with saved matches. Nothing else
//! calls bincode.

use bincode::config::{Config, standard};
use nodealer_link::Signature;
use nodealer_mpc::Opening;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::outcome::Fault;

/// The longest message on the play lane. A full line of chat in four-byte characters is a quarter.
pub(crate) const MAX_MESSAGE_BYTES: usize = 4096;
/// The most that decoding a message or a saved record may allocate.
const MAX_DECODED_BYTES: usize = 1 << 16;

/// What a seat sends once the terms are agreed.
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
}

/// A message that moves the match on. Both seats count these, and a new connection repeats the lost.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Step {
    /// A decision, with the signature on its line of the receipts.
    Decision(nodealer_poker::Move, Signature),
    Open(Opening),
    /// The signature on the receipt of the hand just ended, or at first on the terms.
    Receipt(Signature),
    /// The sender is leaving and will decide nothing more.
    Leave,
    /// The answer to `Leave`: the sender will decide nothing more either.
    Goodbye,
    /// The sender holds both signatures on the last receipt of the match.
    Done,
}

/// The sender has stored this deal for this hand. The hand starts when both have said so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Ready {
    pub(crate) claim: Claim,
    pub(crate) signature: Signature,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Claim {
    pub(crate) hand: u64,
    pub(crate) connection: [u8; 32],
    pub(crate) deal: u64,
}

/// How far the sender has got. It is the first message on every connection but the first.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Progress {
    /// How many of the receiver's steps it has taken in.
    pub(crate) heard: u64,
    /// It can repeat its own steps from `oldest` up to `sent`.
    pub(crate) oldest: u64,
    pub(crate) sent: u64,
    /// The last hand that it has played or is ready for.
    pub(crate) dealt: u64,
    /// The host's and the guest's, if it holds both for a hand that is not over.
    pub(crate) readies: Option<[Ready; 2]>,
}

fn config() -> impl Config {
    standard().with_limit::<MAX_DECODED_BYTES>()
}

pub(crate) fn encode(message: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    encode_onto(&mut bytes, message);
    bytes
}

pub(crate) fn encode_onto(bytes: &mut Vec<u8>, message: &impl Serialize) {
    bincode::serde::encode_into_std_write(message, bytes, config())
        .expect("our messages are plain data");
}

pub(crate) fn decode<M: DeserializeOwned>(bytes: &[u8]) -> Result<M, Fault> {
    match bincode::serde::decode_from_slice(bytes, config()) {
        Ok((message, used)) if used == bytes.len() => Ok(message),
        _ => Err(Fault::Malformed),
    }
}

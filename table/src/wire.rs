//! The messages of the play lane and their encoding. Nothing else calls bincode.

use bincode::config::{Config, standard};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::outcome::Fault;

/// The longest message on the play lane. A full line of chat in four-byte characters is a quarter.
pub(crate) const MAX_MESSAGE_BYTES: usize = 4096;

/// What a seat sends once the terms are agreed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Message {
    Move(Move),
    Chat(String),
    /// The sender's `Ready` will be late.
    Break,
    /// The cards with which the sender won this hand by a fold.
    Reveal {
        hand: u64,
        opening: nodealer_mpc::Opening,
    },
}

/// A message that moves the match on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Move {
    /// The sender holds the deal for this hand. The hand starts when both have said so.
    Ready {
        hand: u64,
    },
    Hand(nodealer_poker::Message),
    /// The sender is leaving and will decide nothing more.
    Leave,
    /// The answer to `Leave`: the sender will decide nothing more either.
    Goodbye,
}

fn config() -> impl Config {
    standard().with_limit::<MAX_MESSAGE_BYTES>()
}

pub(crate) fn encode(message: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(message, config()).expect("our messages are plain data")
}

pub(crate) fn decode<M: DeserializeOwned>(bytes: &[u8]) -> Result<M, Fault> {
    match bincode::serde::decode_from_slice(bytes, config()) {
        Ok((message, used)) if used == bytes.len() => Ok(message),
        _ => Err(Fault::Malformed),
    }
}

//! The messages that pass after a match.

use nodealer_poker::{SeatId, SeatSet};
use serde::{Deserialize, Serialize};

use super::Company;
use crate::{PublicKey, Signature, SigningKey, codec};

const CHAT_CONTEXT: &str = "nodealer 3 chat after a match";

#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    /// A guest's first.
    Here {
        match_id: String,
        seat: SeatId,
    },
    /// From a guest who wants a rematch.
    Ask,
    /// The last from the guest at a table of two, in answer to `Start`.
    Ready,
    Chat(ChatLine),
    /// The host's first, and again at every change.
    Company(Company),
    /// The host's last.
    Start(SeatSet),
}

#[derive(Serialize, Deserialize)]
pub(super) struct ChatLine {
    pub(super) seat: SeatId,
    /// Counts that seat's lines, from 1.
    pub(super) number: u64,
    pub(super) text: String,
    signature: Signature,
}

impl ChatLine {
    pub(super) fn sign(
        key: &SigningKey,
        match_id: &str,
        seat: SeatId,
        number: u64,
        text: &str,
    ) -> Self {
        let signature = key.sign(CHAT_CONTEXT, &codec::encode(&(match_id, seat, number, text)));
        Self { seat, number, text: text.to_owned(), signature }
    }

    pub(super) fn is_signed_by(&self, key: &PublicKey, match_id: &str) -> bool {
        let statement = codec::encode(&(match_id, self.seat, self.number, &self.text));
        key.verify(CHAT_CONTEXT, &statement, &self.signature)
    }
}

//! Receipts: the public record of a match, as lines of text that the players sign.
//!
//! After the title, each line is a JSON object and then its signatures in hex. The first holds the
//! terms and is signed by both. A decision is signed by its maker. Both sign each hand's receipt,
//! and any change before the hand. A signature covers the hash of its line's object and of all the
//! objects before it.

mod file;
mod table;
mod verify;

use nodealer_mpc::Seat;
use nodealer_poker::{Card, Chips, Move, PerSeat};
use serde::{Deserialize, Serialize};

use crate::{Name, PublicKey, Settings, Signature, SigningKey};

pub use file::ReceiptsFile;
pub(crate) use file::{ReceiptsWriter, as_written, without_torn_character};
pub use table::{PlayerRecord, Receipts, VerifiedTable};
pub use verify::{Verified, VerifyError, verify};

/// The first line of a file, which ends in the format version. Version 2 is a ring table's.
const TITLES: [&str; 2] = ["nodealer receipts 1", "nodealer receipts 3"];
const CONTEXT: &str = "nodealer receipts 1 line";

/// What stays the same for a whole match.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    /// The id of the first connection, in hex.
    #[serde(rename = "match")]
    pub(crate) id: String,
    pub(crate) keys: PerSeat<PublicKey>,
    pub(crate) names: PerSeat<Name>,
    pub(crate) settings: Settings,
}

impl Header {
    /// The title is version 1 if the first release can verify the match, and otherwise version 3.
    pub(crate) fn title(&self) -> &'static str {
        let settings = &self.settings;
        let is_later = settings.is_cash()
            || settings.level_seconds.is_some()
            || settings.guest_starts
            || settings.shuffle.is_some_and(|kind| kind.needs_proof());
        TITLES[usize::from(is_later)]
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct DecisionLine {
    hand: u64,
    seat: Seat,
    #[serde(flatten)]
    action: PublicMove,
}

/// A move without the places of its discards.
#[derive(Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
enum PublicMove {
    Fold,
    Check,
    Call,
    Raise { to: Chips },
    Draw { count: u32 },
    Show,
    Muck,
}

impl DecisionLine {
    pub(crate) fn new(hand: u64, seat: Seat, chosen: Move) -> Self {
        let action = match chosen {
            Move::Fold => PublicMove::Fold,
            Move::Check => PublicMove::Check,
            Move::Call => PublicMove::Call,
            Move::Raise { to } => PublicMove::Raise { to },
            Move::Draw { places } => PublicMove::Draw { count: places.count_ones() },
            Move::Show => PublicMove::Show,
            Move::Muck => PublicMove::Muck,
        };
        Self { hand, seat, action }
    }

    /// A move that looks the same to a spectator.
    fn to_move(&self) -> Move {
        match self.action {
            PublicMove::Fold => Move::Fold,
            PublicMove::Check => Move::Check,
            PublicMove::Call => Move::Call,
            PublicMove::Raise { to } => Move::Raise { to },
            PublicMove::Draw { count } => Move::Draw { places: !u8::MAX.unbounded_shl(count) },
            PublicMove::Show => Move::Show,
            PublicMove::Muck => Move::Muck,
        }
    }
}

/// How a hand ended.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Receipt {
    #[serde(rename = "receipt")]
    pub(crate) hand: u64,
    /// The hash that was signed for the last receipt, or for the terms.
    pub(crate) previous: String,
    pub(crate) board: Vec<Card>,
    pub(crate) shown: PerSeat<Vec<Card>>,
    pub(crate) left: Option<Seat>,
    pub(crate) stacks: PerSeat<Chips>,
    pub(crate) net: PerSeat<i64>,
}

/// The hash of all the lines so far.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Chain(pub(crate) [u8; 32]);

/// A line that is waiting for its signatures.
pub(crate) struct UnsignedLine {
    object: String,
    hash: Chain,
}

impl Chain {
    pub(crate) fn add(&mut self, object: &impl Serialize) -> UnsignedLine {
        self.add_text(serde_json::to_string(object).expect("a line is plain data"))
    }

    fn add_text(&mut self, object: String) -> UnsignedLine {
        let mut hasher = blake3::Hasher::new_derive_key(CONTEXT);
        self.0 = hasher.update(&self.0).update(object.as_bytes()).finalize().into();
        UnsignedLine { object, hash: *self }
    }

    pub(crate) fn to_hex(self) -> String {
        blake3::Hash::from(self.0).to_string()
    }
}

impl UnsignedLine {
    pub(crate) fn sign(&self, key: &SigningKey) -> Signature {
        key.sign(CONTEXT, &self.hash.0)
    }

    pub(crate) fn is_signed(&self, key: &PublicKey, signature: &Signature) -> bool {
        key.verify(CONTEXT, &self.hash.0, signature)
    }

    /// The line as a file holds it. Of two signatures, the host's comes first.
    pub(crate) fn into_text(self, signatures: &[Signature]) -> String {
        signatures.iter().fold(self.object, |text, signature| format!("{text} {signature}")) + "\n"
    }
}

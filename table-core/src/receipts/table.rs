//! What the receipts of a ring table prove.

use nodealer_poker::{Chips, SeatId};

use crate::{Cheat, Name, PublicKey, Settings};

/// A ring table's hands, as far as one player's file has them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifiedTable {
    /// The table's id, in hex.
    pub id: String,
    /// The terms.
    pub settings: Settings,
    /// How many seats it has.
    pub seats: usize,
    /// How many hands were played.
    pub hands: u64,
    /// How many of those the file holds. Its writer was not there for the others.
    pub hands_checked: u64,
    /// Everyone who has sat at it: those who left, in that order, and then the rest by seat.
    pub players: Vec<PlayerRecord>,
    /// The hands that were set aside or never finished, each with who owed a step.
    pub unfinished: Vec<(u64, Vec<Name>)>,
}

/// One player in a [`VerifiedTable`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlayerRecord {
    /// The key that signed. Whose it is, the file cannot prove.
    pub key: PublicKey,
    /// What the player called themselves.
    pub name: Name,
    /// Their last seat, which another may have taken since they left.
    pub seat: SeatId,
    /// Whether they left.
    pub has_left: bool,
    /// Their chips after the last hand.
    pub stack: Chips,
    /// What they won over all the hands.
    pub net: i64,
    /// Up to which hand they have signed the result.
    pub signed_hands: u64,
    /// What they lost in later hands, which binds them to nothing.
    pub disputed: Chips,
    /// What the file proves against them, if anything.
    pub cheat: Option<Cheat>,
}

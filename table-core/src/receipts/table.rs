//! What the receipts of a ring table prove, and the reading of either kind.

use std::io::{BufRead, Read};

use nodealer_poker::{Chips, SeatId, TextLines};

use crate::{Cheat, Name, PublicKey, Settings, Verified, VerifyError, ring};

/// What a file of receipts proves, of either kind of table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Receipts {
    /// A table of two.
    HeadsUp(Box<Verified>),
    /// A larger one.
    Ring(Box<VerifiedTable>),
}

impl Receipts {
    /// As [`verify`](crate::verify), for either kind of table. Of a ring table's hands it checks
    /// every signature and every share of a card.
    ///
    /// # Errors
    ///
    /// Names the first line that is wrong.
    pub fn verify(mut file: impl BufRead) -> Result<Self, VerifyError> {
        // A pipe may give less than the title at first.
        let mut start = Vec::new();
        file.by_ref().take(1024).read_to_end(&mut start)?;
        let mut lines = TextLines::new(&start[..], start.len() + 1)?.map_while(Result::ok);
        let title = lines.find(|line| !line.text.trim().is_empty());
        let whole = start.as_slice().chain(file);
        match title.is_some_and(|title| title.text.trim() == ring::RECEIPTS_TITLE) {
            true => ring::verify_receipts(whole).map(Box::new).map(Self::Ring),
            false => crate::verify(whole).map(Box::new).map(Self::HeadsUp),
        }
    }
}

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
    /// The number of each hand that begins in the file, with a hash of its deck and line-up. A host
    /// can give two tables one id, but they then have none of these in common.
    pub openings: Vec<(u64, [u8; 32])>,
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
    /// Tells apart programs that sat at the table with one key.
    pub copy: u8,
    /// What the player called themselves.
    pub name: Name,
    /// Their last seat, which another may have taken since they left.
    pub seat: SeatId,
    /// Whether they left.
    pub has_left: bool,
    /// Their chips after the last hand.
    pub stack: Chips,
    /// All that they brought to the table, the starting stack included.
    pub bought: Chips,
    /// What they had won before the file's first hand.
    pub first_net: i64,
    /// What they won over all the hands.
    pub net: i64,
    /// What they gave up by folding, if the file ends in the middle of a hand. It is not in `net`.
    pub folded: Chips,
    /// Up to which hand they have signed the result.
    pub signed_hands: u64,
    /// What they had won by then.
    pub signed_net: i64,
    /// What they lost in later hands, which binds them to nothing.
    pub disputed: Chips,
    /// Who won their chips in those of the later hands that the file holds, by place among the
    /// players, and about how many.
    pub lost_to: Vec<(usize, Chips)>,
    /// What the file proves against them, if anything.
    pub cheat: Option<Cheat>,
}

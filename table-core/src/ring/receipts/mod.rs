//! The receipts of a ring table: each hand's whole log, as lines of JSON.
//!
//! After [`TITLE`] and the terms, a hand is its entries, any closings, and a `receipt` line that
//! says how it ended. To verify the file is to watch those hands again.

mod verify;

use std::io;

use nodealer_poker::{Chips, SeatSet, Seats};
use serde::{Deserialize, Serialize};

use super::crypto::Crypto;
use super::hand::Hand;
use super::signed::{Hash, Signed};
use super::standing::Standing;
use super::terms::{Table, Terms};
use super::wire::{Closing, Entry, Opening, Statement};
use crate::receipts::{as_written, without_torn_character};
use crate::{ReceiptsFile, StorageError};

#[cfg(test)]
pub(super) use verify::verify;
pub(crate) use verify::verify_real;

/// The first line of a file, which ends in the format version.
pub(crate) const TITLE: &str = "nodealer receipts 2";

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum FileLine {
    Table(Terms),
    Opening(Box<Opening>),
    Said(Signed<Statement>),
    SetAside(Hash),
    Closing(Signed<Closing>),
    Receipt(Box<Receipt>),
}

/// How a hand ended. Nobody signs this line, as the lines above it give it.
#[derive(PartialEq, Eq, Serialize, Deserialize)]
struct Receipt {
    hand: u64,
    /// The stacks of those dealt in, if it ended.
    stacks: Option<Seats<Chips>>,
    /// Who owed a step, if it was set aside or did not end.
    owing: Option<SeatSet>,
}

impl Receipt {
    fn of<C: Crypto>(hand: &Hand<C>) -> Self {
        let stacks = hand.live().result().map(|result| result.stacks);
        Self { hand: hand.number(), stacks, owing: hand.unfinished() }
    }
}

fn text_of(line: &FileLine) -> String {
    serde_json::to_string(line).expect("a line is plain data") + "\n"
}

pub(super) fn head(table: &Table) -> String {
    format!("{TITLE}\n{}", text_of(&FileLine::Table(table.terms.clone())))
}

fn line_of(entry: &Entry) -> FileLine {
    match entry.clone() {
        Entry::Opening(opening) => FileLine::Opening(opening),
        Entry::Said(said) => FileLine::Said(said),
        Entry::SetAside(hand) => FileLine::SetAside(hand),
    }
}

/// The opening's line. It is written at once, since its readies sign the previous result.
pub(super) fn first_line_of<C: Crypto>(hand: &Hand<C>) -> String {
    text_of(&line_of(&hand.log()[0]))
}

pub(super) fn other_lines_of<C: Crypto>(hand: &Hand<C>, closings: &[Signed<Closing>]) -> String {
    let entries = hand.log()[1..].iter().map(line_of);
    let result = hand.after().filter(|_| !closings.is_empty()).map(Standing::digest);
    let closings = closings.iter().filter(|closing| Some(closing.on) == result);
    let receipt = FileLine::Receipt(Box::new(Receipt::of(hand)));
    entries
        .chain(closings.cloned().map(FileLine::Closing))
        .chain([receipt])
        .map(|line| text_of(&line))
        .collect()
}

/// The text that a resumed table goes on from: the first `hands` hands of its file. Also gives how
/// many of them are there.
pub(super) fn resumed(
    table: &Table,
    file: &ReceiptsFile,
    hands: u64,
) -> Result<(String, u64), StorageError> {
    let failure = |cause| StorageError::new(&file.path, cause);
    let (text, _) = as_written(without_torn_character(&file.bytes)).map_err(failure)?;
    let mut kept = head(table);
    let Some(rest) = text.strip_prefix(&kept) else {
        let cause = "it no longer holds this table's receipts; move it away to go on without them";
        return match kept.starts_with(text.trim_end()) {
            true => Ok((kept, 0)),
            false => Err(failure(io::Error::other(cause))),
        };
    };
    let (mut found, mut end, mut length) = (0, 0, 0);
    for line in rest.split_inclusive('\n') {
        length += line.len();
        if found < hands && line.starts_with("{\"receipt\":") && line.ends_with("}}\n") {
            (found, end) = (found + 1, length);
        }
    }
    kept.push_str(&rest[..end]);
    Ok((kept, found))
}

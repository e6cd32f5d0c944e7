//! The receipts of a ring table: each hand's whole log, as lines of JSON.
//!
//! After [`TITLE`] and the terms, a hand is its entries, any closings, and a `receipt` line that
//! says how it ended. To verify the file is to watch those hands again.

use std::io::{self, BufRead};
use std::sync::Arc;

use nodealer_poker::{Chips, SeatSet, Seats, TextLines};
use serde::{Deserialize, Serialize};

use super::crypto::{Crypto, Real};
use super::hand::Hand;
use super::signed::{Hash, Signed};
use super::standing::{Member, PlayerId, Standing};
use super::terms::{Table, Terms};
use super::wire::{Closing, Entry, MAX_RING_MESSAGE_BYTES, Opening, Statement};
use crate::receipts::{as_written, without_torn_character};
use crate::{Cheat, Name, PlayerRecord, ReceiptsFile, StorageError, VerifiedTable, VerifyError};

/// The first line of a file, which ends in the format version.
pub(crate) const TITLE: &str = "nodealer receipts 2";
const MAX_LINE_BYTES: usize = 4 * MAX_RING_MESSAGE_BYTES;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Line {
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

fn text_of(line: &Line) -> String {
    serde_json::to_string(line).expect("a line is plain data") + "\n"
}

pub(super) fn head(table: &Table) -> String {
    format!("{TITLE}\n{}", text_of(&Line::Table(table.terms.clone())))
}

fn line_of(entry: &Entry) -> Line {
    match entry.clone() {
        Entry::Opening(opening) => Line::Opening(opening),
        Entry::Said(said) => Line::Said(said),
        Entry::SetAside(hand) => Line::SetAside(hand),
    }
}

/// It is written as the hand opens, since its readies sign the result before.
pub(super) fn first_line_of<C: Crypto>(hand: &Hand<C>) -> String {
    text_of(&line_of(&hand.log()[0]))
}

pub(super) fn other_lines_of<C: Crypto>(hand: &Hand<C>, closings: &[Signed<Closing>]) -> String {
    let entries = hand.log()[1..].iter().map(line_of);
    let result = hand.after().filter(|_| !closings.is_empty()).map(Standing::digest);
    let closings = closings.iter().filter(|closing| Some(closing.on) == result);
    let receipt = Line::Receipt(Box::new(Receipt::of(hand)));
    entries
        .chain(closings.cloned().map(Line::Closing))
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

pub(crate) fn verify_real(file: impl BufRead) -> Result<VerifiedTable, VerifyError> {
    verify::<Real>(file)
}

pub(super) fn verify<C: Crypto>(file: impl BufRead) -> Result<VerifiedTable, VerifyError> {
    let (mut reader, mut is_titled, mut count) = (None::<Reader<C>>, false, 0);
    for read in TextLines::new(file, MAX_LINE_BYTES)? {
        let (read, hand) = (read?, reader.as_ref().map(|reader| reader.standing.hands + 1));
        count += 1;
        let line = || {
            serde_json::from_str(&read.text)
                .map_err(|_| "the line is damaged or cut short".to_owned())
        };
        let taken = match (read.text.trim(), &mut reader) {
            _ if read.is_cut => Err(format!("a line may have {MAX_LINE_BYTES} bytes at most")),
            ("", _) => Ok(()),
            (title, _) if !is_titled => {
                is_titled = true;
                (title == TITLE)
                    .then_some(())
                    .ok_or("these are not a ring table's receipts".to_owned())
            }
            (_, None) => line().and_then(Reader::new).map(|new| reader = Some(new)),
            (_, Some(reader)) => line().and_then(|line| reader.take(line)),
        };
        taken.map_err(|cause| VerifyError::Line { line: count, hand, cause })?;
    }
    let cause = "the file ends before the terms of a table".to_owned();
    reader.map(Reader::finish).ok_or(VerifyError::Line { line: count + 1, hand: None, cause })
}

struct Reader<C: Crypto> {
    table: Arc<Table>,
    standing: Standing,
    hand: Option<Hand<C>>,
    hands_checked: u64,
    /// The latest result that each player has signed: its hand, and their net.
    signed: Vec<(PlayerId, u64, i64)>,
    cheats: Vec<(PlayerId, Cheat)>,
    unfinished: Vec<(u64, Vec<Name>)>,
}

impl<C: Crypto> Reader<C> {
    fn new(line: Line) -> Result<Self, String> {
        let Line::Table(terms) = line else { return Err("the terms are missing".to_owned()) };
        let table = Table::new(terms).map_err(|error| error.to_string())?;
        Ok(Self {
            standing: Standing::empty(&table),
            table: Arc::new(table),
            hand: None,
            hands_checked: 0,
            signed: Vec::new(),
            cheats: Vec::new(),
            unfinished: Vec::new(),
        })
    }

    fn take(&mut self, line: Line) -> Result<(), String> {
        let counts = match (line, &mut self.hand) {
            (Line::Opening(opening), None) => return self.open(opening),
            (Line::Said(said), Some(hand)) => hand.take(&said),
            (Line::SetAside(history), Some(hand)) => hand.set_aside(history, true),
            (Line::Closing(closing), Some(hand)) => {
                let after = hand.after().filter(|after| after.digest() == closing.on);
                let keys = after.map(|after| after.keys(self.table.seats())).unwrap_or_default();
                let signer = after.filter(|_| closing.is_genuine::<C>(&keys));
                let signed =
                    signer.and_then(|after| Some((after.hands, after.at(closing.seat)?.clone())));
                Ok(signed.map(|(hands, member)| self.note_signed(&member, hands)).is_some())
            }
            (Line::Receipt(receipt), Some(hand)) if *receipt == Receipt::of(hand) => {
                self.close_hand();
                Ok(true)
            }
            (Line::Receipt(_), Some(_)) => {
                return Err("the result is not what the hand gives".to_owned());
            }
            _ => return Err("a line is missing or out of order".to_owned()),
        };
        match counts {
            Ok(true) => Ok(()),
            Ok(false) => {
                Err("its player did not sign this line after the lines above it".to_owned())
            }
            Err(fault) => Err(format!("the host broke the protocol: {fault}")),
        }
    }

    fn open(&mut self, opening: Box<Opening>) -> Result<(), String> {
        // The writer may have missed some hands. The readies below then vouch for the standing.
        let base = &opening.proposal.base;
        let is_dropped = |member: &Member| member.net != 0 && base.find(&member.id).is_none();
        if !base.is_sound(&self.table)
            || base.hands < self.standing.hands
            || self.standing.everyone().any(is_dropped)
        {
            return Err("the stacks cannot follow from those before".to_owned());
        }
        let hand = Hand::open(self.table.clone(), opening, None);
        let hand = hand.map_err(|fault| format!("the host broke the protocol: {fault}"))?;
        self.standing = hand.roster().standing.clone();
        for seat in hand.roster().players.iter() {
            let member = hand.roster().standing.at(seat);
            member.inspect(|member| self.note_signed(member, hand.number() - 1));
        }
        self.hand = Some(hand);
        Ok(())
    }

    fn note_signed(&mut self, member: &Member, hands: u64) {
        self.signed.retain(|(id, ..)| *id != member.id);
        self.signed.push((member.id, hands, member.net));
    }

    fn close_hand(&mut self) {
        let Some(hand) = self.hand.take() else { return };
        let members = |seats: SeatSet| {
            hand.roster().standing.members.iter().filter(move |it| seats.contains(it.seat))
        };
        let cheats = hand.cheats();
        self.cheats.extend(members(cheats.seats()).map(|member| (member.id, cheats[member.seat])));
        if let Some(owing) = hand.unfinished() {
            self.unfinished
                .push((hand.number(), members(owing).map(|it| it.name.clone()).collect()));
        }
        let Some(after) = hand.after() else { return };
        for member in members(hand.folded()).filter_map(|member| after.find(&member.id)) {
            self.note_signed(member, after.hands);
        }
        (self.standing, self.hands_checked) = (after.clone(), self.hands_checked + 1);
    }

    fn finish(mut self) -> VerifiedTable {
        // The file of a table in play ends with an opening, which says nothing of who owes a step.
        self.hand.take_if(|hand| hand.log().len() == 1);
        self.close_hand();
        let record = |member: &Member| {
            let signed = self.signed.iter().find(|(id, ..)| *id == member.id);
            let (signed_hands, signed_net) = signed.map_or((0, 0), |&(_, hands, net)| (hands, net));
            PlayerRecord {
                key: member.id.key,
                name: member.name.clone(),
                seat: member.seat,
                has_left: self.standing.member(&member.id).is_none(),
                stack: member.stack,
                net: member.net,
                signed_hands,
                disputed: signed_net.saturating_sub(member.net).try_into().unwrap_or(0),
                cheat: self.cheats.iter().find(|(id, _)| *id == member.id).map(|&(_, cheat)| cheat),
            }
        };
        VerifiedTable {
            id: self.table.id.to_hex(),
            settings: self.table.settings().clone(),
            seats: self.table.terms.seats,
            hands: self.standing.hands,
            hands_checked: self.hands_checked,
            players: self.standing.everyone().map(record).collect(),
            unfinished: self.unfinished,
        }
    }
}

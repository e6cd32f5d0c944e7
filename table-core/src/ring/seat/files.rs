//! A seat's saved table and receipts: writing them, and going on from them.

use std::sync::Arc;
use std::time::Duration;

use nodealer_poker::SeatSet;
use rand_chacha::ChaCha20Rng;

use super::line::HostLine;
use super::{Role, Seat};
use crate::ring::crypto::Crypto;
use crate::ring::hand::Hand;
use crate::ring::host::Hosting;
use crate::ring::requests::Request;
use crate::ring::save::{FORMAT, Record, Snapshot};
use crate::ring::wire::Entry;
use crate::ring::{Comeback, RingSave, receipts};
use crate::save::Journal;
use crate::{Config, DriverData, File, FileOp, Output, ReceiptsFile, SavedMatchError, TableEvent};

pub(super) struct Files {
    /// What to keep for the driver, if the table is to be saved.
    driver: Option<DriverData>,
    /// The files are made only when there is a hand to put in them.
    are_open: bool,
    journal: Option<Box<Journal<Snapshot, Record>>>,
    /// How many hands the receipts hold.
    receipts: u64,
    runs: u64,
}

impl Files {
    pub(super) fn new(driver: Option<DriverData>) -> Self {
        Self { driver, are_open: false, journal: None, receipts: 0, runs: 0 }
    }

    pub(super) fn runs(&self) -> u64 {
        self.runs
    }
}

impl<C: Crypto> Seat<C> {
    pub(in crate::ring) fn is_saved(&self) -> bool {
        self.files.journal.is_some()
    }

    /// Notes a record, which is written before the next message is sent.
    pub(super) fn log(&mut self, record: Record) {
        if let Some(journal) = &mut self.files.journal {
            journal.log(record);
        }
    }

    pub(super) fn commit(&mut self) {
        if let Some(journal) = &mut self.files.journal {
            journal.commit(&mut self.outputs);
        }
    }

    pub(super) fn open_files(&mut self) {
        if std::mem::replace(&mut self.files.are_open, true) {
            return;
        }
        let snapshot = self.snapshot();
        let name =
            snapshot.as_ref().map(|it| format!("{}-{}", &self.table.id.to_hex()[..8], it.seat));
        self.outputs.push_back(Output::File(FileOp::Create { name }));
        self.append_receipts(receipts::head(&self.table));
        let records = self.records();
        let create =
            |snapshot| Box::new(Journal::create(FORMAT, snapshot, &records, &mut self.outputs));
        self.files.journal = snapshot.map(create);
    }

    /// Saves the state afresh, which erases the keys of every hand but the one in play.
    pub(super) fn checkpoint(&mut self) {
        self.drop_unneeded_logs();
        if !self.files.are_open {
            return self.open_files();
        }
        let Some(snapshot) = self.snapshot() else { return };
        let records = self.records();
        self.outputs.push_back(Output::File(FileOp::Sync(File::Receipts)));
        if let Some(journal) = &mut self.files.journal {
            journal.checkpoint(|saved| *saved = snapshot, &records, &mut self.outputs);
        }
    }

    fn snapshot(&self) -> Option<Snapshot> {
        let ((seat, id), driver) = self.place.zip(self.files.driver.clone())?;
        Some(Snapshot {
            terms: serde_json::to_string(&self.table.terms).expect("the terms are plain data"),
            id,
            seat,
            name: self.config.name.clone(),
            was_host: matches!(self.role, Role::Host(_)),
            runs: self.files.runs,
            base: self.base.clone(),
            roster: self.roster.clone(),
            has_doubt: self.has_doubt,
            stakes: self.stakes.accepted,
            barred: self.barred.clone(),
            receipts: self.files.receipts,
            driver,
        })
    }

    /// All that the snapshot leaves out. A hand has only just opened, if there is one.
    fn records(&self) -> Vec<Record> {
        let kept = self.kept.iter().flatten().cloned().map(Record::Kept);
        let hand = self.hand.iter().flat_map(|hand| {
            let key = hand
                .deck_keys()
                .first()
                .map(|(_, key)| Record::Ready(hand.first_history(), key.clone()));
            key.into_iter().chain(hand.log().iter().cloned().map(Record::Entry))
        });
        kept.chain(hand)
            .chain(self.ready.clone().map(|(history, key)| Record::Ready(history, key)))
            .collect()
    }

    pub(super) fn write_opening(&mut self) {
        if let Some(hand) = &self.hand {
            self.append_receipts(receipts::first_line_of(hand));
        }
    }

    /// Adds the rest of the hand to the receipts, however far it went.
    pub(super) fn write_receipts(&mut self) {
        if let Some(hand) = &self.hand {
            self.append_receipts(receipts::other_lines_of(hand, &self.closings));
            self.files.receipts += 1;
        }
    }

    fn append_receipts(&mut self, text: String) {
        self.outputs
            .push_back(Output::File(FileOp::Append(File::Receipts, text.into_bytes().into())));
    }

    pub(super) fn resume(
        mut config: Config,
        RingSave { mut saved, table }: RingSave,
        receipts: Option<ReceiptsFile>,
        comeback: Comeback,
        rng: ChaCha20Rng,
        now: Duration,
    ) -> Result<Self, SavedMatchError> {
        let snapshot = &mut saved.snapshot;
        if snapshot.id.key != config.key.public_key() {
            return Err(SavedMatchError::OtherKey);
        }
        (config.name, config.watch) = (snapshot.name.clone(), false);
        let role = match comeback {
            Comeback::Host => {
                Role::Host(Box::new(Hosting::new(left_requests(&saved.entries), now)))
            }
            Comeback::Guest { patience } => {
                Role::Guest(HostLine::searching(now.saturating_add(patience)))
            }
        };
        let mut seat = Self::new(config, Arc::new(table), role, Some(snapshot.driver.clone()), rng);
        (seat.now, seat.place, seat.news.is_resumed) =
            (now, Some((snapshot.seat, snapshot.id)), true);
        seat.given_place = seat.place;
        (seat.base, seat.barred) = (snapshot.base.clone(), snapshot.barred.clone());
        seat.stakes.accepted = snapshot.stakes;
        if snapshot.has_doubt {
            seat.hold_back("The table has a loss of yours, or stakes, that you have not accepted.");
        }
        seat.set_roster(snapshot.roster.clone(), SeatSet::EMPTY);
        snapshot.receipts = seat.resume_receipts(receipts, snapshot.receipts)?;
        (snapshot.runs, snapshot.was_host) =
            (snapshot.runs.saturating_add(1), matches!(comeback, Comeback::Host));
        (seat.files.are_open, seat.files.runs, seat.files.receipts) =
            (true, snapshot.runs, snapshot.receipts);
        let journal = Journal::reopen(FORMAT, &saved, &mut seat.outputs);
        if let Comeback::Guest { patience } = comeback {
            seat.outputs.push_back(Output::Reconnect);
            seat.tell(TableEvent::Reconnecting { time_left: patience });
        }
        seat.tell_lineup();
        saved
            .entries
            .into_iter()
            .try_for_each(|record| seat.replay(record))
            .ok_or(SavedMatchError::Damaged)?;
        seat.files.journal = Some(Box::new(journal));
        seat.write_opening();
        seat.waits.end_pause();
        if let Comeback::Host = comeback {
            seat.repeat_what_we_said();
        }
        Ok(seat)
    }

    /// Gives how many hands the receipts now hold.
    fn resume_receipts(
        &mut self,
        file: Option<ReceiptsFile>,
        hands: u64,
    ) -> Result<u64, SavedMatchError> {
        let Some(file) = file else { return Ok(hands) };
        let (text, found) = receipts::resumed(&self.table, &file, hands)?;
        if text.as_bytes() != file.bytes {
            self.outputs.push_back(Output::File(FileOp::ReplaceReceipts(text.into_bytes())));
        }
        if found < hands {
            self.tell(TableEvent::Warning(format!(
                "The receipts hold {found} of the {hands} hands that were written, and the rest cannot be \
                 restored. The score is safe, and any other player's file has those hands."
            )));
        }
        Ok(found)
    }

    fn replay(&mut self, record: Record) -> Option<()> {
        match record {
            Record::Kept(entry @ Entry::Opening(_)) => self.kept.push(vec![entry]),
            Record::Kept(entry) => self.kept.last_mut()?.push(entry),
            Record::Entry(Entry::Opening(opening)) => {
                let history = opening.history(self.table.id);
                let key =
                    self.ready.take_if(|(readied, _)| *readied == history).map(|(_, key)| key);
                (opening.proposal.base == self.base).then_some(())?;
                let hand = Hand::open(self.table.clone(), opening, self.id().zip(key)).ok()?;
                self.hand = Some(Box::new(hand));
                self.pass_on_news();
            }
            Record::Entry(entry) => {
                self.on_entry(&entry).ok().filter(|&counts| counts).map(drop)?
            }
            Record::Ready(history, key) => self.ready = Some((history, key)),
            Record::StubKey(name, key) => self.hand.as_mut()?.add_key(name, key),
            Record::Said(said) => self.said.push(said),
            Record::Revealed => self.has_revealed = true,
            Record::Barred(id) => self.barred.push(*id),
            Record::Ended(_) | Record::Requests(_) => {}
        }
        Some(())
    }
}

fn left_requests(records: &[Record]) -> Vec<Request> {
    let requests = |record: &Record| {
        if let Record::Requests(requests) = record { Some(requests.clone()) } else { None }
    };
    records.iter().rev().find_map(requests).unwrap_or_default()
}

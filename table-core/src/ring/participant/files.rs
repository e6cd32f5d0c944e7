//! Writing a seat's saved table and receipts.

use super::{Participant, Role};
use crate::ring::crypto::Crypto;
use crate::ring::receipts;
use crate::ring::save::{FORMAT, Record, Snapshot};
use crate::save::Journal;
use crate::{DriverData, File, FileOp, Output};

pub(super) struct Files {
    /// What to keep for the driver, if the table is to be saved.
    driver: Option<DriverData>,
    /// The files are made only when there is a hand to put in them.
    pub(super) are_open: bool,
    pub(super) journal: Option<Box<Journal<Snapshot, Record>>>,
    /// How many hands the receipts hold.
    pub(super) receipts: u64,
    /// How often the table has been resumed.
    pub(super) runs: u64,
}

impl Files {
    pub(super) fn new(driver: Option<DriverData>) -> Self {
        Self { driver, are_open: false, journal: None, receipts: 0, runs: 0 }
    }
}

impl<C: Crypto> Participant<C> {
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
        let ((seat, id), driver) = self.seating.zip(self.files.driver.clone())?;
        Some(Snapshot {
            terms: serde_json::to_string(&self.table.terms).expect("the terms are plain data"),
            id,
            seat,
            name: self.config.name.clone(),
            was_host: matches!(self.role, Role::Host(_)),
            runs: self.files.runs,
            base: self.base.clone(),
            roster: self.roster.clone(),
            awaits_acceptance: self.awaits_acceptance,
            stakes: self.stakes.accepted,
            barred: self.barred.clone(),
            receipts: self.files.receipts,
            driver,
        })
    }

    /// All that the snapshot leaves out. A hand has only just opened, if there is one.
    fn records(&self) -> Vec<Record> {
        let kept = self.kept_logs.iter().flatten().cloned().map(Record::Kept);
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
}

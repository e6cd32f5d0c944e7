//! The files of a match: its receipts, and the saved state that lets it be resumed.

mod journal;
mod receipt_file;
mod saved;
mod snapshot;

use std::fs;
use std::path::{Path, PathBuf};

use nodealer_link::Ticket;

use crate::file_error::{StorageError, at};
use crate::ledger::{Checkpoint, Entry};
use crate::receipts::Header;
use journal::Journal;
use receipt_file::ReceiptFile;
use snapshot::Snapshot;

pub use saved::SavedMatch;

/// Where a match is written. By default, nowhere.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Storage {
    /// The folder of matches that can be resumed. A match with no network is never saved.
    pub matches: Option<PathBuf>,
    /// The file for this match's receipts, which must be new or empty. If it is somewhere in the
    /// folder that holds `matches`, that folder can be moved without losing it.
    pub receipts: Option<PathBuf>,
    /// Whether each write waits for the disk, and so survives a power cut as well as a crash.
    pub sync: bool,
    /// Any short text of the caller's, which [`SavedMatch::memo`] gives back.
    pub memo: String,
}

impl Storage {
    /// Finds out before a match what would stop it from being written.
    ///
    /// # Errors
    ///
    /// If a folder cannot be written to, or the file for receipts already holds something.
    pub fn check(&self) -> Result<(), StorageError> {
        let receipts = self.receipts.as_deref();
        if let Some(path) =
            receipts.filter(|path| fs::metadata(path).is_ok_and(|file| file.len() > 0))
        {
            return Err(at(path)(receipt_file::not_empty()));
        }
        for folder in
            [self.matches.as_deref(), receipts.filter(|path| !path.exists()).and_then(Path::parent)]
                .into_iter()
                .flatten()
        {
            let probe = folder.join(format!(".nodealer-{}", std::process::id()));
            let written = fs::create_dir_all(folder).and_then(|()| fs::write(&probe, "?"));
            fs::remove_file(&probe).ok();
            written.map_err(at(folder))?;
        }
        Ok(())
    }
}

/// The open files of a match.
pub(crate) struct Store {
    saved: Option<(Journal, Snapshot)>,
    receipts: Option<ReceiptFile>,
    sync: bool,
}

impl Store {
    pub(crate) fn create(
        storage: &Storage,
        header: &Header,
        ticket: &Ticket,
    ) -> Result<Self, StorageError> {
        let receipts = storage.receipts.as_deref().map(ReceiptFile::create).transpose()?;
        let mut store = Self { saved: None, receipts, sync: storage.sync };
        if let Some(matches) = storage.matches.as_ref().filter(|_| ticket.can_meet()) {
            let folder = matches.join(format!("{}-{}", &header.id[..8], ticket.seat()));
            let base = saved::base_of(&folder).map_err(at(&folder))?;
            let receipts = store.receipts.as_ref().map(ReceiptFile::path);
            let receipts = receipts.map(|path| path.strip_prefix(&base).unwrap_or(path));
            let snapshot = Snapshot::new(header, ticket, receipts, &storage.memo);
            let mut journal = Journal::create(&folder, storage.sync).map_err(at(&folder))?;
            journal.replace(&snapshot, &[]).map_err(at(&folder))?;
            store.saved = Some((journal, snapshot));
        }
        Ok(store)
    }

    /// Notes an entry, for the next [`Store::commit`].
    pub(crate) fn log(&mut self, entry: &Entry) {
        if let Some((journal, _)) = &mut self.saved {
            journal.push(entry);
        }
    }

    /// Nothing that follows from an entry may be sent or shown until this has succeeded.
    pub(crate) fn commit(&mut self) -> Result<(), StorageError> {
        let Some((journal, _)) = &mut self.saved else { return Ok(()) };
        journal.commit().map_err(at(journal.folder()))
    }

    pub(crate) fn write_receipts(&mut self, text: &str) -> Result<(), StorageError> {
        self.receipts.as_mut().map_or(Ok(()), |file| file.append(text.as_bytes()))
    }

    /// Forgets the hand that is over, and its secrets with it.
    pub(crate) fn checkpoint(
        &mut self,
        checkpoint: Checkpoint,
        entries: &[Entry],
    ) -> Result<(), StorageError> {
        self.sync_receipts()?;
        let Some((journal, snapshot)) = &mut self.saved else { return Ok(()) };
        snapshot.checkpoint = Some(checkpoint);
        snapshot.receipt_bytes = self.receipts.as_ref().map_or(0, ReceiptFile::position);
        journal.replace(snapshot, entries).map_err(at(journal.folder()))
    }

    fn sync_receipts(&mut self) -> Result<(), StorageError> {
        match &self.receipts {
            Some(receipts) if self.sync => receipts.sync(),
            _ => Ok(()),
        }
    }

    pub(crate) fn is_saved(&self) -> bool {
        self.saved.is_some()
    }

    /// The name by which the match can be resumed.
    pub(crate) fn name(&self) -> Option<String> {
        self.saved.as_ref().map(|(journal, _)| saved::name_of(journal.folder()))
    }

    /// Deletes the saved state of a match that is over.
    pub(crate) fn delete(&mut self) {
        self.sync_receipts().ok();
        if let Some((journal, _)) = self.saved.take() {
            journal.delete();
        }
    }

    /// Destroys the stored Δ and records why, so that a cheater gets no second guess at it.
    pub(crate) fn bar(&mut self, reason: &str) {
        if let Some((journal, _)) = self.saved.take() {
            let record = journal.folder().with_extension(saved::BARRED);
            journal.delete();
            fs::write(record, format!("{}\n{reason}\n", saved::BARRED_TITLE)).ok();
        }
    }
}

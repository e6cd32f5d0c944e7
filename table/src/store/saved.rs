//! A match on disk, waiting to be resumed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use nodealer_link::{Identity, InviteError, Ticket};
use nodealer_mpc::Seat;
use nodealer_poker::{Chips, PerSeat};

use super::journal::{self, Journal};
use super::snapshot::Snapshot;
use super::{ReceiptFile, Store};
use crate::file_error::SavedMatchError;
use crate::ledger::{Entry, Ledger};
use crate::receipts::Header;
use crate::score::Score;
use crate::settings::Settings;
use crate::text::{Name, printable};

/// The extension of the file that takes the place of a match in which a check failed.
pub(super) const BARRED: &str = "barred";
pub(super) const BARRED_TITLE: &str = "nodealer barred match 1";

/// A match that was adjourned or interrupted. [`resume`](crate::resume) goes on with it.
pub struct SavedMatch {
    folder: PathBuf,
    receipts: Option<PathBuf>,
    snapshot: Snapshot,
}

/// The folder that holds the folder of matches.
pub(super) fn base_of(folder: &Path) -> io::Result<PathBuf> {
    Ok(std::path::absolute(folder)?.ancestors().nth(2).map(Path::to_owned).unwrap_or_default())
}

pub(super) fn name_of(path: &Path) -> String {
    printable(&path.file_stem().unwrap_or_default().to_string_lossy())
}

impl SavedMatch {
    /// The matches in a [`Storage::matches`](crate::Storage::matches) folder by name, oldest first.
    ///
    /// # Errors
    ///
    /// If the folder exists and cannot be read.
    pub fn list(matches: &Path) -> io::Result<Vec<(String, Result<Self, SavedMatchError>)>> {
        let mut paths = match fs::read_dir(matches) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            entries => entries?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?,
        };
        paths.retain(|path| match path.extension() {
            Some(kind) => kind == BARRED,
            None => {
                path.is_dir() && !path.with_extension(BARRED).exists() && !journal::is_blank(path)
            }
        });
        paths.sort_by_cached_key(|path| fs::metadata(path).and_then(|file| file.modified()).ok());
        Ok(paths.into_iter().map(|path| (name_of(&path), Self::read(path))).collect())
    }

    fn read(folder: PathBuf) -> Result<Self, SavedMatchError> {
        if folder.extension().is_some() {
            let record = fs::read_to_string(folder)?;
            return Err(SavedMatchError::Barred(printable(
                record.lines().nth(1).unwrap_or_default(),
            )));
        }
        let (snapshot, base) = (journal::read(&folder)?.snapshot, base_of(&folder)?);
        let receipts = snapshot.receipts.as_ref().map(|path| base.join(path));
        Ok(Self { folder, receipts, snapshot })
    }

    /// Our seat.
    pub fn seat(&self) -> Seat {
        self.snapshot.ticket.seat()
    }

    /// Both players' names.
    pub fn names(&self) -> &PerSeat<Name> {
        &self.snapshot.header.names
    }

    /// The terms.
    pub fn settings(&self) -> &Settings {
        &self.snapshot.header.settings
    }

    /// How many hands both have signed for, and the stacks after them.
    pub fn standing(&self) -> (u64, PerSeat<Chips>) {
        let start = Score::new(self.settings().stack);
        let score =
            self.snapshot.checkpoint.as_ref().map_or(&start, |checkpoint| &checkpoint.score);
        (score.hands, score.stacks)
    }

    /// The [`Storage::memo`](crate::Storage::memo) that the match began with.
    pub fn memo(&self) -> &str {
        &self.snapshot.memo
    }

    /// The file of its receipts.
    pub fn receipts(&self) -> Option<&Path> {
        self.receipts.as_deref()
    }

    /// Where the host listens, or where the guest dials.
    pub fn place(&self) -> String {
        self.snapshot.ticket.place()
    }

    /// Changes [`SavedMatch::place`].
    ///
    /// # Errors
    ///
    /// If `address` is not one that this seat can use.
    pub fn set_address(&mut self, address: &str) -> Result<(), InviteError> {
        self.snapshot.ticket.set_address(address)
    }

    /// Takes over the files, and rebuilds the match from them.
    pub(crate) fn restore(
        self,
        identity: &Arc<Identity>,
        sync: bool,
    ) -> Result<(Header, Ticket, Ledger, Store), SavedMatchError> {
        let (journal, contents) = Journal::reopen(&self.folder, sync)?;
        let snapshot = Snapshot { ticket: self.snapshot.ticket, ..contents.snapshot };
        let (header, ticket) = (snapshot.header.clone(), snapshot.ticket.clone());
        if header.keys[ticket.seat()] != identity.public_key() {
            return Err(SavedMatchError::OtherKey);
        }
        header.settings.validate().map_err(|_| SavedMatchError::Damaged)?;
        let mut ledger = Ledger::new(
            ticket.seat(),
            identity.clone(),
            header.clone(),
            snapshot.checkpoint.clone(),
        );
        let receipt_bytes = snapshot.receipt_bytes;
        let mut store = Store { receipts: None, saved: Some((journal, snapshot)), sync };
        let mut entries = contents.entries.into_iter().peekable();
        while let Some(entry) = entries.next() {
            let may_be_unchecked = matches!(entry, Entry::Heard(_)) && entries.peek().is_none();
            match ledger.replay(entry) {
                Ok(()) => {}
                // The last run ended before it could record this.
                Err(fault) if may_be_unchecked => {
                    store.bar(&fault.to_string());
                    return Err(SavedMatchError::Barred(fault.to_string()));
                }
                Err(_) => return Err(SavedMatchError::Damaged),
            }
        }
        store.receipts =
            self.receipts.map(|path| ReceiptFile::open(&path, receipt_bytes)).transpose()?;
        Ok((header, ticket, ledger, store))
    }
}

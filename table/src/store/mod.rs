//! The files of a match: its receipts, and the saved state that lets it be resumed.

mod open_file;
mod paths;
mod receipt_file;
mod save_files;
mod saved_match;
mod saved_table;

use std::path::{Path, PathBuf};
use std::{fs, io};

use nodealer_table_core::{DriverData, File, FileOp, StorageError};
use serde::Serialize;
use zeroize::Zeroizing;

use open_file::OpenFile;
use receipt_file::ReceiptFile;
use save_files::SaveFiles;

pub use saved_match::SavedMatch;
pub use saved_table::SavedTable;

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
    /// Where a new match's files are to be made.
    storage: Storage,
    save: Option<SaveFiles>,
    receipts: Option<ReceiptFile>,
}

impl Store {
    pub(crate) fn new(storage: Storage) -> Self {
        Self { storage, save: None, receipts: None }
    }

    /// What a new match is to keep for us, if we save any. `ticket` finds the others again.
    pub(crate) fn driver_data(&self, ticket: &impl Serialize) -> Option<DriverData> {
        let matches = self.storage.matches.as_deref()?;
        let mut data = DriverData::default();
        data.ticket = write_ticket(ticket);
        data.memo.clone_from(&self.storage.memo);
        data.receipts =
            self.storage.receipts.as_deref().map(|path| paths::stored_path(matches, path));
        Some(data)
    }

    pub(crate) fn apply(&mut self, change: FileOp) -> Result<(), StorageError> {
        let Storage { matches, receipts, sync, .. } = &self.storage;
        match change {
            FileOp::Create { name } => {
                self.receipts = receipts.as_deref().map(ReceiptFile::create).transpose()?;
                let folder = matches.as_ref().zip(name).map(|(matches, name)| matches.join(name));
                self.save = folder.map(|folder| SaveFiles::create(folder, *sync)).transpose()?;
            }
            FileOp::Append(file, bytes) => self.change(file, |file| file.append(&bytes))?,
            FileOp::Truncate(file, length) => self.change(file, |file| file.truncate(length))?,
            FileOp::Sync(file) if *sync => self.change(file, OpenFile::sync)?,
            FileOp::Sync(_) => {}
            FileOp::ReplaceReceipts(bytes) => {
                self.receipts = self.receipts.take().map(|old| old.replace(&bytes)).transpose()?;
            }
            FileOp::DeleteSave => self.save.take().into_iter().for_each(|save| save.delete(*sync)),
            FileOp::BarSave(note) => {
                self.save.take().into_iter().for_each(|save| save.bar(&note, *sync));
            }
            other => unreachable!("{other:?} is from another release of the machine"),
        }
        Ok(())
    }

    fn change(
        &mut self,
        file: File,
        change: impl FnOnce(&mut OpenFile) -> io::Result<()>,
    ) -> Result<(), StorageError> {
        match (file, &mut self.save, &mut self.receipts) {
            (File::Save(index), Some(save), _) => {
                change(&mut save.files[index]).map_err(at(&save.folder))
            }
            (File::Receipts, _, Some(receipts)) => {
                change(&mut receipts.file).map_err(at(&receipts.path))
            }
            _ => Ok(()),
        }
    }

    /// Keeps a crash from giving a withdrawn invite new tries.
    pub(crate) fn note_invite_withdrawn(&mut self, is_withdrawn: bool) {
        if let Some(save) = &mut self.save {
            save.note_invite_withdrawn(is_withdrawn);
        }
    }

    /// The name by which the match can be resumed.
    pub(crate) fn name(&self) -> Option<String> {
        self.save.as_ref().map(|save| paths::name_of(&save.folder))
    }
}

fn write_ticket(ticket: &impl Serialize) -> Zeroizing<String> {
    Zeroizing::new(serde_json::to_string(ticket).expect("a ticket is plain data"))
}

fn at(path: &Path) -> impl FnOnce(io::Error) -> StorageError {
    move |cause| StorageError::new(path, cause)
}

//! The file of receipts. A resumed match writes its last hand's lines again, and those that are there
//! already are skipped.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::file_error::{StorageError, at};
use crate::receipts::holds_a_receipt;

pub(super) struct ReceiptFile {
    path: PathBuf,
    file: File,
    is_regular: bool,
    /// How much of the match has been written.
    position: u64,
    /// What an earlier run wrote beyond that.
    ahead: Vec<u8>,
}

pub(super) fn not_empty() -> io::Error {
    io::Error::other("it is not empty, and a file holds the receipts of one match")
}

impl ReceiptFile {
    pub(super) fn create(path: &Path) -> Result<Self, StorageError> {
        let file = Self::open(path, 0)?;
        if file.ahead.is_empty() { Ok(file) } else { Err(at(path)(not_empty())) }
    }

    pub(super) fn open(path: &Path, position: u64) -> Result<Self, StorageError> {
        let open = || {
            let file = OpenOptions::new().append(true).create(position == 0).open(path)?;
            let (metadata, mut ahead) = (file.metadata()?, Vec::new());
            let is_regular = metadata.is_file();
            if is_regular {
                if metadata.len() < position {
                    return Err(io::Error::other(
                        "receipts that the match has signed are missing from it",
                    ));
                }
                let mut reader = File::open(path)?;
                reader.seek(SeekFrom::Start(position))?;
                reader.read_to_end(&mut ahead)?;
                // On Windows a lock would keep `verify` out too.
                if cfg!(unix) && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
                    return Err(io::Error::other("another game is writing to it"));
                }
            }
            Ok(Self { path: std::path::absolute(path)?, file, is_regular, position, ahead })
        };
        open().map_err(at(path))
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn append(&mut self, line: &[u8]) -> Result<(), StorageError> {
        if self.ahead.starts_with(line) {
            self.ahead.drain(..line.len());
        } else {
            self.write(line).map_err(at(&self.path))?;
        }
        self.position += line.len() as u64;
        Ok(())
    }

    fn write(&mut self, line: &[u8]) -> io::Result<()> {
        // What is ahead is torn, or is an action that a restored save has lost and nobody heard.
        if !self.ahead.is_empty() {
            if holds_a_receipt(&self.ahead) {
                return Err(io::Error::other("it holds later receipts than the saved match"));
            }
            self.file.set_len(self.position)?;
            self.ahead.clear();
        }
        // Half a line would make the whole file fail to verify.
        self.file.write_all(line).inspect_err(|_| drop(self.file.set_len(self.position)))
    }

    pub(super) fn sync(&self) -> Result<(), StorageError> {
        if self.is_regular { self.file.sync_data().map_err(at(&self.path)) } else { Ok(()) }
    }
}

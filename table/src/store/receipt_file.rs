//! The file of a match's receipts.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use nodealer_table_core::{ReceiptsFile, StorageError};

use super::at;
use super::open_file::{self, OpenFile};

/// Enough for a million hands.
const MAX_FILE_BYTES: u64 = 1 << 32;

pub(super) struct ReceiptFile {
    pub(super) path: PathBuf,
    pub(super) file: OpenFile,
}

pub(super) fn not_empty() -> io::Error {
    io::Error::other("it is not empty, and a file holds the receipts of one match")
}

impl ReceiptFile {
    pub(super) fn create(path: &Path) -> Result<Self, StorageError> {
        let receipts = Self::open(path)?;
        match receipts.file.length() {
            Some(1..) => Err(at(path)(not_empty())),
            _ => Ok(receipts),
        }
    }

    pub(super) fn open(path: &Path) -> Result<Self, StorageError> {
        let file = OpenFile::open(path, &mut OpenOptions::new()).map_err(at(path))?;
        // On Windows a lock would keep `verify` out too.
        if cfg!(unix) && file.length().is_some() && file.is_locked_elsewhere() {
            return Err(at(path)(io::Error::other("another game is writing to it")));
        }
        Ok(Self { path: path.to_owned(), file })
    }

    /// What the file holds, unless it is a pipe or a device.
    pub(super) fn contents(&self) -> Result<Option<ReceiptsFile>, StorageError> {
        if self.file.length().is_none() {
            return Ok(None);
        }
        let mut bytes = open_file::read(&self.path, MAX_FILE_BYTES).map_err(at(&self.path))?;
        Ok(Some(ReceiptsFile::new(self.path.clone(), std::mem::take(&mut bytes))))
    }

    pub(super) fn replace(self, bytes: &[u8]) -> Result<Self, StorageError> {
        let Self { path, file } = self;
        let replace = || {
            let target = fs::canonicalize(&path)?;
            let mut new = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
            new.write_all(bytes)?;
            new.as_file().set_permissions(fs::metadata(&target)?.permissions())?;
            new.as_file().sync_data()?;
            // Windows will not replace a file that is open.
            drop(file);
            new.persist(target)?;
            Ok(())
        };
        replace().map_err(at(&path))?;
        Self::open(&path)
    }
}

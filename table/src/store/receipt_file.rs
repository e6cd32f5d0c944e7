//! The file of a match's receipts.

use std::fs;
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
        let file = OpenFile::open_as_only_writer(path)
            .and_then(|file| file.ok_or_else(|| io::Error::other("another game is writing to it")))
            .map_err(at(path))?;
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
            new.into_temp_path().persist(target)?;
            Ok(())
        };
        replace().map_err(at(&path))?;
        Self::open(&path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn open_receipts_can_be_cut_replaced_and_read_but_admit_no_second_game() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("match.receipts");
        let mut receipts = ReceiptFile::create(&path).unwrap();
        assert!(ReceiptFile::open(&path).is_err());
        receipts.file.append(b"one, torn").unwrap();
        receipts.file.truncate(3).unwrap();
        receipts.file.append(b" two").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"one two");
        let mut receipts = receipts.replace(b"three").unwrap();
        receipts.file.append(b" four").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"three four");
        assert!(ReceiptFile::open(&path).is_err());
    }
}

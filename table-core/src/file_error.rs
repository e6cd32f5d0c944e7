//! What can go wrong with the files of a match.

use std::io;
use std::path::{Path, PathBuf};

use crate::printable;

/// A file of the match could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {}", printable(&path.to_string_lossy()), printable(&cause.to_string()))]
pub struct StorageError {
    path: PathBuf,
    cause: io::Error,
}

impl StorageError {
    /// The error of the file or folder at `path`.
    pub fn new(path: &Path, cause: io::Error) -> Self {
        Self { path: path.to_owned(), cause }
    }
}

/// Why a saved match cannot be resumed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SavedMatchError {
    /// Its files could not be opened.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Its receipts could not be continued.
    #[error(transparent)]
    Receipts(#[from] StorageError),
    /// Its files are torn or altered.
    #[error("its files are damaged; its history and receipts still stand")]
    Damaged,
    /// A later release wrote it.
    #[error("it was saved by a newer nodealer")]
    Newer,
    /// The opponent failed a check in it.
    #[error("your opponent failed a check in it ({0}), so it can never be resumed")]
    Barred(String),
    /// It was played with another long-term key.
    #[error("it was played with another key than yours")]
    OtherKey,
}

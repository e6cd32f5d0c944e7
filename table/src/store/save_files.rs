//! The two files of a saved match, in a folder that only its owner can read.

use std::fs::{self, DirBuilder, OpenOptions};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use nodealer_table_core::{RingSave, SavedMatchError, StorageError};

use super::at;
use super::open_file::{self, OpenFile};

const FILES: [&str; 2] = ["a.save", "b.save"];
/// Every release locks the first file on Unix. On Windows a locked file cannot be read.
const LOCK: &str = if cfg!(unix) { FILES[0] } else { "lock" };
/// The extension of the note that takes the place of a match in which a check failed.
pub(super) const BARRED: &str = "barred";
/// An empty file that says that a ring table's invite has had its last wrong code.
const WITHDRAWN: &str = "withdrawn";
/// Far more than the longest hand.
const MAX_FILE_BYTES: u64 = 1 << 26;

pub(super) struct SaveFiles {
    pub(super) folder: PathBuf,
    pub(super) files: [OpenFile; 2],
    lock: OpenFile,
    is_invite_withdrawn: bool,
}

impl SaveFiles {
    pub(super) fn create(folder: PathBuf, sync: bool) -> Result<Self, StorageError> {
        let create = || {
            let builder = &mut DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
            folder.parent().map_or(Ok(()), fs::create_dir_all)?;
            // Fails if it exists: a host can steer the name, and must not overwrite another match.
            builder.create(&folder)?;
            let files = Self::lock(&folder)?;
            for folder in folder.ancestors().take(2).filter(|_| sync && cfg!(unix)) {
                fs::File::open(folder)?.sync_all()?;
            }
            Ok(files)
        };
        create().map_err(at(&folder))
    }

    /// Opens the files, for this program alone.
    pub(super) fn lock(folder: &Path) -> io::Result<Self> {
        let open = |name| {
            let mut options = OpenOptions::new();
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
            OpenFile::open(&folder.join(name), &mut options)
        };
        let lock = open(LOCK)?;
        // Two programs with one deal could each give a cheater a guess at a false opening.
        if lock.is_locked_elsewhere() {
            return Err(io::Error::other("another nodealer is playing it"));
        }
        let (files, is_invite_withdrawn) =
            ([open(FILES[0])?, open(FILES[1])?], is_invite_withdrawn(folder));
        Ok(Self { folder: folder.to_owned(), files, lock, is_invite_withdrawn })
    }

    /// A failure is not reported: at worst a later resume allows five more guesses.
    pub(super) fn note_invite_withdrawn(&mut self, is_withdrawn: bool) {
        if std::mem::replace(&mut self.is_invite_withdrawn, is_withdrawn) != is_withdrawn {
            let path = self.folder.join(WITHDRAWN);
            if is_withdrawn { fs::write(path, "") } else { fs::remove_file(path) }.ok();
        }
    }

    pub(super) fn delete(self, sync: bool) {
        self.try_delete(sync).ok();
    }

    /// It goes on after a failure, to erase all that it can.
    pub(super) fn try_delete(self, sync: bool) -> io::Result<()> {
        let Self { folder, files, lock, .. } = self;
        for mut file in files {
            file.truncate(0).and_then(|()| if sync { file.sync() } else { Ok(()) }).ok();
        }
        drop(lock);
        fs::remove_dir_all(folder)
    }

    pub(super) fn bar(self, note: &str, sync: bool) {
        let path = self.folder.with_extension(BARRED);
        // The note bars the match at once. If a full disk has no room for it, erasing makes some.
        let written = fs::write(&path, note);
        self.delete(sync);
        written.or_else(|_| fs::write(&path, note)).ok();
    }
}

pub(super) fn read<S>(
    folder: &Path,
    parse: impl FnOnce([&[u8]; 2]) -> Result<S, SavedMatchError>,
) -> Result<S, SavedMatchError> {
    let [first, second] = FILES.map(|name| open_file::read(&folder.join(name), MAX_FILE_BYTES));
    parse([&first?, &second?])
}

/// Whether the folder holds a ring table, even a damaged one.
pub(super) fn is_ring(folder: &Path) -> bool {
    FILES.iter().any(|name| {
        let mut title = Vec::new();
        let read = fs::File::open(folder.join(name))
            .and_then(|file| file.take(64).read_to_end(&mut title));
        read.is_ok() && RingSave::is_ring(&title)
    })
}

pub(super) fn is_invite_withdrawn(folder: &Path) -> bool {
    folder.join(WITHDRAWN).exists()
}

/// Whether a crash left the folder with nothing in it, while it was being made or deleted.
pub(super) fn is_blank(folder: &Path) -> bool {
    FILES.iter().all(|name| match fs::metadata(folder.join(name)) {
        Ok(file) => file.len() == 0,
        Err(error) => error.kind() == io::ErrorKind::NotFound,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_match_never_overwrites_a_saved_one() {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("matches/00000000-guest");
        drop(SaveFiles::create(folder.clone(), false).unwrap());
        assert!(SaveFiles::create(folder, false).is_err());
    }
}

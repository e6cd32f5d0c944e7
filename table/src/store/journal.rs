//! A snapshot and the entries after it, in a folder that only its owner can read.
//!
//! The folder has two files. One is empty, and the other holds [`TITLE`] and then records: a 32-bit
//! length, its complement, that many bytes, and 16 bytes of their BLAKE3 hash. The first record is a
//! generation number and the snapshot. Replacing it writes the next generation whole to the empty
//! file, and only then empties the other, so a crash at any moment leaves one that is complete. A
//! rename would do the same, at several times the cost for each hand.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use zeroize::{Zeroize, Zeroizing};

use super::snapshot::Snapshot;
use crate::file_error::SavedMatchError;
use crate::ledger::Entry;
use crate::wire::{decode, encode_onto};

/// Ends in the format version.
const TITLE: &[u8] = b"nodealer saved match 1\n";
const FILES: [&str; 2] = ["a.save", "b.save"];
const LENGTH_BYTES: usize = 8;
const CHECK_BYTES: usize = 16;
/// More than any snapshot with its deal, so that the buffer never moves and leaves a copy behind.
const BUFFER_BYTES: usize = 1 << 15;
/// Far more than the longest hand.
const MAX_FILE_BYTES: u64 = 1 << 26;

pub(super) struct Journal {
    folder: PathBuf,
    files: [File; 2],
    /// The file in use is this modulo two.
    generation: u64,
    unwritten: Zeroizing<Vec<u8>>,
    sync: bool,
}

/// What one of the two files holds.
pub(super) struct Contents {
    generation: u64,
    pub(super) snapshot: Snapshot,
    pub(super) entries: Vec<Entry>,
    /// The length without any torn record at the end.
    length: u64,
}

impl Journal {
    pub(super) fn create(folder: &Path, sync: bool) -> io::Result<Self> {
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        folder.parent().map_or(Ok(()), fs::create_dir_all)?;
        // Fails if it exists: a host can steer the name, and must not overwrite another match.
        builder.create(folder)?;
        let journal = Self::lock(folder, sync)?;
        #[cfg(unix)]
        for folder in folder.ancestors().take(2).filter(|_| sync) {
            File::open(folder)?.sync_all()?;
        }
        Ok(journal)
    }

    /// Takes over a journal that another run left.
    pub(super) fn reopen(folder: &Path, sync: bool) -> Result<(Self, Contents), SavedMatchError> {
        let mut journal = Self::lock(folder, sync)?;
        let contents = read(folder)?;
        journal.generation = contents.generation;
        journal.file(0).set_len(contents.length)?;
        journal.file(1).set_len(0)?;
        Ok((journal, contents))
    }

    fn lock(folder: &Path, sync: bool) -> io::Result<Self> {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        options.read(true).append(true).create(true);
        let files = [options.open(folder.join(FILES[0]))?, options.open(folder.join(FILES[1]))?];
        // Two programs with one deal could each give a cheater a guess at Δ.
        if let Err(fs::TryLockError::WouldBlock) = files[0].try_lock() {
            return Err(io::Error::other("another nodealer is playing it"));
        }
        let unwritten = Zeroizing::new(Vec::with_capacity(BUFFER_BYTES));
        Ok(Self { folder: folder.to_owned(), files, generation: 0, unwritten, sync })
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The file in use for 0, and the other for 1.
    fn file(&self, other: u64) -> &File {
        &self.files[((self.generation ^ other) % 2) as usize]
    }

    pub(super) fn push(&mut self, record: &impl Serialize) {
        let start = self.unwritten.len() + LENGTH_BYTES;
        self.unwritten.resize(start, 0);
        encode_onto(&mut self.unwritten, record);
        let (length, hash) =
            ((self.unwritten.len() - start) as u32, blake3::hash(&self.unwritten[start..]));
        self.unwritten[start - LENGTH_BYTES..start]
            .copy_from_slice([length, !length].map(u32::to_le_bytes).as_flattened());
        self.unwritten.extend_from_slice(&hash.as_bytes()[..CHECK_BYTES]);
    }

    pub(super) fn commit(&mut self) -> io::Result<()> {
        if self.unwritten.is_empty() {
            return Ok(());
        }
        let written = self.file(0).write_all(&self.unwritten);
        self.discard_unwritten();
        written?;
        if self.sync { self.file(0).sync_data() } else { Ok(()) }
    }

    fn discard_unwritten(&mut self) {
        self.unwritten.as_mut_slice().zeroize();
        self.unwritten.clear();
    }

    pub(super) fn replace(&mut self, snapshot: &Snapshot, entries: &[Entry]) -> io::Result<()> {
        self.discard_unwritten();
        self.generation += 1;
        self.unwritten.extend_from_slice(TITLE);
        let count = entries.len() as u64;
        self.push(&(self.generation, count, snapshot));
        entries.iter().for_each(|entry| self.push(entry));
        self.commit()?;
        self.file(1).set_len(0)?;
        if self.sync { self.file(1).sync_data() } else { Ok(()) }
    }

    pub(super) fn delete(self) {
        for file in self.files {
            file.set_len(0).and_then(|()| if self.sync { file.sync_data() } else { Ok(()) }).ok();
        }
        fs::remove_dir_all(&self.folder).ok();
    }
}

/// Whether a crash left the folder with nothing in it, while it was being made or deleted.
pub(super) fn is_blank(folder: &Path) -> bool {
    FILES.iter().all(|name| match fs::metadata(folder.join(name)) {
        Ok(file) => file.len() == 0,
        Err(error) => error.kind() == io::ErrorKind::NotFound,
    })
}

/// The later of the generations that are complete.
pub(super) fn read(folder: &Path) -> Result<Contents, SavedMatchError> {
    let [a, b] = FILES.map(|name| read_file(&folder.join(name)));
    let newest = [a?, b?].into_iter().flatten().max_by_key(|contents| contents.generation);
    newest.ok_or(SavedMatchError::Damaged)
}

/// Gives `None` for a file that is empty, or was torn before its generation was complete.
fn read_file(path: &Path) -> Result<Option<Contents>, SavedMatchError> {
    let file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        file => file?,
    };
    let mut bytes =
        Zeroizing::new(Vec::with_capacity(file.metadata()?.len().min(MAX_FILE_BYTES) as usize + 1));
    file.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    let mut rest = match bytes.strip_prefix(TITLE) {
        Some(rest) => rest,
        None if TITLE.starts_with(&bytes) => return Ok(None),
        None if bytes.starts_with(&TITLE[..TITLE.len() - 2]) => return Err(SavedMatchError::Newer),
        None => return Err(SavedMatchError::Damaged),
    };
    let Some(first) = next_record(&mut rest)? else { return Ok(None) };
    let (generation, count, snapshot): (u64, u64, _) =
        decode(first).map_err(|_| SavedMatchError::Damaged)?;
    let mut entries = Vec::new();
    while let Some(record) = next_record(&mut rest)? {
        entries.push(decode(record).map_err(|_| SavedMatchError::Damaged)?);
    }
    let length = (bytes.len() - rest.len()) as u64;
    Ok((entries.len() as u64 >= count).then_some(Contents {
        generation,
        snapshot,
        entries,
        length,
    }))
}

/// A record that is cut short was never committed, so nothing that follows from it was sent.
fn next_record<'a>(bytes: &mut &'a [u8]) -> Result<Option<&'a [u8]>, SavedMatchError> {
    let Some((&lengths, rest)) = bytes.split_first_chunk::<LENGTH_BYTES>() else { return Ok(None) };
    let lengths = u64::from_le_bytes(lengths);
    // An altered length would pass for a torn end, and silently undo all that came after it.
    if lengths as u32 != !(lengths >> 32) as u32 {
        return Err(SavedMatchError::Damaged);
    }
    let Some((record, rest)) = rest.split_at_checked(lengths as u32 as usize) else {
        return Ok(None);
    };
    let Some((check, rest)) = rest.split_first_chunk::<CHECK_BYTES>() else { return Ok(None) };
    if !blake3::hash(record).as_bytes().starts_with(check) {
        return Err(SavedMatchError::Damaged);
    }
    *bytes = rest;
    Ok(Some(record))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_match_never_overwrites_a_saved_one() {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("matches/00000000-guest");
        drop(Journal::create(&folder, false).unwrap());
        let second = Journal::create(&folder, false);
        assert_eq!(second.err().unwrap().kind(), io::ErrorKind::AlreadyExists);
    }
}

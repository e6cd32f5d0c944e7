//! Writes a saved match, so that a crash at any byte leaves a whole state.
//!
//! One of the two files is in use and the other is empty. A new snapshot is written whole to the
//! empty one, with the next generation number, and only then is the other emptied. A rename would
//! do the same, at several times the cost for each hand.

use serde::Serialize;
use serde::de::DeserializeOwned;
use zeroize::Zeroizing;

use super::framing::{self, Format, frame_onto, framed_len};
use crate::codec::decode;
use crate::machine::Outputs;
use crate::{File, FileOp, Output, SavedMatchError};

/// Writes a snapshot `S`, and the entries `E` since.
pub(crate) struct Journal<S, E> {
    format: Format,
    snapshot: S,
    generation: u64,
    uncommitted: Vec<E>,
}

/// What a [`Journal`] wrote.
pub(crate) struct Saved<S, E> {
    /// Counts the snapshots. Even ones are in the first file, and odd ones in the second.
    pub(crate) generation: u64,
    pub(crate) snapshot: S,
    pub(crate) entries: Vec<E>,
}

/// A file's generation, how many entries were written with its snapshot, and the snapshot; and then
/// all its entries.
pub(crate) type Records<S, E> = ((u64, u64, S), Vec<E>);

/// Reads records of the format version that this release writes.
pub(crate) fn decode_records<S: DeserializeOwned, E: DeserializeOwned>(
    first: &[u8],
    later: &[&[u8]],
) -> Option<Records<S, E>> {
    decode(first).zip(later.iter().map(|record| decode(record)).collect())
}

impl<S, E> Saved<S, E> {
    /// Reads the newer of the two files. `decode` is given the format version and the records.
    pub(crate) fn read(
        format: Format,
        files: [&[u8]; 2],
        decode: impl Fn(u8, &[u8], &[&[u8]]) -> Option<Records<S, E>>,
    ) -> Result<Self, SavedMatchError> {
        // A file that is empty, or was torn before its state was whole, gives `None`.
        let read = |file| -> Result<Option<Self>, SavedMatchError> {
            let Some((version, records)) = framing::split(format, file)? else { return Ok(None) };
            let Some((first, later)) = records.split_first() else { return Ok(None) };
            let ((generation, written_with, snapshot), entries) =
                decode(version, first, later).ok_or(SavedMatchError::Damaged)?;
            Ok((later.len() as u64 >= written_with).then_some(Self {
                generation,
                snapshot,
                entries,
            }))
        };
        let [first, second] = files.map(read);
        let newest = [first?, second?].into_iter().flatten().max_by_key(|saved| saved.generation);
        newest.ok_or(SavedMatchError::Damaged)
    }
}

impl<S: Serialize + Clone, E: Serialize> Journal<S, E> {
    pub(crate) fn create(
        format: Format,
        snapshot: S,
        entries: &[E],
        outputs: &mut Outputs,
    ) -> Self {
        let mut journal = Self { format, snapshot, generation: 0, uncommitted: Vec::new() };
        journal.write_generation(entries, outputs);
        journal
    }

    /// Writes the save again, which drops any torn record and brings it to this format version.
    pub(crate) fn reopen(format: Format, saved: &Saved<S, E>, outputs: &mut Outputs) -> Self {
        let (snapshot, generation) = (saved.snapshot.clone(), saved.generation);
        let mut journal = Self { format, snapshot, generation, uncommitted: Vec::new() };
        // The last run may have stopped before its sync, and only the other file be on the disk.
        outputs.push_back(Output::File(FileOp::Sync(file_of(generation))));
        journal.empty_the_other_file(outputs);
        journal.write_generation(&saved.entries, outputs);
        journal
    }

    /// Notes an entry, for the next [`Journal::commit`].
    pub(crate) fn log(&mut self, entry: E) {
        self.uncommitted.push(entry);
    }

    pub(crate) fn commit(&mut self, outputs: &mut Outputs) {
        if !self.uncommitted.is_empty() {
            self.append(&[], &self.uncommitted, outputs);
            self.uncommitted.clear();
        }
    }

    /// Forgets the hand that is over, and its secrets with it.
    pub(crate) fn checkpoint(
        &mut self,
        change: impl FnOnce(&mut S),
        kept: &[E],
        outputs: &mut Outputs,
    ) {
        change(&mut self.snapshot);
        self.uncommitted.clear();
        self.write_generation(kept, outputs);
    }

    fn write_generation(&mut self, entries: &[E], outputs: &mut Outputs) {
        self.generation = self.generation.wrapping_add(1);
        let first = (self.generation, entries.len() as u64, &self.snapshot);
        let title = self.format.first_line();
        let mut head = Zeroizing::new(Vec::with_capacity(title.len() + framed_len(&first)));
        head.extend_from_slice(title.as_bytes());
        frame_onto(&mut head, &first);
        self.append(&head, entries, outputs);
        self.empty_the_other_file(outputs);
    }

    fn append(&self, head: &[u8], entries: &[E], outputs: &mut Outputs) {
        // A buffer that grew would leave a copy of the secrets behind.
        let length = head.len() + entries.iter().map(framed_len).sum::<usize>();
        let mut bytes = Zeroizing::new(Vec::with_capacity(length));
        bytes.extend_from_slice(head);
        entries.iter().for_each(|entry| frame_onto(&mut bytes, entry));
        let file = file_of(self.generation);
        outputs.extend([FileOp::Append(file, bytes), FileOp::Sync(file)].map(Output::File));
    }

    fn empty_the_other_file(&self, outputs: &mut Outputs) {
        let file = file_of(self.generation ^ 1);
        outputs.extend([FileOp::Truncate(file, 0), FileOp::Sync(file)].map(Output::File));
    }
}

fn file_of(generation: u64) -> File {
    File::Save((generation % 2) as usize)
}

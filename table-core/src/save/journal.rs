//! Writes a saved match, so that a crash at any byte leaves a whole state.
//!
//! One of the two files is in use and the other is empty. A new snapshot is written whole to the
//! empty one, with the next generation number, and only then is the other emptied. A rename would
//! do the same, at several times the cost for each hand.

use zeroize::Zeroizing;

use super::framing::{FIRST_LINE, frame_onto, framed_len};
use super::{Save, Snapshot};
use crate::heads_up::{Checkpoint, Entry};
use crate::machine::Outputs;
use crate::{File, FileOp, Output};

pub(crate) struct Journal {
    snapshot: Snapshot,
    generation: u64,
    uncommitted: Vec<Entry>,
}

impl Journal {
    pub(crate) fn create(snapshot: Snapshot, outputs: &mut Outputs) -> Self {
        let mut journal = Self { snapshot, generation: 0, uncommitted: Vec::new() };
        journal.write_generation(&[], outputs);
        journal
    }

    /// Writes the save again, which drops any torn record and brings it to this format version.
    pub(crate) fn reopen(save: &Save, outputs: &mut Outputs) -> Self {
        let (snapshot, generation) = (save.snapshot.clone(), save.generation);
        let mut journal = Self { snapshot, generation, uncommitted: Vec::new() };
        // The last run may have stopped before its sync, and only the other file be on the disk.
        outputs.push_back(Output::File(FileOp::Sync(file_of(generation))));
        journal.empty_the_other_file(outputs);
        journal.write_generation(&save.entries, outputs);
        journal
    }

    /// Notes an entry, for the next [`Journal::commit`].
    pub(crate) fn log(&mut self, entry: Entry) {
        self.uncommitted.push(entry);
    }

    pub(crate) fn commit(&mut self, outputs: &mut Outputs) {
        if !self.uncommitted.is_empty() {
            self.append(&[], &self.uncommitted, outputs);
            self.uncommitted.clear();
        }
    }

    /// Forgets the hand that is over, and its secrets with it.
    pub(crate) fn checkpoint(&mut self, point: Checkpoint, kept: &[Entry], outputs: &mut Outputs) {
        self.snapshot.checkpoint = Some(point);
        self.write_generation(kept, outputs);
    }

    fn write_generation(&mut self, entries: &[Entry], outputs: &mut Outputs) {
        self.generation = self.generation.wrapping_add(1);
        let first = (self.generation, entries.len() as u64, &self.snapshot);
        let mut head = Zeroizing::new(Vec::with_capacity(FIRST_LINE.len() + framed_len(&first)));
        head.extend_from_slice(FIRST_LINE);
        frame_onto(&mut head, &first);
        self.append(&head, entries, outputs);
        self.empty_the_other_file(outputs);
    }

    fn append(&self, head: &[u8], entries: &[Entry], outputs: &mut Outputs) {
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

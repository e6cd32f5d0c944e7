//! The files of one player's match, in memory.

use super::world::World;
use super::{File, FileOp};

#[derive(Default)]
struct Stored {
    bytes: Vec<u8>,
    /// What it held when it was last synced.
    synced: Vec<u8>,
    /// Whether it has done more than grow since.
    is_cut: bool,
}

#[derive(Default)]
pub(crate) struct Disk {
    save: [Stored; 2],
    receipts: Stored,
    has_held_a_save: bool,
    is_deleted: bool,
}

impl Disk {
    pub(crate) fn save(&self) -> [&[u8]; 2] {
        [&self.save[0].bytes, &self.save[1].bytes]
    }

    pub(crate) fn receipts(&self) -> &[u8] {
        &self.receipts.bytes
    }

    /// Whether a save was once written and synced.
    pub(crate) fn has_held_a_save(&self) -> bool {
        self.has_held_a_save
    }

    pub(crate) fn is_deleted(&self) -> bool {
        self.is_deleted
    }

    pub(crate) fn apply(&mut self, change: &FileOp) {
        match change {
            FileOp::Create { .. } => {}
            FileOp::Append(file, bytes) => self.file(*file).bytes.extend_from_slice(bytes),
            FileOp::Truncate(file, length) => {
                self.file(*file).bytes.resize(*length as usize, 0);
                self.file(*file).is_cut = true;
            }
            FileOp::Sync(file) => {
                let Stored { bytes, synced, is_cut } = self.file(*file);
                if std::mem::take(is_cut) {
                    synced.clear();
                }
                synced.extend_from_slice(&bytes[synced.len()..]);
                self.has_held_a_save |= *file != File::Receipts;
            }
            FileOp::ReplaceReceipts(bytes) => {
                self.receipts =
                    Stored { bytes: bytes.clone(), synced: bytes.clone(), is_cut: false };
            }
            FileOp::DeleteSave | FileOp::BarSave(_) => {
                (self.save, self.is_deleted) = (Default::default(), true);
            }
            other => panic!("{other:?} is not simulated"),
        }
    }

    /// Carries out any prefix of an append.
    pub(crate) fn tear(&mut self, change: &FileOp, world: &mut World) {
        let FileOp::Append(file, bytes) = change else { return };
        // The edges are the likeliest to be misread.
        let anywhere = world.up_to(bytes.len());
        let length = world.pick(&[1, bytes.len() - 1, bytes.len(), anywhere, anywhere, anywhere]);
        world.trace(format_args!("only {length} bytes are written"));
        world.count(if *file == File::Receipts { "receipts were torn" } else { "a save was torn" });
        self.file(*file).bytes.extend_from_slice(&bytes[..length]);
    }

    /// Loses any part of what was not synced.
    pub(crate) fn lose_power(&mut self, world: &mut World) {
        for Stored { bytes, synced, .. } in self.save.iter_mut().chain([&mut self.receipts]) {
            world.count_if(bytes != synced, "a power cut found unsynced bytes");
            if bytes.starts_with(synced) {
                bytes.truncate(synced.len() + world.up_to(bytes.len() - synced.len()));
            } else if world.one_in(2) {
                bytes.clone_from(synced);
            }
            synced.clone_from(bytes);
        }
    }

    fn file(&mut self, file: File) -> &mut Stored {
        match file {
            File::Save(index) => &mut self.save[index],
            File::Receipts => &mut self.receipts,
            other => panic!("{other:?} is not simulated"),
        }
    }
}

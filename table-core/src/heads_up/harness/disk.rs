//! The files of one seat.

use crate::{File, FileOp, Output, Save, SavedMatchError};

#[derive(Clone, Default)]
pub(crate) struct Disk {
    pub(crate) save: [Vec<u8>; 2],
    /// What a power cut would leave of the save.
    pub(crate) synced: [Vec<u8>; 2],
    pub(crate) receipts: Vec<u8>,
    pub(crate) is_barred: bool,
}

impl Disk {
    /// What a seat leaves behind if it stops after these outputs.
    pub(crate) fn after(outputs: &[Output]) -> Self {
        let mut disk = Self::default();
        for output in outputs {
            if let Output::File(change) = output {
                disk.apply(change);
            }
        }
        disk
    }

    pub(crate) fn apply(&mut self, change: &FileOp) {
        match change {
            FileOp::Create { .. } | FileOp::Sync(File::Receipts) => {}
            FileOp::Append(file, bytes) => self.file(*file).extend_from_slice(bytes),
            FileOp::Truncate(file, length) => self.file(*file).resize(*length as usize, 0),
            &FileOp::Sync(File::Save(index)) => self.synced[index].clone_from(&self.save[index]),
            FileOp::ReplaceReceipts(bytes) => self.receipts.clone_from(bytes),
            FileOp::DeleteSave | FileOp::BarSave(_) => {
                (self.save, self.synced) = Default::default();
                self.is_barred = matches!(change, FileOp::BarSave(_));
            }
        }
    }

    pub(crate) fn read_save(&self) -> Result<Save, SavedMatchError> {
        Save::read([&self.save[0], &self.save[1]])
    }

    fn file(&mut self, file: File) -> &mut Vec<u8> {
        match file {
            File::Save(index) => &mut self.save[index],
            File::Receipts => &mut self.receipts,
        }
    }
}

/// A file of a saved match that holds these records, framed without the crate's own writer.
pub(crate) fn save_file(version: u8, records: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut file = format!("nodealer saved match {version}\n").into_bytes();
    for record in records.iter().map(AsRef::as_ref) {
        let length = record.len() as u32;
        file.extend([length, !length].map(u32::to_le_bytes).as_flattened());
        file.extend(record);
        file.extend(&blake3::hash(record).as_bytes()[..16]);
    }
    file
}

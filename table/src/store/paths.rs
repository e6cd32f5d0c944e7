//! Finding the saves of either kind of table, and their receipts.

use std::path::{Path, PathBuf};
use std::{fs, io};

use nodealer_table_core::{DriverData, ReceiptsFile};

use super::ReceiptFile;
use super::save_files::{self, BARRED};
use crate::{SavedMatchError, printable};

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// The folder that holds the folder of matches. Paths within it are saved relative to it.
fn base_of(matches: &Path) -> PathBuf {
    absolute(matches).parent().map(Path::to_owned).unwrap_or_default()
}

pub(super) fn name_of(path: &Path) -> String {
    printable(&path.file_stem().unwrap_or_default().to_string_lossy())
}

/// The folders of saves of either kind, and the notes of barred ones, oldest first.
pub(super) fn list_paths(matches: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = match fs::read_dir(matches) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        entries => entries?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?,
    };
    paths.retain(|path| match path.extension() {
        Some(kind) => kind == BARRED,
        None => {
            path.is_dir() && !path.with_extension(BARRED).exists() && !save_files::is_blank(path)
        }
    });
    paths.sort_by_cached_key(|path| fs::metadata(path).and_then(|file| file.modified()).ok());
    Ok(paths)
}

/// How a save names its file of receipts. [`receipts_path`] is the reverse.
pub(super) fn stored_path(matches: &Path, receipts: &Path) -> String {
    let path = absolute(receipts);
    path.strip_prefix(base_of(matches)).unwrap_or(&path).to_string_lossy().into_owned()
}

/// The file of receipts that the save in `folder` names.
pub(super) fn receipts_path(folder: &Path, data: &DriverData) -> Option<PathBuf> {
    data.receipts.as_ref().map(|path| base_of(folder.parent().unwrap_or(folder)).join(path))
}

/// Opens that file to go on with it, and reads it.
pub(super) fn reopen_receipts(
    folder: &Path,
    data: &DriverData,
) -> Result<(Option<ReceiptFile>, Option<ReceiptsFile>), SavedMatchError> {
    let path = receipts_path(folder, data);
    if data.receipts.as_ref().is_some_and(|kept| Path::new(kept).is_relative()) {
        path.as_deref().and_then(Path::parent).map_or(Ok(()), fs::create_dir_all)?;
    }
    let receipts = path.as_deref().map(ReceiptFile::open).transpose()?;
    let contents = receipts.as_ref().map(ReceiptFile::contents).transpose()?.flatten();
    Ok((receipts, contents))
}

//! Which receipts a ledger counts.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::score::Score;
use crate::failure::Failure;
use crate::home::{Home, PRACTICE_RECEIPTS};

/// The receipts in a folder, oldest first and without practice.
pub(super) fn in_folder(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let listing = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let entries = listing.map_err(|error| Failure::file("read", folder, error))?;
    let counts = |entry: &fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        name.ends_with(".receipts") && !name.ends_with(PRACTICE_RECEIPTS) && !name.starts_with('.')
    };
    let mut files: Vec<_> = entries.into_iter().filter(counts).map(|entry| entry.path()).collect();
    files.sort();
    Ok(files)
}

/// Recognises practice from a release that did not mark it in the file's name: we hosted a bot
/// whose key is not in the file of opponents, to which every real match adds one.
pub(super) fn unmarked_practice(home: &Home) -> impl Fn(&Score) -> bool + use<> {
    let ours = home.existing_key();
    let known = fs::read(home.opponents()).unwrap_or_default();
    let known = String::from_utf8_lossy(&known).into_owned();
    move |score| match &score.players[..] {
        [host, guest] => {
            Some(host.key) == ours
                && (guest.name == "guest" || guest.name.ends_with(" bot"))
                && !known.contains(&guest.key.to_string())
        }
        _ => false,
    }
}

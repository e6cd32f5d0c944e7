//! Finds and reads history files, and counts what cannot be used.

use std::ffi::OsStr;
use std::fmt::Display;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use nodealer_poker::{HandLabel, RecordedHand, ReplayError, stream_hands};
use serde::Serialize;

use super::time;
use crate::failure::Failure;
use crate::home::Home;
use crate::output::{self, count};

/// Where a hand is written.
#[derive(Clone, Copy)]
pub(super) struct Location<'a> {
    pub(super) path: &'a Path,
    pub(super) label: HandLabel,
    pub(super) file_time: Timestamp,
    is_quiet: bool,
}

impl Location<'_> {
    pub(super) fn name(self) -> String {
        format!("{}, hand {}", output::path(self.path), self.label)
    }

    pub(super) fn time_of(self, hand: &RecordedHand) -> Timestamp {
        time::of_hand(&hand.notes).unwrap_or(self.file_time)
    }

    pub(super) fn report(self, cause: impl Display) {
        if !self.is_quiet {
            output::note(format_args!("{} (line {}): {cause}.", self.name(), self.label.line));
        }
    }
}

/// Counts what could not be used. Each is also reported on stderr when it is found.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Problems {
    pub(super) bad_hands: u64,
    pub(super) bad_files: u64,
    #[serde(skip)]
    is_quiet: bool,
}

impl Problems {
    /// Only counts, since a note would spoil a full screen.
    pub(super) fn quiet() -> Self {
        Self { is_quiet: true, ..Self::default() }
    }

    pub(super) fn bad_hand(&mut self, location: Location, cause: impl Display) {
        self.bad_hands += 1;
        location.report(cause);
    }

    pub(super) fn into_result(self) -> Result<(), Failure> {
        let hands = format!("{} could not be worked out.", count(self.bad_hands, "hand"));
        let files = format!("{} could not be read.", count(self.bad_files, "file"));
        match (self.bad_hands, self.bad_files) {
            (0, 0) => Ok(()),
            (_, 0) => Err(Failure::File(hands)),
            (0, _) => Err(Failure::File(files)),
            _ => Err(Failure::File(format!("{hands} {files}"))),
        }
    }

    fn bad_file(&mut self, path: &Path, cause: impl Display) {
        self.bad_files += 1;
        if !self.is_quiet {
            output::note(Failure::file("read", path, cause));
        }
    }
}

/// The files named or, if none is, the histories in the data folder. `command` is for a hint.
pub(super) fn named_or_saved(
    paths: &[PathBuf],
    command: &str,
    problems: &mut Problems,
) -> Result<Vec<PathBuf>, Failure> {
    if !paths.is_empty() {
        return Ok(expand(paths, problems));
    }
    let folder = Home::find()?.histories();
    let paths = saved(&folder, problems);
    if paths.is_empty() && problems.bad_files == 0 {
        output::note(format_args!(
            "There are no hands in {} yet.\n\
             Play some with `nodealer practice`, or name a history: `nodealer {command} FILE`.",
            output::path(&folder)
        ));
    }
    Ok(paths)
}

/// The histories in `folder`, oldest first. The folder need not exist.
pub(super) fn saved(folder: &Path, problems: &mut Problems) -> Vec<PathBuf> {
    match folder.try_exists() {
        Ok(false) => Vec::new(),
        _ => in_folder(folder, problems),
    }
}

/// Of saved histories, the one with the latest hand. That is the last to begin, unless an older
/// match was resumed since, and then it is the last to change.
pub(super) fn latest(paths: &[PathBuf]) -> Option<&PathBuf> {
    let changed =
        paths.iter().max_by_key(|path| fs::metadata(path).and_then(|it| it.modified()).ok());
    if changed == paths.last() {
        return changed;
    }
    changed.into_iter().chain(paths.last()).max_by_key(|path| {
        let mut last = None;
        let read = each_hand(path, &mut Problems::quiet(), |location, hand, _| {
            last = last.max(hand.ok().map(|hand| location.time_of(&hand)));
            Ok(())
        });
        read.ok().and(last)
    })
}

/// The files named, with each folder replaced by the histories under it.
fn expand(paths: &[PathBuf], problems: &mut Problems) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let found = in_folder(path, problems);
        if found.is_empty() {
            problems.bad_file(path, "no .phh or .phhs file was found in the folder");
        }
        files.extend(found);
    }
    files
}

/// The histories under `folder`, by name. Ours are named for their time, which unlike a file's
/// date survives a copy.
fn in_folder(folder: &Path, problems: &mut Problems) -> Vec<PathBuf> {
    let listing = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = listing.unwrap_or_else(|error| {
        problems.bad_file(folder, error);
        Vec::new()
    });
    // A hidden `._a.phh` is macOS's note about a file, and no history.
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_cached_key(|entry| (leading_number(&entry.file_name()), entry.file_name()));
    let mut files = Vec::new();
    for entry in entries {
        let path = entry.path();

        // This follows no link to a folder, so a loop of links ends.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files.extend(in_folder(&path, problems));
        } else if is_history(&path) {
            files.push(path);
        }
    }
    files
}

/// Judges by the extension alone.
pub(super) fn is_history(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    extension == "phh" || extension == "phhs"
}

/// Puts `2.phh` before `10.phh`.
fn leading_number(name: &OsStr) -> Option<u64> {
    name.to_str()?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// Gives `visit` each hand of a file. Only an error from `visit` is returned.
pub(super) fn each_hand<'a>(
    path: &'a Path,
    problems: &mut Problems,
    mut visit: impl FnMut(
        Location<'a>,
        Result<RecordedHand, ReplayError>,
        &mut Problems,
    ) -> io::Result<()>,
) -> io::Result<()> {
    match File::open(path).and_then(stream_hands) {
        Ok(hands) => {
            let (file_time, is_quiet) = (time::of_file(path), problems.is_quiet);
            for read in hands {
                match read {
                    Ok((label, hand)) => {
                        visit(Location { path, label, file_time, is_quiet }, hand, problems)?
                    }
                    Err(error) => problems.bad_file(path, error),
                }
            }
        }
        Err(error) => problems.bad_file(path, error),
    }
    Ok(())
}

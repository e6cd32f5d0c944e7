//! Appends each finished hand to a PHH file.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use nodealer_poker::{self as poker, HistoryWriter, PerSeat};
use nodealer_table::Event;

use crate::failure::Failure;

pub(super) struct History {
    path: PathBuf,
    /// A file in the data folder is made only when there is a hand to put in it.
    file: Option<Appender>,
    writer: Option<HistoryWriter>,
    /// The line that ends each hand of this match.
    match_line: String,
    /// A resumed match tells its last hand again, which may be written already.
    written_through: u64,
    /// Whether the file may end in the first part of the next hand.
    may_be_torn: bool,
    sync: bool,
}

impl History {
    /// Opens the file that the player named at once, so that a bad one costs no hand.
    pub(super) fn at(path: &Path, sync: bool) -> Result<Self, Failure> {
        let file =
            Appender::open(path).map_err(|error| Failure::file("add hands to", path, error))?;
        Ok(Self { file: Some(file), ..Self::unopened(path.to_owned(), sync) })
    }

    pub(super) fn new_in(folder: &Path, sync: bool) -> Result<Self, Failure> {
        fs::create_dir_all(folder).map_err(|error| Failure::file("create", folder, error))?;
        Ok(Self::unopened(crate::home::new_file(folder, "phhs"), sync))
    }

    fn unopened(path: PathBuf, sync: bool) -> Self {
        Self {
            path,
            file: None,
            writer: None,
            match_line: String::new(),
            written_through: 0,
            may_be_torn: false,
            sync,
        }
    }

    pub(super) fn destination(&self) -> &Path {
        &self.path
    }

    /// The file, if there is one yet.
    pub(super) fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|_| self.path.as_path())
    }

    pub(super) fn observe(&mut self, event: &Event) -> io::Result<()> {
        match (event, &mut self.writer) {
            (Event::Start(start), writer) => {
                self.match_line = format!("_match = '{}'", &start.id[..16]);
                self.written_through = match &self.file {
                    Some(file) if start.resumed && file.length > 0 => {
                        last_hand_of(&self.match_line, BufReader::new(File::open(&self.path)?))?
                    }
                    _ => 0,
                };
                self.may_be_torn = start.resumed;
                let names = PerSeat::from_fn(|seat| start.names[seat].to_string());
                *writer = Some(HistoryWriter::new(
                    start.you,
                    start.settings.game,
                    start.settings.betting,
                    names,
                ));
            }
            (Event::Hand(event), Some(writer)) => {
                let is_new = !matches!(event, poker::Event::Result { number, .. } if *number <= self.written_through);
                if let Some(hand) = writer.observe(event).filter(|_| is_new) {
                    self.append(&hand).map_err(|error| {
                        io::Error::other(Failure::file("add a hand to", &self.path, error))
                    })?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn append(&mut self, hand: &str) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Appender::open(&self.path)?),
        };
        let hand = format!("{hand}{}\n", self.match_line);
        if !(std::mem::take(&mut self.may_be_torn) && file.complete(&hand)?) {
            file.append(&hand)?;
        }
        if self.sync && self.path.is_file() { file.file.sync_data() } else { Ok(()) }
    }
}

struct Appender {
    file: File,
    length: u64,
    last_number: u64,
}

impl Appender {
    fn open(path: &Path) -> io::Result<Self> {
        let file = OpenOptions::new().read(true).append(true).create(true).open(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Ok(Self { file, length: 0, last_number: 0 });
        }
        // Two games in one file would give their hands the same numbers.
        if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another game is writing to it"));
        }
        Ok(Self {
            length: metadata.len(),
            last_number: last_hand_number(BufReader::new(&file))?,
            file,
        })
    }

    /// Writes the rest of `hand` if a crash left its beginning, and says whether one had.
    fn complete(&mut self, hand: &str) -> io::Result<bool> {
        let header = format!("[{}]\n", self.last_number);
        let section = format!("{header}{hand}").into_bytes();
        let mut tail = vec![0; self.length.min(section.len() as u64) as usize];
        if !tail.is_empty() {
            self.file.seek(SeekFrom::Start(self.length - tail.len() as u64))?;
            self.file.read_exact(&mut tail)?;
        }
        let written = (header.len()..section.len()).find(|&end| tail.ends_with(&section[..end]));
        let Some(written) = written else { return Ok(false) };
        self.file.write_all(&section[written..])?;
        self.length += (section.len() - written) as u64;
        Ok(true)
    }

    fn append(&mut self, hand: &str) -> io::Result<()> {
        let gap = if self.length == 0 { "" } else { "\n" };
        let section = format!("{gap}[{}]\n{hand}", self.last_number + 1);
        if let Err(error) = self.file.write_all(section.as_bytes()) {
            // Half a hand would make the earlier ones unreadable.
            self.file.set_len(self.length).ok();
            return Err(error);
        }
        self.length += section.len() as u64;
        self.last_number += 1;
        Ok(())
    }
}

/// The highest `[n]` in a file of many hands. Any other kind of file is refused.
fn last_hand_number(file: impl BufRead) -> io::Result<u64> {
    let mut last = None;
    for line in file.split(b'\n') {
        let line = line?;
        let line = String::from_utf8_lossy(&line);
        let line = line.trim_start_matches('\u{feff}').split('#').next().unwrap_or_default().trim();
        let header = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        match header.and_then(|name| name.trim().trim_matches(['"', '\'']).parse::<u32>().ok()) {
            Some(number) => last = last.max(Some(number)),
            None if last.is_none() && !line.is_empty() => {
                return Err(io::Error::other(
                    "it does not hold numbered PHH hands; name another file",
                ));
            }
            None => {}
        }
    }
    Ok(last.unwrap_or(0).into())
}

/// The number within its match of the last hand that ends in `match_line`.
fn last_hand_of(match_line: &str, file: impl BufRead) -> io::Result<u64> {
    let (mut hand, mut last) = (0, 0);
    for line in file.split(b'\n') {
        match String::from_utf8_lossy(&line?).trim() {
            line if line == match_line => last = hand,
            line => {
                hand = line
                    .strip_prefix("hand = ")
                    .and_then(|number| number.parse().ok())
                    .unwrap_or(hand)
            }
        }
    }
    Ok(last)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbering_goes_on_from_the_highest_hand() {
        let file = "\u{feff}# mine\r\n[7] # a good one\r\nantes = [0, 0]\r\n\r\n[\"9\"]\r\n[3]";
        assert_eq!(last_hand_number(file.as_bytes()).unwrap(), 9);
        assert_eq!(last_hand_number(&b""[..]).unwrap(), 0);
    }

    #[test]
    fn other_files_are_left_alone() {
        assert!(last_hand_number(&b"variant = 'NT'\n"[..]).is_err());
        assert!(last_hand_number(&b"Dear diary\n[1]\n"[..]).is_err());
    }
}

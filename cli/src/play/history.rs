//! Appends each finished hand to a PHH file.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use nodealer_poker::{HistoryWriter, PerSeat};
use nodealer_table::Event;

use crate::failure::Failure;

pub(super) struct History {
    path: PathBuf,
    /// A file in the data folder is made only when there is a hand to put in it.
    file: Option<Appender>,
    writer: Option<HistoryWriter>,
}

impl History {
    /// Opens the file that the player named at once, so that a bad one costs no hand.
    pub(super) fn at(path: &Path) -> Result<Self, Failure> {
        let file =
            Appender::open(path).map_err(|error| Failure::file("add hands to", path, error))?;
        Ok(Self { path: path.to_owned(), file: Some(file), writer: None })
    }

    pub(super) fn new_in(folder: &Path) -> Result<Self, Failure> {
        fs::create_dir_all(folder).map_err(|error| Failure::file("create", folder, error))?;
        let time =
            humantime::format_rfc3339_seconds(SystemTime::now()).to_string().replace(':', "");
        let path = folder.join(format!("{time}-{}.phhs", std::process::id()));
        Ok(Self { path, file: None, writer: None })
    }

    /// The file, if there is one yet.
    pub(super) fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|_| self.path.as_path())
    }

    pub(super) fn observe(&mut self, event: &Event) -> io::Result<()> {
        match (event, &mut self.writer) {
            (Event::Start(start), writer) => {
                let names = PerSeat::from_fn(|seat| start.names[seat].to_string());
                *writer = Some(HistoryWriter::new(
                    start.you,
                    start.settings.game,
                    start.settings.betting,
                    names,
                ));
            }
            (Event::Hand(event), Some(writer)) => {
                if let Some(hand) = writer.observe(event) {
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
        match &mut self.file {
            Some(file) => file,
            none => none.insert(Appender::open(&self.path)?),
        }
        .append(hand)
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

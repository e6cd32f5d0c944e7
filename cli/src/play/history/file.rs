//! A history file, open and locked. One handle does all the reading and writing, and is not opened
//! for appending: Windows lets no other read a locked file, and no appending one shorten it.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use nodealer_poker::{HistoryError, MAX_HISTORY_BYTES};

use super::sections::{content, header_number};

pub(super) struct HistoryFile {
    path: PathBuf,
    file: File,
    /// A pipe or a device can only be written to.
    is_regular: bool,
    last_number: u64,
}

impl HistoryFile {
    /// The caller numbers the file before adding to it.
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let file =
            OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)?;
        let is_regular = file.metadata()?.is_file();
        if is_regular {
            lock(&file)?;
        }
        Ok(Self { path: path.to_owned(), file, is_regular, last_number: 0 })
    }

    pub(super) fn is_regular(&self) -> bool {
        self.is_regular
    }

    /// Finds the number from which new hands go on. Any other kind of file is refused.
    pub(super) fn number(&mut self) -> io::Result<()> {
        if self.is_regular {
            self.file.rewind()?;
            self.last_number = last_hand_number(BufReader::new(&self.file))?;
        }
        Ok(())
    }

    pub(super) fn read(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if self.is_regular {
            if self.file.metadata()?.len() > MAX_HISTORY_BYTES as u64 {
                return Err(io::Error::other(HistoryError::TooLarge));
            }
            self.file.rewind()?;
            self.file.read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    pub(super) fn append(&mut self, hand: &str, sync: bool) -> io::Result<()> {
        let length = if self.is_regular { self.file.seek(SeekFrom::End(0))? } else { 0 };
        let gap = if length == 0 && self.last_number == 0 { "" } else { "\n" };
        let section = format!("{gap}[{}]\n{hand}", self.last_number + 1);
        if let Err(error) = self.file.write_all(section.as_bytes()) {
            // Half a hand would make the earlier ones unreadable.
            self.file.set_len(length).ok();
            return Err(error);
        }
        self.last_number += 1;
        if sync && self.is_regular { self.file.sync_data() } else { Ok(()) }
    }

    /// Replaces the contents. A crash or a full disk leaves either the old ones or the new, whole.
    pub(super) fn rewrite(&mut self, bytes: &[u8]) -> io::Result<()> {
        let target = fs::canonicalize(&self.path)?;
        let mut name = OsString::from(".");
        name.extend([target.file_name().unwrap_or_default(), ".new".as_ref()]);
        let draft = target.with_file_name(name);
        fs::remove_file(&draft).ok();
        let mut file = File::create_new(&draft)?;
        lock(&file)
            .and_then(|()| file.set_permissions(self.file.metadata()?.permissions()))
            .and_then(|()| file.write_all(bytes))
            .and_then(|()| file.sync_all())
            .and_then(|()| fs::rename(&draft, &target))
            .inspect_err(|_| drop(fs::remove_file(&draft)))?;
        self.file = file;
        // Later hands go to the new file, so a power cut must not bring the old one back.
        #[cfg(unix)]
        target.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }
}

/// Two games in one file would give their hands the same numbers.
fn lock(file: &File) -> io::Result<()> {
    match file.try_lock() {
        Err(fs::TryLockError::WouldBlock) => Err(io::Error::other("another game is writing to it")),
        _ => Ok(()),
    }
}

/// The highest `[n]` in a file of many hands. Any other kind of file is refused.
pub(super) fn last_hand_number(file: impl BufRead) -> io::Result<u64> {
    let mut last = None;
    for line in file.split(b'\n') {
        let line = line?;
        match header_number(&line) {
            Some(number) => last = last.max(Some(number)),
            None if last.is_none() && !content(&line).is_empty() => {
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

//! A history file, which others may read and no other game may write to.
//!
//! It is not opened for appending, since Windows will not truncate through such a handle.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use nodealer_poker::{HistoryError, MAX_HISTORY_BYTES};

use super::sections::{content, header_number};

/// Room for the last few hands.
const TAIL_BYTES: u64 = 16 << 10;

pub(super) struct HistoryFile {
    path: PathBuf,
    /// `None` only if it could not be opened again after a rewrite.
    file: Option<File>,
    /// A pipe or a device can only be written to.
    is_regular: bool,
    last_number: u64,
}

impl HistoryFile {
    /// Call [`HistoryFile::read_last_number`] before adding to a file that may hold hands.
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let file = open_as_only_writer(path, OpenOptions::new().create(true).truncate(false))?;
        let is_regular = is_regular(&file);
        Ok(Self { path: path.to_owned(), file: Some(file), is_regular, last_number: 0 })
    }

    fn file(&self) -> io::Result<&File> {
        self.file.as_ref().ok_or_else(|| io::Error::other("it could not be opened again"))
    }

    pub(super) fn is_regular(&self) -> bool {
        self.is_regular
    }

    /// Finds the number from which new hands go on. Any other kind of file is refused.
    pub(super) fn read_last_number(&mut self) -> io::Result<()> {
        if self.is_regular {
            self.file()?.rewind()?;
            self.last_number = last_hand_number(BufReader::new(self.file()?))?;
        }
        Ok(())
    }

    pub(super) fn read(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if self.is_regular {
            if self.file()?.metadata()?.len() > MAX_HISTORY_BYTES as u64 {
                return Err(io::Error::other(HistoryError::TooLarge));
            }
            self.file()?.rewind()?;
            self.file()?.read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    pub(super) fn append(&mut self, hand: &str, sync: bool) -> io::Result<()> {
        let length = if self.is_regular { self.file()?.seek(SeekFrom::End(0))? } else { 0 };
        let gap = if length == 0 && self.last_number == 0 { "" } else { "\n" };
        let section = format!("{gap}[{}]\n{hand}", self.last_number + 1);
        if let Err(error) = self.file()?.write_all(section.as_bytes()) {
            // Half a hand would make the earlier ones unreadable.
            self.file()?.set_len(length).ok();
            return Err(error);
        }
        self.last_number += 1;
        if sync && self.is_regular { self.file()?.sync_data() } else { Ok(()) }
    }

    /// Inserts the text that `choose` gives, if any, at its place in the file's last bytes. A peer
    /// can cause this after every hand, so it does not copy the whole file as a rewrite does.
    pub(super) fn insert_near_end(
        &mut self,
        choose: impl FnOnce(&[u8]) -> Option<(usize, String)>,
        sync: bool,
    ) -> io::Result<()> {
        if !self.is_regular {
            return Ok(());
        }
        let (mut file, mut tail) = (self.file()?, Vec::new());
        let start = file.metadata()?.len().saturating_sub(TAIL_BYTES);
        file.seek(SeekFrom::Start(start))?;
        file.take(TAIL_BYTES).read_to_end(&mut tail)?;
        let Some((at, text)) = choose(&tail) else { return Ok(()) };
        let length = start + tail.len() as u64;
        // The file grows first, so that a full disk overwrites nothing.
        if let Err(error) = file.write_all(&vec![b'\n'; text.len()]) {
            file.set_len(length).ok();
            return Err(error);
        }
        file.seek(SeekFrom::Start(start + at as u64))?;
        file.write_all(&[text.as_bytes(), &tail[at..]].concat())?;
        if sync { file.sync_data() } else { Ok(()) }
    }

    /// Replaces the contents. A crash or a full disk leaves either the old ones or the new, whole.
    pub(super) fn rewrite(&mut self, bytes: &[u8]) -> io::Result<()> {
        let target = fs::canonicalize(&self.path)?;
        let mut name = OsString::from(".");
        name.extend([target.file_name().unwrap_or_default(), ".new".as_ref()]);
        let draft = target.with_file_name(name);
        fs::remove_file(&draft).ok();
        let permissions = self.file()?.metadata()?.permissions();
        let write_draft = || {
            let mut file = open_as_only_writer(&draft, OpenOptions::new().create_new(true))?;
            file.set_permissions(permissions)?;
            file.write_all(bytes)?;
            file.sync_all().map(|()| file)
        };
        write_draft()
            .and_then(|file| self.replace(&target, &draft, file))
            .inspect_err(|_| drop(fs::remove_file(&draft)))
    }

    #[cfg(unix)]
    fn replace(&mut self, target: &Path, draft: &Path, file: File) -> io::Result<()> {
        fs::rename(draft, target)?;
        self.file = Some(file);
        // Later hands go to the new file, so a power cut must not bring the old one back.
        target.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }

    /// Neither file can be open while one takes the other's place.
    #[cfg(windows)]
    fn replace(&mut self, target: &Path, draft: &Path, file: File) -> io::Result<()> {
        drop((file, self.file.take()));
        let renamed = fs::rename(draft, target);
        self.file = Some(open_as_only_writer(target, &mut OpenOptions::new())?);
        renamed
    }
}

/// Windows has no metadata for a device.
fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

/// Two games in one file would give their hands the same numbers.
fn in_use() -> io::Error {
    io::Error::other("another game is writing to it")
}

#[cfg(unix)]
fn open_as_only_writer(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    let file = options.read(true).write(true).open(path)?;
    match is_regular(&file).then(|| file.try_lock()) {
        Some(Err(fs::TryLockError::WouldBlock)) => Err(in_use()),
        _ => Ok(file),
    }
}

/// A lock would keep `stats` out too, so the file is instead shared for reading alone.
#[cfg(windows)]
fn open_as_only_writer(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_SHARE_READ: u32 = 1;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    match options.read(true).write(true).share_mode(FILE_SHARE_READ).open(path) {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Err(in_use()),
        opened => opened,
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
    fn an_open_history_admits_readers_and_no_second_game_even_after_a_rewrite() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("hands.phhs");
        let check = |expected: &str| {
            assert_eq!(fs::read_to_string(&path).unwrap(), expected);
            assert_eq!(HistoryFile::open(&path).err().unwrap().to_string(), in_use().to_string());
        };
        let mut history = HistoryFile::open(&path).unwrap();
        history.append("a\n", true).unwrap();
        check("[1]\na\n");
        history.rewrite(b"[1]\nb\n").unwrap();
        history.append("c\n", true).unwrap();
        check("[1]\nb\n\n[2]\nc\n");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn other_files_are_left_alone() {
        assert!(last_hand_number(&b"variant = 'NT'\n"[..]).is_err());
        assert!(last_hand_number(&b"Dear diary\n[1]\n"[..]).is_err());
    }
}

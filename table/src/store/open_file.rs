//! A file that is added to and cut short.
//!
//! It is not opened for appending, since Windows will not truncate through such a handle.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use zeroize::Zeroizing;

pub(super) struct OpenFile {
    file: File,
    /// `None` for a pipe or a device.
    length: Option<u64>,
}

impl OpenFile {
    /// Makes the file if it is missing, and changes nothing in it.
    pub(super) fn open(path: &Path, options: &mut OpenOptions) -> io::Result<Self> {
        let mut file = options.write(true).create(true).truncate(false).open(path)?;
        // Windows has no metadata for a device.
        let is_regular = file.metadata().is_ok_and(|metadata| metadata.is_file());
        let length = is_regular.then(|| file.seek(SeekFrom::End(0))).transpose()?;
        Ok(Self { file, length })
    }

    /// Like [`OpenFile::open`], for a file that others may read. `None` if it has a writer already.
    #[cfg(not(windows))]
    pub(super) fn open_as_only_writer(path: &Path) -> io::Result<Option<Self>> {
        let file = Self::open(path, &mut OpenOptions::new())?;
        Ok(Some(file).filter(|file| file.length.is_none() || !file.is_locked_elsewhere()))
    }

    /// On Windows a lock would keep readers out too, so the file is shared for reading alone.
    #[cfg(windows)]
    pub(super) fn open_as_only_writer(path: &Path) -> io::Result<Option<Self>> {
        use std::os::windows::fs::OpenOptionsExt;

        const FILE_SHARE_READ: u32 = 1;
        const ERROR_SHARING_VIOLATION: i32 = 32;
        match Self::open(path, OpenOptions::new().share_mode(FILE_SHARE_READ)) {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Ok(None),
            opened => opened.map(Some),
        }
    }

    pub(super) fn length(&self) -> Option<u64> {
        self.length
    }

    /// Takes the file's lock, and says whether another program held it.
    pub(super) fn is_locked_elsewhere(&self) -> bool {
        matches!(self.file.try_lock(), Err(TryLockError::WouldBlock))
    }

    pub(super) fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        let written = self.file.write_all(bytes);
        match (&written, &mut self.length) {
            (Ok(()), Some(length)) => *length += bytes.len() as u64,
            // Half a line would make a whole file of receipts fail to verify.
            (Err(_), &mut Some(length)) => drop(self.truncate(length)),
            (_, None) => {}
        }
        written
    }

    pub(super) fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.file.set_len(length)?;
        self.length = Some(self.file.seek(SeekFrom::Start(length))?);
        Ok(())
    }

    pub(super) fn sync(&mut self) -> io::Result<()> {
        if self.length.is_some() { self.file.sync_data() } else { Ok(()) }
    }
}

/// The bytes of a file of at most `limit`. One that is missing has none.
pub(super) fn read(path: &Path, limit: u64) -> io::Result<Zeroizing<Vec<u8>>> {
    let file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Zeroizing::default()),
        file => file?,
    };
    let length = file.metadata()?.len();
    if length > limit {
        return Err(io::Error::other(format!("it is longer than {} MiB", limit >> 20)));
    }
    // A buffer that grew would leave a copy behind.
    let mut bytes = Zeroizing::new(Vec::with_capacity(length as usize + 1));
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

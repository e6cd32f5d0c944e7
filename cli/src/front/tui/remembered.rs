//! What the full screen remembers between runs: a title line, then `flag=value` lines.
//!
//! It is only a convenience, so a file that cannot be read or written stops nothing.

use std::collections::BTreeMap;
use std::fs::{self, DirBuilder, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use nodealer_table::Name;

const TITLE: &str = "nodealer remembered ";
const VERSION: u64 = 1;
/// Far more than we write.
const MAX_BYTES: u64 = 64 << 10;

#[derive(Default)]
pub(super) struct Remembered {
    /// `None` if nothing is to be stored.
    file: Option<PathBuf>,
    values: BTreeMap<String, String>,
}

impl Remembered {
    pub(super) fn load(file: PathBuf) -> Self {
        let mut bytes = Vec::new();
        File::open(&file).and_then(|it| it.take(MAX_BYTES).read_to_end(&mut bytes)).ok();
        let mut lines = bytes.split(|&byte| byte == b'\n').map(str::from_utf8);
        let title = lines.next().and_then(Result::ok).unwrap_or_default();
        let values = match title.trim().strip_prefix(TITLE).and_then(|it| it.parse().ok()) {
            Some(VERSION) => lines.flatten().filter_map(|line| line.split_once('=')).collect(),
            // A later release's file is left for it.
            Some(version) if version > VERSION => return Self::default(),
            _ => Vec::new(),
        };
        let owned = |(flag, value): (&str, &str)| (flag.to_owned(), value.trim().to_owned());
        Self { file: Some(file), values: values.into_iter().map(owned).collect() }
    }

    pub(super) fn get(&self, flag: &str) -> Option<&str> {
        self.values.get(flag).map(String::as_str)
    }

    pub(super) fn name(&self) -> Option<Name> {
        self.get("name")?.parse().ok()
    }

    /// Stores each value, and forgets each flag that has none. A value is one line.
    pub(super) fn keep(&mut self, changes: Vec<(&str, Option<String>)>) {
        let before = self.values.clone();
        for (flag, value) in changes {
            match value {
                Some(value) => self.values.insert(flag.to_owned(), value),
                None => self.values.remove(flag),
            };
        }
        if let Some(file) = self.file.as_deref().filter(|_| self.values != before) {
            self.write(file).ok();
        }
    }

    fn write(&self, file: &Path) -> io::Result<()> {
        // On a first run this makes the folder that is to hold the player's key.
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(file.parent().unwrap_or(file))?;
        let lines = self.values.iter().map(|(flag, value)| format!("{flag}={value}\n"));
        let text = format!("{TITLE}{VERSION}\n{}", lines.collect::<String>());
        let draft = file.with_extension(std::process::id().to_string());
        let written = fs::write(&draft, text).and_then(|()| fs::rename(&draft, file));
        written.inspect_err(|_| drop(fs::remove_file(&draft)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The name that is read from `bytes`, and the file once a stack has been kept.
    fn after(bytes: &[u8]) -> (Option<String>, String) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("remembered");
        fs::write(&file, bytes).unwrap();
        let mut remembered = Remembered::load(file.clone());
        remembered.keep(vec![("stack", Some("50".to_owned())), ("ante", None)]);
        (remembered.get("name").map(str::to_owned), fs::read_to_string(file).unwrap())
    }

    #[test]
    fn version_one_is_read_and_a_damaged_line_costs_only_itself() {
        let kept = "nodealer remembered 1\nname=A=b\nstack=50\n".to_owned();
        let read = after(b"nodealer remembered 1\r\nante=1\r\ngame=\xff\r\njunk\r\nname=A=b\r\n");
        assert_eq!(read, (Some("A=b".to_owned()), kept));
    }

    #[test]
    fn a_damaged_file_is_replaced_and_a_later_one_is_left_alone() {
        for damaged in [&b""[..], b"\xff\0\nname=Ada\n", b"nodealer rememb"] {
            assert_eq!(after(damaged), (None, "nodealer remembered 1\nstack=50\n".to_owned()));
        }
        let later = "nodealer remembered 2\nname=Ada\n";
        assert_eq!(after(later.as_bytes()), (None, later.to_owned()));
    }
}

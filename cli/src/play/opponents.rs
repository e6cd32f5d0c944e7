//! The keys that we have played: a title line, then a key and a name for each match.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use nodealer_poker::SeatId;
use nodealer_table::{TableStart, printable};

use crate::output;

/// Ends in the format version.
const TITLE: &str = "nodealer opponents 1";

/// Records the opponent in `seat`, and says what earlier matches tell about them.
pub(super) fn recognise(
    file: &Path,
    start: &TableStart,
    seat: SeatId,
) -> io::Result<Option<String>> {
    let (key, name) = (start.keys[seat].to_string(), start.names[seat].to_string());
    let known = match fs::read(file) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
        bytes => String::from_utf8_lossy(&bytes?).into_owned(),
    };
    if known.lines().next().is_some_and(|title| title != TITLE) {
        return Err(io::Error::other("it is damaged, or from a newer nodealer"));
    }
    let lead = match known.chars().last() {
        None => format!("{TITLE}\n"),
        Some('\n') => String::new(),
        Some(_) => "\n".to_owned(),
    };
    OpenOptions::new()
        .append(true)
        .create(true)
        .open(file)?
        .write_all(format!("{lead}{key} {name}\n").as_bytes())?;
    Ok(remark(&known, &key, &name))
}

fn remark(known: &str, key: &str, name: &str) -> Option<String> {
    let matches = || known.lines().skip(1).filter_map(|line| line.split_once(' '));
    let names: Vec<_> =
        matches().filter(|(known, _)| *known == key).map(|(_, name)| name).collect();
    let times = output::count(names.len() as u64, "time");
    let (key, is_chosen) =
        (&key[..8], !matches!(name, "host" | "guest") && !name.ends_with(" bot"));
    match names.last() {
        Some(&last) if last == name => {
            Some(format!("You have played {name}'s key ({key}) {times} before."))
        }
        Some(last) => Some(format!(
            "You have played {name}'s key ({key}) {times} before, last as {}.",
            printable(last)
        )),
        None if is_chosen && matches().any(|(_, known)| known == name) => {
            Some(format!("This key ({key}) is new, though you have played someone named {name}."))
        }
        None => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_1_file_tells_keys_from_names() {
        let known = "nodealer opponents 1\naaaaaaaa01 Ada L\nbbbbbbbb02 guest\naaaaaaaa01 Ada\n";
        let remark = |key, name| remark(known, key, name).unwrap_or_default();
        assert_eq!(
            remark("aaaaaaaa01", "Ada"),
            "You have played Ada's key (aaaaaaaa) 2 times before."
        );
        assert_eq!(
            remark("bbbbbbbb02", "Bo"),
            "You have played Bo's key (bbbbbbbb) 1 time before, last as guest."
        );
        assert!(remark("aaaaaaaa03", "Ada").contains("is new"));
        assert_eq!(remark("cccccccc03", "guest"), "");
    }
}

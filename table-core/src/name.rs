//! Players' names.

use std::fmt;
use std::str::FromStr;

use nodealer_poker::{is_noncharacter, printable};
use serde::{Deserialize, Serialize};

const MAX_NAME_CHARS: usize = 32;

/// A player's name: short, not empty, and [`printable`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(String);

/// A name was empty or too long.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a name must have from 1 to {MAX_NAME_CHARS} printable characters")]
#[non_exhaustive]
pub struct NameError;

impl FromStr for Name {
    type Err = NameError;

    fn from_str(text: &str) -> Result<Self, NameError> {
        printable(text).try_into()
    }
}

impl TryFrom<String> for Name {
    type Error = NameError;

    /// Keeps noncharacters, which version 1 allowed in the names that it signed and saved. A resumed
    /// match must give those bytes again, so they are only hidden when the name is shown.
    fn try_from(text: String) -> Result<Self, NameError> {
        let kept = text.chars().filter_map(|c| match c {
            _ if c.is_whitespace() => Some(' '),
            _ if is_noncharacter(c) => Some(c),
            _ => printable(c.encode_utf8(&mut [0; 4])).chars().next(),
        });
        let name = kept.collect::<String>().trim().to_owned();
        match name.chars().count() {
            1..=MAX_NAME_CHARS => Ok(Self(name)),
            _ => Err(NameError),
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.replace(is_noncharacter, "\u{FFFD}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_name_keeps_its_signed_bytes_and_a_new_one_has_no_noncharacter() {
        for (stored, shown) in [("\"A \u{FFFF}\"", "A \u{FFFD}"), ("\"\u{FDD0}\"", "\u{FFFD}")] {
            let name: Name = serde_json::from_str(stored).unwrap();
            assert_eq!(serde_json::to_string(&name).unwrap(), stored);
            assert_eq!(name.to_string(), shown);
        }
        assert_eq!("A \u{FFFF}".parse::<Name>(), "A".parse());
    }
}

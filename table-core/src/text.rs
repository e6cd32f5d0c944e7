//! Text from the other player, made safe to show.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use unicode_general_category::{GeneralCategory, get_general_category};

const MAX_NAME_CHARS: usize = 32;

/// Removes all that could move the cursor, break the line or reorder the text around it.
///
/// ```
/// assert_eq!(nodealer_table_core::printable("good\n\u{1b}[2J\u{202e}luck"), "good [2Jluck");
/// ```
pub fn printable(text: &str) -> String {
    let kept = text.chars().filter_map(|c| match get_general_category(c) {
        _ if c.is_whitespace() => Some(' '),
        GeneralCategory::Control | GeneralCategory::Format => None,
        _ => Some(c),
    });
    kept.collect::<String>().trim().to_owned()
}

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
        let name = printable(text);
        match name.chars().count() {
            1..=MAX_NAME_CHARS => Ok(Self(name)),
            _ => Err(NameError),
        }
    }
}

impl TryFrom<String> for Name {
    type Error = NameError;

    fn try_from(text: String) -> Result<Self, NameError> {
        text.parse()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

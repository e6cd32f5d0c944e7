//! Writing to stdout and stderr, and the phrases that commands share. Unlike `println!`, nothing
//! here panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

pub(crate) use nodealer_analysis::words::{count, sentence};
use nodealer_poker::{Game, printable};
use rust_decimal::Decimal;
use serde::Serialize;

/// Writes data to stdout, at once.
pub(crate) fn text(text: impl Display) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.to_string().as_bytes())?;
    out.flush()
}

pub(crate) fn line(line: impl Display) -> io::Result<()> {
    text(format_args!("{line}\n"))
}

/// Writes progress or an error to stderr. If that fails there is nowhere left to say so.
pub(crate) fn note(note: impl Display) {
    writeln!(io::stderr(), "{note}").ok();
}

pub(crate) fn json(value: &impl Serialize) -> io::Result<()> {
    line(escape_unprintable(serde_json::to_string(value)?))
}

/// The same JSON, safe to show. `serde_json` escapes only the controls below a space.
pub(crate) fn escape_unprintable(json: String) -> String {
    if json.bytes().all(|byte| byte < 0x7F) {
        return json;
    }
    let mut escaped = String::new();
    for c in json.chars() {
        if c == ' ' || !printable(c.encode_utf8(&mut [0; 4])).is_empty() {
            escaped.push(c);
        } else {
            escaped.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    escaped
}

/// A file's name, safe to show.
pub(crate) fn path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The start of a match's id, safe to show.
pub(crate) fn short_id(id: &str) -> String {
    printable(id).chars().take(8).collect()
}

/// "+24", "-0.50", "0".
pub(crate) fn signed(net: Decimal) -> String {
    if net > Decimal::ZERO { format!("+{net}") } else { net.to_string() }
}

/// "a", "a and b", "a, b and c".
pub(crate) fn join_with_and(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

pub(crate) fn game_title(game: Game) -> &'static str {
    game.spec().full_title
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::failure::Failure;

    const HOSTILE: &str = "é \u{1b}\u{7f}\u{9b}\u{202e}\u{10ffff}!";

    #[test]
    fn json_keeps_its_value_and_holds_nothing_unprintable() {
        let json = escape_unprintable(serde_json::to_string(HOSTILE).unwrap());
        assert_eq!(printable(&json), json);
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), HOSTILE);
    }

    #[test]
    fn a_failure_cleans_both_the_files_name_and_the_cause() {
        let failure = Failure::file("read", Path::new(HOSTILE), format!("{HOSTILE}\nTry again"));
        assert_eq!(failure.to_string(), "Cannot read é !: é !\nTry again.");
    }
}

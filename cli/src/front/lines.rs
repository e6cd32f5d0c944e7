//! Reads lines on a thread of their own, so that waiting for a player never blocks the match.

use std::io::{BufRead, BufReader, Read};
use std::thread;

use nodealer_table::Command;
use tokio::sync::mpsc;

use crate::stop;

/// Not counting the line's ending.
const MAX_LINE_BYTES: u64 = 8192;

pub(crate) enum InputLine {
    Text(String),
    TooLong,
}

/// The channel closes when the source ends or fails.
pub(crate) fn read(source: impl Read + Send + 'static) -> mpsc::Receiver<InputLine> {
    let (sender, lines) = mpsc::channel(1);
    thread::spawn(move || {
        let mut source = BufReader::new(source);
        while let Some(line) = next_line(&mut source) {
            if sender.blocking_send(line).is_err() {
                break;
            }
        }
    });
    lines
}

/// What the end of a player's lines means: that they leave, unless their terminal has closed.
pub(super) fn at_end() -> Command {
    if stop::is_under_way() { Command::Suspend } else { Command::Quit }
}

fn next_line(source: &mut impl BufRead) -> Option<InputLine> {
    let mut bytes = Vec::new();
    let length = source.take(MAX_LINE_BYTES + 2).read_until(b'\n', &mut bytes).ok()?;
    let line = bytes.strip_suffix(b"\n").unwrap_or(&bytes);
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    if line.len() as u64 > MAX_LINE_BYTES {
        if !bytes.ends_with(b"\n") {
            source.skip_until(b'\n').ok()?;
        }
        return Some(InputLine::TooLong);
    }
    let text = String::from_utf8_lossy(line);
    (length > 0).then(|| InputLine::Text(text.trim_start_matches('\u{feff}').trim().to_owned()))
}

impl InputLine {
    /// The text, or a hint if there was too much of it.
    pub(crate) fn text(&self) -> Result<&str, String> {
        match self {
            InputLine::Text(text) => Ok(text),
            InputLine::TooLong => Err(format!("a line may have {MAX_LINE_BYTES} bytes at most")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_may_have_8192_bytes_and_a_longer_one_costs_only_itself() {
        for ending in ["\n", "\r\n"] {
            let lengths = [8191, 8192, 8193, 1, 8194, 2, 20_000, 8192];
            let text = lengths.map(|length| "x".repeat(length)).join(ending);
            let mut source = text.as_bytes();
            for length in lengths {
                let read = next_line(&mut source).unwrap().text().ok().map(str::len);
                assert_eq!(read, (length <= 8192).then_some(length));
            }
            assert!(next_line(&mut source).is_none());
        }
    }
}

//! Writing to stdout and stderr. Unlike `println!`, nothing here panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, Write};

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

pub(crate) fn json(value: &impl Serialize) -> io::Result<()> {
    line(serde_json::to_string(value)?)
}

/// Writes progress or an error to stderr. If that fails there is nowhere left to say so.
pub(crate) fn note(note: impl Display) {
    writeln!(io::stderr(), "{note}").ok();
}

/// Gives a library's message a capital and a full stop, unless it has them.
pub(crate) fn sentence(message: impl Display) -> String {
    let mut text = message.to_string();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    if !text.ends_with(['.', '?']) {
        text.push('.');
    }
    text
}

/// "1 hand", "2 hands".
pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub(crate) fn game_title(game: nodealer_poker::Game) -> &'static str {
    match game {
        nodealer_poker::Game::Draw => "five-card draw",
        nodealer_poker::Game::Holdem => "Texas hold'em",
        _ => game.name(),
    }
}

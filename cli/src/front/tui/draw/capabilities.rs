//! Whether the terminal has colour and Unicode, and the fallbacks if it does not.

use std::env;

use ratatui::buffer::Buffer;
use ratatui::style::Color;

#[derive(Clone, Copy)]
pub(crate) struct Capabilities {
    pub(crate) colour: bool,
    pub(crate) unicode: bool,
}

impl Capabilities {
    pub(crate) fn detect(ascii: bool) -> Self {
        Self::from_environment(ascii, |name| env::var(name).ok())
    }

    pub(crate) fn from_environment(ascii: bool, var: impl Fn(&str) -> Option<String>) -> Self {
        let set = |name: &str| var(name).filter(|value| !value.is_empty());
        let term = set("TERM").unwrap_or_default();
        // Windows has no locale variables, and its console takes Unicode.
        let utf8 = ["LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .find_map(set)
            .map_or(cfg!(windows), |locale| {
                locale.to_ascii_lowercase().replace('-', "").contains("utf8")
            });
        Self { colour: set("NO_COLOR").is_none(), unicode: utf8 && !ascii && term != "linux" }
    }

    pub(super) fn apply(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if !self.colour {
                cell.set_fg(Color::Reset).set_bg(Color::Reset);
            }
            if !self.unicode && !cell.symbol().is_ascii() {
                cell.set_char(cell.symbol().chars().next().map_or(' ', to_ascii));
            }
        }
    }
}

fn to_ascii(symbol: char) -> char {
    match symbol {
        '♣' => 'c',
        '♦' => 'd',
        '♥' => 'h',
        '♠' => 's',
        '╭' | '╮' | '╰' | '╯' => '+',
        '─' | '·' => '-',
        '│' => '|',
        '━' => '=',
        '░' => '#',
        '●' => 'o',
        '▸' | '→' => '>',
        '←' => '<',
        '↑' => '^',
        '↓' => 'v',
        '…' => '~',
        _ if symbol.is_ascii() => symbol,
        _ => '?',
    }
}

//! Colours, and the fallbacks for terminals without colour or Unicode.

use std::env;

use ratatui::buffer::Buffer;
use ratatui::style::Color;

// Colours come from the fixed part of the 256, which no theme changes. Those that are used on the
// terminal's own background are mid-tones, legible on dark and on light.
pub(super) const FELT: Color = Color::Indexed(22);
pub(super) const FELT_MARKING: Color = Color::Indexed(71);
pub(super) const WHITE: Color = Color::Indexed(231);
pub(super) const BLACK: Color = Color::Indexed(16);
pub(super) const GOLD: Color = Color::Indexed(220);
pub(super) const GREY: Color = Color::Indexed(244);
pub(super) const PALE: Color = Color::Indexed(250);
pub(super) const SLATE: Color = Color::Indexed(238);
pub(super) const SHADE: Color = Color::Indexed(235);
pub(super) const RED: Color = Color::Indexed(160);
pub(super) const BLUE: Color = Color::Indexed(27);
pub(super) const GREEN: Color = Color::Indexed(28);
pub(super) const AMBER: Color = Color::Indexed(172);
pub(super) const TEAL: Color = Color::Indexed(31);
pub(super) const CARD_BACK: Color = Color::Indexed(88);

#[derive(Clone, Copy)]
pub(in crate::front::tui) struct Look {
    pub(in crate::front::tui) colour: bool,
    pub(in crate::front::tui) unicode: bool,
}

impl Look {
    pub(in crate::front::tui) fn detect(ascii: bool) -> Self {
        Self::from_environment(ascii, |name| env::var(name).ok())
    }

    pub(in crate::front::tui) fn from_environment(
        ascii: bool,
        var: impl Fn(&str) -> Option<String>,
    ) -> Self {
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

//! Fitting text to a width.

use std::path::{Path, is_separator};

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use textwrap::core::display_width;

use super::colours::AMBER;
use crate::front::tui::editor::Editor;
use crate::output;

pub(super) fn wrapped(text: &str, width: u16) -> impl Iterator<Item = Line<'static>> {
    textwrap::wrap(text, usize::from(width)).into_iter().map(|line| Line::raw(line.into_owned()))
}

/// `text` cut only where a row is full, so that the rows join up to it again.
pub(super) fn unbroken(text: &str, width: u16) -> Vec<Line<'static>> {
    let word = textwrap::core::Word::from(text);
    word.break_apart(width.into()).map(|part| Line::raw(part.word.to_owned())).collect()
}

/// The start of `text`, in at most `width` columns.
pub(super) fn truncated(text: &str, width: usize) -> String {
    let mut kept = text.to_owned();
    while display_width(text) > width && display_width(&kept) >= width && kept.pop().is_some() {}
    if kept.len() < text.len() { kept + "…" } else { kept }
}

/// The end of `path` that fits in `width` columns, cut only between its parts.
pub(super) fn path_tail(path: &Path, width: usize) -> Option<String> {
    let whole = output::path(path);
    let tails = whole.match_indices(is_separator).map(|(at, _)| format!("…{}", &whole[at..]));
    [whole.clone()].into_iter().chain(tails).find(|tail| display_width(tail) <= width)
}

/// `text` in just `width` columns.
pub(super) fn padded(text: &str, width: usize) -> String {
    let text = truncated(text, width);
    let padding = " ".repeat(width.saturating_sub(display_width(&text)));
    text + &padding
}

/// What is being typed, scrolled so that its cursor is within `width` columns.
pub(super) fn typing(editor: &Editor, width: usize) -> [Span<'static>; 3] {
    let (before, rest) = editor.halves();
    let rest = Span::raw(rest);
    let under = rest.styled_graphemes(Style::new()).next().map_or("", |grapheme| grapheme.symbol);
    let after = rest.content.strip_prefix(under).unwrap_or_default();
    let cursor = if under.is_empty() { "_".fg(AMBER).bold() } else { under.to_owned().reversed() };
    let room = width.saturating_sub(cursor.width());
    let tails = before.char_indices().rev().map(|(at, _)| &before[at..]);
    let tail = tails.take_while(|tail| display_width(tail) <= room).last().unwrap_or_default();
    [Span::raw(tail.to_owned()), cursor, Span::raw(after.to_owned())]
}

//! The pieces that every screen is made of.

use std::path::{Path, is_separator};
use std::time::Instant;

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, BorderType, Padding, Widget};
use textwrap::core::display_width;

use super::look::{AMBER, GREY};
use crate::front::tui::app::Targets;
use crate::front::tui::editor::Editor;
use crate::output;

/// A key, and what it does.
pub(super) struct Button(Trigger, String);

enum Trigger {
    Key(KeyCode),
    Hint(&'static str),
}

pub(super) fn letter(key: char, label: impl Into<String>) -> Button {
    Button(Trigger::Key(KeyCode::Char(key)), label.into())
}

pub(super) fn arrow(key: KeyCode, label: impl Into<String>) -> Button {
    Button(Trigger::Key(key), label.into())
}

pub(super) fn enter(label: impl Into<String>) -> Button {
    Button(Trigger::Key(KeyCode::Enter), label.into())
}

pub(super) fn escape(label: impl Into<String>) -> Button {
    Button(Trigger::Key(KeyCode::Esc), label.into())
}

/// Text among the buttons, with the keys that it speaks of, if any. A click on it does nothing.
pub(super) fn hint(keys: &'static str, text: impl Into<String>) -> Button {
    Button(Trigger::Hint(keys), text.into())
}

pub(super) fn bell(on: bool) -> Button {
    letter('o', if on { "bell on" } else { "bell off" })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weight {
    Main,
    Minor,
}

impl Button {
    pub(super) fn line(&self, weight: Weight) -> Line<'static> {
        let name = match self.0 {
            Trigger::Key(KeyCode::Char(letter)) => letter.to_string(),
            Trigger::Key(KeyCode::Enter) => "Enter".to_owned(),
            Trigger::Key(KeyCode::Right) => "→".to_owned(),
            Trigger::Key(KeyCode::Up) => "↑".to_owned(),
            Trigger::Key(KeyCode::Down) => "↓".to_owned(),
            Trigger::Key(_) => "Esc".to_owned(),
            Trigger::Hint(keys) => keys.to_owned(),
        };
        let label = &self.1;
        match weight {
            _ if name.is_empty() => label.clone().fg(GREY).into(),
            Weight::Main => format!("[{name}]").fg(AMBER).bold() + format!(" {label}").bold(),
            Weight::Minor => name.fg(AMBER).bold() + Span::raw(format!(" {label}")),
        }
    }
}

pub(super) struct Canvas<'a> {
    pub(super) buffer: &'a mut Buffer,
    pub(super) targets: Targets,
    pub(super) now: Instant,
}

impl Canvas<'_> {
    pub(super) fn put(&mut self, area: Rect, widget: impl Widget) {
        widget.render(area, self.buffer);
    }

    /// Puts `lines` halfway down `area`.
    pub(super) fn middle(&mut self, area: Rect, lines: Vec<Line>) {
        let area = area.centered_vertically(Constraint::Length(lines.len() as u16));
        self.put(area, Text::from(lines));
    }

    /// Draws a titled frame, and returns the room inside it.
    pub(super) fn panel<'t>(&mut self, area: Rect, title: impl Into<Line<'t>>) -> Rect {
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(GREY)
            .title_style(Style::reset().bold())
            .title(title)
            .padding(Padding::horizontal(1));
        let inner = block.inner(area);
        self.put(area, block);
        inner
    }

    /// A row of buttons, as many as fit.
    pub(super) fn buttons(
        &mut self,
        row: Rect,
        weight: Weight,
        buttons: impl IntoIterator<Item = Button>,
    ) {
        let mut x = row.x;
        for button in buttons {
            let line = button.line(weight);
            if x > row.x && line.width() > usize::from(row.right() - x) {
                continue;
            }
            let area = Rect { x, width: line.width() as u16, ..row }.intersection(row);
            self.put(area, &line);
            if let Trigger::Key(key) = button.0 {
                self.targets.push((area, key));
            }
            x = area
                .right()
                .saturating_add(if weight == Weight::Main { 3 } else { 2 })
                .min(row.right());
        }
    }

    /// Minutes and seconds, rounded up so that 0:00 means that the time is over.
    pub(super) fn clock(&self, until: Instant) -> String {
        let seconds = self.seconds_left(until);
        format!("{}:{:02}", seconds / 60, seconds % 60)
    }

    pub(super) fn seconds_left(&self, until: Instant) -> u64 {
        until.saturating_duration_since(self.now).as_secs_f64().ceil() as u64
    }
}

/// The `index`th row of `area`.
pub(super) fn row(area: Rect, index: u16) -> Rect {
    Rect { y: area.y + index, height: 1, ..area }.intersection(area)
}

pub(super) fn wrapped(text: &str, width: u16) -> impl Iterator<Item = Line<'static>> {
    textwrap::wrap(text, usize::from(width)).into_iter().map(|line| Line::raw(line.into_owned()))
}

/// `text` cut only where a row is full, so that the rows join up to it again.
pub(super) fn unbroken(text: &str, width: u16) -> Vec<Line<'static>> {
    let word = textwrap::core::Word::from(text);
    word.break_apart(width.into()).map(|part| Line::raw(part.word.to_owned())).collect()
}

/// The start of `text`, in at most `width` columns.
pub(super) fn head(text: &str, width: usize) -> String {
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
    let text = head(text, width);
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

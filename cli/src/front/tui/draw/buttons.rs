//! The keys that a prompt offers, each of which can also be clicked.

use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::canvas::Canvas;
use super::colours::{AMBER, GREY};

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

pub(super) fn bell_key(on: bool) -> Button {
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

impl Canvas<'_> {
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
}

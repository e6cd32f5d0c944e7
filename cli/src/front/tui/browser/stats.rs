//! The text of `nodealer stats`, with keys for its filters.

use std::cell::Cell;
use std::path::Path;

use crossterm::event::KeyCode;

use super::moved;
use crate::commands::histories::filter::Filter;
use crate::commands::histories::stats;

/// Each with its value of `--since`.
const PERIODS: [(&str, Option<&str>); 4] = [
    ("all time", None),
    ("last 30 days", Some("30d")),
    ("last 7 days", Some("7d")),
    ("today", Some("today")),
];

#[derive(Default)]
pub(crate) struct Stats {
    /// `None` until it is read for the present filters.
    pub(crate) text: Option<String>,
    pub(crate) no_practice: bool,
    /// The first line in view. Only drawing knows how far it can go.
    pub(crate) top: Cell<usize>,
    period: usize,
}

impl Stats {
    pub(crate) fn period(&self) -> &'static str {
        PERIODS[self.period].0
    }

    pub(super) fn read(&mut self, folder: &Path) {
        self.text.get_or_insert_with(|| {
            let since = PERIODS[self.period].1.and_then(|since| since.parse().ok());
            stats::text_for(folder, &Filter::new(since, self.no_practice))
        });
    }

    pub(super) fn key(&mut self, key: KeyCode) {
        match key {
            KeyCode::Char('p') => self.no_practice = !self.no_practice,
            KeyCode::Char('d') => self.period = (self.period + 1) % PERIODS.len(),
            _ => {
                let lines = self.text.as_deref().unwrap_or_default().lines().count();
                return self.top.set(moved(self.top.get(), key, lines));
            }
        }
        self.text = None;
        self.top.set(0);
    }
}

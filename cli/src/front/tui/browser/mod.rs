//! The History and Stats screens, which browse saved hands.
//!
//! Keys only say what is wanted. The loop then has [`Browser::read`] fetch it from the disk.

mod history;
mod stats;
mod stepper;

use std::path::Path;
use std::time::Instant;

use crossterm::event::KeyCode;

pub(super) use history::{History, List};
pub(super) use stats::Stats;
pub(super) use stepper::Stepper;

/// The rows that PgUp and PgDn move by.
const PAGE: usize = 15;

pub(super) enum Browser {
    History(Box<History>),
    Stats(Stats),
}

impl Browser {
    /// Returns whether the screen stays open.
    pub(super) fn key(&mut self, key: KeyCode, at: Instant) -> bool {
        let is_back = matches!(key, KeyCode::Esc | KeyCode::Char('q'));
        match self {
            Self::History(history) if is_back => return history.back(),
            Self::Stats(_) if is_back => return false,
            Self::History(history) => history.key(key, at),
            Self::Stats(stats) => stats.key(key),
        }
        true
    }

    /// Reads whatever the screen lacks from the histories in `folder`.
    pub(super) fn read(&mut self, folder: &Path) {
        match self {
            Self::History(history) => history.read(folder),
            Self::Stats(stats) => stats.read(folder),
        }
    }
}

/// Where `key` moves from row `at`, among rows up to `last`.
fn moved(at: usize, key: KeyCode, last: usize) -> usize {
    let to = match key {
        KeyCode::Up => at.saturating_sub(1),
        KeyCode::Down => at + 1,
        KeyCode::PageUp => at.saturating_sub(PAGE),
        KeyCode::PageDown => at + PAGE,
        KeyCode::Home => 0,
        KeyCode::End => last,
        _ => at,
    };
    to.min(last)
}

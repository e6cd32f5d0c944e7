//! From the list of matches to a match's hands, and from there to one hand.

use std::path::{Path, PathBuf};
use std::time::Instant;

use crossterm::event::KeyCode;

use super::{Stepper, moved};
use crate::commands::histories::listing::{self, ListedHand, Overview};

/// More rows than a list can show. Only the matches this near to the chosen one are read.
const NEAR: usize = 40;

pub(crate) struct List<T> {
    pub(crate) rows: Vec<T>,
    pub(crate) chosen: usize,
}

impl<T> List<T> {
    fn new(rows: Vec<T>) -> Self {
        Self { rows, chosen: 0 }
    }

    pub(crate) fn current(&self) -> Option<&T> {
        self.rows.get(self.chosen)
    }

    fn key(&mut self, key: KeyCode) {
        self.chosen = moved(self.chosen, key, self.rows.len().saturating_sub(1));
    }
}

#[derive(Default)]
pub(crate) struct History {
    pub(crate) matches: Option<List<(PathBuf, Option<Overview>)>>,
    /// Those of the chosen match, once it is opened.
    pub(crate) hands: Option<List<ListedHand>>,
    /// The chosen hand, once it is opened, or why it cannot be shown.
    pub(crate) stepper: Option<Result<Stepper, String>>,
    wants_hands: bool,
}

impl History {
    pub(super) fn read(&mut self, folder: &Path) {
        let unread = || listing::paths(folder).into_iter().map(|path| (path, None)).collect();
        let matches = self.matches.get_or_insert_with(|| List::new(unread()));
        let near = matches.rows.iter_mut().take(matches.chosen + NEAR);
        for (path, overview) in near.skip(matches.chosen.saturating_sub(NEAR)) {
            overview.get_or_insert_with(|| listing::overview(path));
        }
        if std::mem::take(&mut self.wants_hands) {
            self.hands = matches.current().map(|(path, _)| List::new(listing::hands(path)));
        }
    }

    /// Closes the hand, or else the match. Returns whether either was open.
    pub(super) fn back(&mut self) -> bool {
        self.stepper.take().is_some() || self.hands.take().is_some()
    }

    pub(super) fn key(&mut self, key: KeyCode, at: Instant) {
        let Some(hands) = &mut self.hands else {
            self.wants_hands = key == KeyCode::Enter;
            return self.matches.iter_mut().for_each(|matches| matches.key(key));
        };
        match (&mut self.stepper, key) {
            (None, KeyCode::Enter) => {}
            (None, _) => return hands.key(key),
            (Some(_), KeyCode::Up | KeyCode::Down) => {
                let before = hands.chosen;
                hands.key(key);
                if hands.chosen == before {
                    return;
                }
            }
            (Some(Ok(stepper)), _) => return stepper.key(key, at),
            (Some(Err(_)), _) => return,
        }
        self.stepper = hands.current().map(|listed| Stepper::new(listed, at));
    }
}

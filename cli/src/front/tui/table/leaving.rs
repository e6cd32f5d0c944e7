//! The question before leaving. At a table of two, the next hand waits for its answer.

use std::time::Instant;

use crossterm::event::KeyCode;
use nodealer_table::Command;

use super::decision::REACTION;
use super::{Focus, Intent, Table};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LeaveQuestion {
    AsAsked,
    /// Leaving costs more than when we asked. It takes another key, so that a late `y` does
    /// nothing, and a click must come after the time to react.
    Changed {
        /// If not, it changed because the connection came back.
        by_new_hand: bool,
        shown_at: Option<Instant>,
    },
}

impl Table {
    /// Whether leaving loses anything, so that we should ask first.
    pub(super) fn leaving_costs(&self) -> bool {
        let strands_others = self.view.is_hosting() && !self.view.others().is_empty();
        let has_stake =
            self.leaving_folds() || self.can_adjourn && (self.has_begun() || strands_others);
        has_stake && self.view.you().is_some()
    }

    pub(super) fn ask_to_leave(&mut self) -> Option<Command> {
        self.focus = Focus::ConfirmLeave(LeaveQuestion::AsAsked);
        // A break or an adjournment already holds the hand, and `Break` would replace it.
        // A ring table waits for nobody.
        self.break_is_for_question =
            self.intent == Intent::Play && !self.on_break() && !self.view.is_ring();
        self.break_is_for_question.then_some(Command::Break)
    }

    pub(super) fn change_question(&mut self, by_new_hand: bool) {
        if let Focus::ConfirmLeave(question) = &mut self.focus {
            *question = LeaveQuestion::Changed { by_new_hand, shown_at: None };
        }
    }

    pub(super) fn show_changed_question(&mut self, now: Instant) {
        if let Focus::ConfirmLeave(LeaveQuestion::Changed { shown_at, .. }) = &mut self.focus {
            shown_at.get_or_insert(now);
        }
    }

    pub(super) fn answer(
        &mut self,
        asked: LeaveQuestion,
        key: KeyCode,
        at: Instant,
    ) -> Option<Command> {
        match (key, asked) {
            (KeyCode::Char('y'), _) if self.offline.is_some() => self.adjourn(),
            (KeyCode::Char('y'), LeaveQuestion::AsAsked) => self.leave(),
            (KeyCode::Char('l'), LeaveQuestion::Changed { shown_at: Some(shown_at), .. })
                if at >= shown_at + REACTION =>
            {
                self.leave()
            }
            (KeyCode::Char('y' | 'l'), LeaveQuestion::Changed { .. }) => None,
            (KeyCode::Char('j'), _) if self.may_adjourn() => self.adjourn(),
            _ => {
                self.focus = Focus::Game;
                self.break_is_for_question.then(|| {
                    self.hand.paused = false;
                    Command::Next
                })
            }
        }
    }
}

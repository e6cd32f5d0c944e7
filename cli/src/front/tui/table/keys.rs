//! What each key does at the table.

use std::time::Instant;

use crossterm::event::KeyCode;
use nodealer_table::{Command, PostMatchCommand};
use tui_input::InputRequest;

use super::decision::Step;
use super::{Dialog, FAIRNESS_PAGES, Focus, HELP_PAGES, Intent, Summary, Table};
use crate::front::tui::cycle;
use crate::front::tui::editor::Editor;
use crate::front::tui::effect::Effect;
use crate::front::tui::guard::Consequence;

const SCROLL_LINES: usize = 4;
const MAX_CHAT_CHARS: usize = 300;

impl Table {
    pub(crate) fn key(&mut self, key: KeyCode, at: Instant, effects: &mut Vec<Effect>) {
        if !matches!(key, KeyCode::PageUp | KeyCode::PageDown) && self.ring_key(key, effects) {
            return;
        }
        let command = match (&mut self.focus, key) {
            (_, KeyCode::PageUp) => {
                return self.shown().scroll.update(|lines| lines + SCROLL_LINES);
            }
            (_, KeyCode::PageDown) => {
                return self.shown().scroll.update(|lines| lines.saturating_sub(SCROLL_LINES));
            }
            (Focus::Game, _) => self.game_key(key, at, effects),
            (Focus::Chat(text), KeyCode::Enter) => {
                let text = text.text();
                let said = (!text.trim().is_empty()).then(|| Command::Chat(text.to_owned()));
                self.focus = Focus::Game;
                self.scroll.set(0);
                if said.is_some()
                    && self.ended.as_ref().is_some_and(|summary| !summary.has_company())
                {
                    return self.note("Nobody else is here to read that.".to_owned());
                }
                said
            }
            (Focus::Chat(_), key) if key != KeyCode::Esc => return,
            (&mut Focus::Cash(dialog), _) => self.dialog_key(dialog, key),
            (&mut Focus::ConfirmLeave(asked), _) => self.answer(asked, key, at),
            (Focus::Help { page }, KeyCode::Right | KeyCode::Tab | KeyCode::Char(' ')) => {
                return *page = cycle::index(*page, 1, HELP_PAGES.len());
            }
            (Focus::Help { page }, KeyCode::Left | KeyCode::BackTab) => {
                return *page = cycle::index(*page, -1, HELP_PAGES.len());
            }
            (Focus::Fairness { page }, KeyCode::Left | KeyCode::Right | KeyCode::Tab)
                if self.view.is_ring() =>
            {
                return *page = cycle::index(*page, 1, FAIRNESS_PAGES.len());
            }
            // Any other key closes what is open, and does nothing else.
            _ => return self.focus = Focus::Game,
        };
        effects.extend(command.map(Effect::Send));
    }

    /// Pasted text goes only to the chat line. Taken as keys, it could fold a hand.
    pub(crate) fn paste(&mut self, pasted: &str) {
        if let Focus::Chat(text) = &mut self.focus {
            text.paste(pasted);
        }
    }

    /// Returns whether the chat line is open to take the request.
    pub(crate) fn edit(&mut self, request: InputRequest) -> bool {
        let Focus::Chat(text) = &mut self.focus else { return false };
        text.edit(request);
        true
    }

    pub(crate) fn consequence(&self, key: KeyCode) -> Consequence {
        let Some(key) = key.as_char() else { return Consequence::Undoable };
        match (&self.focus, key) {
            _ if let Some(consequence) = self.ring_consequence(key) => consequence,
            (Focus::ConfirmLeave(_), 'y' | 'l' | 'j') => Consequence::Final,
            (Focus::Cash(Dialog::Answer(_)), 'y' | 'n' | 'w') => Consequence::Final,
            (Focus::Game, 't' | '?' | 'i' | 'l') => Consequence::Undoable,
            (Focus::Game, '+' | 'g') if self.view.start().settings.is_cash() => {
                Consequence::Undoable
            }
            // Taking a choice back must not wait, since our turn may come meanwhile.
            (Focus::Game, _)
                if self
                    .hand
                    .early
                    .chosen
                    .is_some_and(|it| self.early_choice_of(key) == Some(it)) =>
            {
                Consequence::Undoable
            }
            (Focus::Game, ' ') if self.hand.paused => Consequence::Final,
            (Focus::Game, _) => match self.decision.as_ref().map(|open| open.consequence(key)) {
                Some(known @ (Consequence::Undoable | Consequence::Final)) => known,
                // A move that is not on offer is a slip. `Nothing` would mark it as text, and so
                // block the next key.
                _ if "fkcrsqjzo".contains(key) => Consequence::Final,
                _ => Consequence::Nothing,
            },
            _ => Consequence::Undoable,
        }
    }

    /// Takes back what keys began before they turned out to be text.
    pub(crate) fn undo_keys(&mut self) {
        if matches!(
            self.focus,
            Focus::Help { .. }
                | Focus::Fairness { .. }
                | Focus::Players
                | Focus::Confirm(_)
                | Focus::Cash(_)
                | Focus::LastHand
        ) {
            self.focus = Focus::Game;
        }
        self.hand.early.chosen = None;
        if let Some(decision) = &mut self.decision {
            decision.step = Step::Choosing;
        }
    }

    fn game_key(
        &mut self,
        key: KeyCode,
        at: Instant,
        effects: &mut Vec<Effect>,
    ) -> Option<Command> {
        let may_chat =
            self.ended.as_ref().map_or(self.intent != Intent::Leave, Summary::has_company);
        let is_cash = self.view.start().settings.is_cash() && self.view.you().is_some();
        match key {
            KeyCode::Char('?') | KeyCode::F(1) => self.focus = Focus::Help { page: 0 },
            KeyCode::Char('i') => self.focus = Focus::Fairness { page: 0 },
            KeyCode::End => self.scroll.set(0),
            KeyCode::Char('l') if self.has_last_hand() => self.open_last_hand(),
            KeyCode::Char('t') if may_chat && self.view.you().is_some() => {
                self.focus = Focus::Chat(Editor::new(MAX_CHAT_CHARS))
            }
            KeyCode::Char('r') if self.may_ask_for_rematch() => self.ask_for_rematch(effects),
            KeyCode::Char('s') if self.rematch_to_start().is_some() => {
                effects.push(Effect::PostMatch(PostMatchCommand::Start))
            }
            _ if self.ended.is_some() || self.intent == Intent::Leave => {}
            KeyCode::Char('+') if is_cash => self.open_purchase(),
            KeyCode::Char('g') if let Some(dialog) = self.stakes_dialog() => {
                self.focus = Focus::Cash(dialog)
            }
            KeyCode::Char('q' | 'j') if self.offline.is_some() => return self.adjourn(),
            KeyCode::Char('q') if self.leaving_costs() => return self.ask_to_leave(),
            KeyCode::Char('j') if self.intent == Intent::Adjourn => {
                self.intent = Intent::Play;
                self.hand.breaks.remove(self.you());
                self.note("You will play on.".to_owned());
                return Some(if self.ring.wants_out { Command::SitOut } else { Command::Next });
            }
            KeyCode::Char('j') if self.may_adjourn() => return self.adjourn(),
            KeyCode::Char('q') => return self.leave(),
            KeyCode::Char('z') | KeyCode::Enter if self.on_break() => return self.move_on(),
            KeyCode::Char('z') if self.intent == Intent::Break => {
                (self.intent, self.is_idle) = (Intent::Play, false);
                return Some(Command::Next);
            }
            KeyCode::Char('z') => {
                (self.intent, self.break_is_for_question) = (Intent::Break, false);
                return Some(Command::Break);
            }
            KeyCode::Char('s') if self.hand.may_reveal => {
                self.hand.may_reveal = false;
                return Some(Command::Reveal);
            }
            KeyCode::Enter | KeyCode::Char(' ') if self.hand.paused => return self.move_on(),
            _ if self.decision.is_none() => self.choose_early(key, at),
            _ => {
                let action = self.decision.as_mut()?.key(key, at)?;
                let answered = self.decision.take()?;
                self.acting = None;
                self.scroll.set(0);
                return Some(Command::Act { id: Some(answered.id), action });
            }
        }
        None
    }

    fn move_on(&mut self) -> Option<Command> {
        self.hand.paused = false;
        if self.hand.breaks.remove(self.you()).is_some() {
            self.is_idle = false;
        }
        self.pacing.hurry();
        // `Next` would also cancel a break, an adjournment or sitting out.
        let plays_on = self.intent == Intent::Play && !self.ring.wants_out;
        (plays_on && !self.pacing.holds_next_hand()).then_some(Command::Next)
    }

    pub(super) fn adjourn(&mut self) -> Option<Command> {
        if self.intent != Intent::Adjourn && self.offline.is_none() {
            let verb = if self.view.is_ring() && !self.view.is_hosting() {
                "step away"
            } else {
                "adjourn"
            };
            self.note(format!("You will {verb} once any hand in play is over."));
        }
        (self.focus, self.intent) = (Focus::Game, Intent::Adjourn);
        self.break_is_for_question = false;
        Some(Command::Adjourn)
    }

    pub(super) fn leave(&mut self) -> Option<Command> {
        // `Quit` would fold if the connection came back first.
        if self.offline.is_some() {
            return self.adjourn();
        }
        (self.focus, self.intent) = (Focus::Game, Intent::Leave);
        self.pacing.hurry();
        Some(Command::Quit)
    }
}

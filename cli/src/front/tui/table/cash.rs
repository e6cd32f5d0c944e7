//! What only a cash table has: buying chips, and proposing or answering other stakes.
//!
//! A dialog stays open when our turn comes, so that the digits typed for it cannot become a bet.

use std::ops::RangeInclusive;

use crossterm::event::KeyCode;
use nodealer_poker::{Betting, Chips, Game, Stakes};
use nodealer_table::{Command, TableEvent};

use super::amount::AmountInput;
use super::{Focus, Table};
use crate::front::tui::cycle;
use crate::front::tui::effect::Effect;
use crate::output::sentence;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialog {
    Buy(AmountInput),
    Propose(Proposal),
    /// A guest agrees to these or declines, and the host may withdraw them.
    Answer(Stakes),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Proposal {
    game: Game,
    betting: Betting,
    /// The blinds and the ante.
    pub(crate) amounts: [AmountInput; 3],
    /// What is being edited: 0 is the game, 1 the betting, and the rest are the amounts.
    pub(crate) part: usize,
}

impl Proposal {
    const PARTS: usize = 5;

    fn new(Stakes { game, betting, blinds: [small, big], ante, .. }: Stakes) -> Self {
        Self { game, betting, amounts: [small, big, ante].map(AmountInput::new), part: 0 }
    }

    pub(crate) fn stakes(&self) -> Stakes {
        let [small, big, ante] = self.amounts.map(|amount| amount.chips);
        Stakes::new(self.game, self.betting, [small, big], ante)
    }

    fn key(&mut self, key: KeyCode) {
        match (key, self.part) {
            (KeyCode::Right | KeyCode::Tab, part) => self.part = cycle::index(part, 1, Self::PARTS),
            (KeyCode::Left | KeyCode::BackTab, part) => {
                self.part = cycle::index(part, -1, Self::PARTS)
            }
            (KeyCode::Up, 0) => self.game = cycle::value(Game::ALL, self.game, 1),
            (KeyCode::Down, 0) => self.game = cycle::value(Game::ALL, self.game, -1),
            (KeyCode::Up, 1) => self.betting = cycle::value(Betting::ALL, self.betting, 1),
            (KeyCode::Down, 1) => self.betting = cycle::value(Betting::ALL, self.betting, -1),
            (_, 0 | 1) => {}
            (_, part) => self.amounts[part - 2].key(key, 1),
        }
    }
}

impl Table {
    pub(crate) fn sets_stakes(&self) -> bool {
        self.view.you() == Some(self.narrator().host())
    }

    /// What we may buy, unless the table has yet to start.
    pub(crate) fn purchases(&self) -> Option<RangeInclusive<Chips>> {
        self.view.purchases().filter(|_| !self.is_gathering())
    }

    /// What `g` opens.
    pub(crate) fn stakes_dialog(&self) -> Option<Dialog> {
        let (settings, you) = (&self.view.start().settings, self.view.you()?);
        match self.view.offer() {
            Some(offer) if offer.awaited.is_empty() => None,
            Some(offer) => (self.sets_stakes() || offer.awaited.contains(you))
                .then_some(Dialog::Answer(offer.stakes)),
            None => (self.sets_stakes() && settings.may_change_stakes() && !self.is_gathering())
                .then(|| Dialog::Propose(Proposal::new(settings.stakes()))),
        }
    }

    /// Why `proposal` cannot be made as it stands.
    pub(crate) fn objection(&self, proposal: &Proposal) -> Option<String> {
        let (start, stakes) = (self.view.start(), proposal.stakes());
        match start.settings.validate_change(stakes, start.seats) {
            _ if proposal.amounts.iter().any(|amount| amount.has_point) => {
                Some("Chips are whole: type digits only.".to_owned())
            }
            Err(error) => Some(sentence(error)),
            Ok(()) => (stakes == start.settings.stakes()).then(|| "Nothing is changed yet.".into()),
        }
    }

    pub(super) fn open_purchase(&mut self) {
        let settings = &self.view.start().settings;
        let Some(range) = self.purchases() else {
            if !self.is_gathering() {
                self.note("You have all the chips that this table lets you buy.".to_owned());
            }
            return;
        };
        // The most that can be bought fills the stack up to the top of the range.
        let beyond_usual =
            settings.buy_in.map_or(0, |[_, most]| most.saturating_sub(settings.stack));
        let usual = match range.end().saturating_sub(beyond_usual) {
            0 => *range.end(),
            to_starting_stack => to_starting_stack.max(*range.start()),
        };
        self.focus = Focus::Cash(Dialog::Buy(AmountInput::new(usual)));
    }

    pub(super) fn dialog_key(&mut self, mut dialog: Dialog, key: KeyCode) -> Option<Command> {
        self.focus = Focus::Game;
        match (&mut dialog, key) {
            (Dialog::Answer(_), KeyCode::Char('w')) if self.sets_stakes() => {
                return Some(Command::Decline);
            }
            (Dialog::Answer(_), _) if self.sets_stakes() => return None,
            (Dialog::Answer(stakes), KeyCode::Char('y')) => return Some(Command::Agree(*stakes)),
            (Dialog::Answer(_), KeyCode::Char('n')) => return Some(Command::Decline),
            (Dialog::Answer(_), _) | (_, KeyCode::Esc) => return None,
            (Dialog::Propose(proposal), KeyCode::Enter) if self.objection(proposal).is_none() => {
                return Some(Command::Propose(proposal.stakes()));
            }
            (Dialog::Propose(proposal), _) => proposal.key(key),
            (Dialog::Buy(amount), _) => {
                let (least, most) = self.purchases()?.into_inner();
                match key {
                    KeyCode::Enter if amount.has_point => {}
                    KeyCode::Enter if (least..=most).contains(&amount.chips) => {
                        return Some(Command::Buy(amount.chips));
                    }
                    // It moves to the nearest legal amount, and waits for another Enter.
                    KeyCode::Enter => *amount = AmountInput::new(amount.chips.clamp(least, most)),
                    KeyCode::Char('m') => *amount = AmountInput::new(least),
                    KeyCode::Char('a') => *amount = AmountInput::new(most),
                    _ => amount.key(key, self.view.start().settings.blinds[1]),
                }
            }
        }
        self.focus = Focus::Cash(dialog);
        None
    }

    pub(super) fn follow_cash(&mut self, event: &TableEvent, effects: &mut Vec<Effect>) {
        let before = self.stakes_dialog();
        self.follow(event, effects);
        let now = self.stakes_dialog();
        let is_asked =
            now != before && matches!(now, Some(Dialog::Answer(_))) && !self.sets_stakes();
        effects.extend((is_asked || matches!(event, TableEvent::Broke)).then_some(Effect::Bell));
        // Closes the dialog if the offer has changed, so that `y` cannot accept unread stakes.
        if matches!(self.focus, Focus::Cash(open @ Dialog::Answer(_)) if Some(open) != now) {
            self.focus = Focus::Game;
        }
    }
}

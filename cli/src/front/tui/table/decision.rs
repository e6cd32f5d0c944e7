//! One turn of ours: from keys to an action.

use std::time::{Duration, Instant};

use crossterm::event::KeyCode;
use nodealer_poker::{Action, Card, Chips, Decision, HandView, RaiseRange};

use crate::front::narrate::sorted;
use crate::front::sizes::Size;
use crate::front::tui::guard::Consequence;

/// A key that comes sooner than this was meant for whatever was on the screen before.
pub(super) const REACTION: Duration = Duration::from_millis(350);
/// Longer than the gap between the repeats of a key that is held down.
const KEY_REPEAT: Duration = Duration::from_millis(100);

/// The sizes of the first round, where a raise is usually a multiple of the bet, with their keys.
const OPENING_SIZES: &[(char, Size)] = &[
    ('m', Size::Min),
    ('d', Size::TwoAndAHalfTimes),
    ('u', Size::ThreeTimes),
    ('h', Size::HalfPot),
    ('p', Size::Pot),
    ('a', Size::AllIn),
];
const LATER_SIZES: &[(char, Size)] = &[
    ('m', Size::Min),
    ('d', Size::ThirdOfPot),
    ('h', Size::HalfPot),
    ('u', Size::TwoThirdsOfPot),
    ('e', Size::ThreeQuartersOfPot),
    ('p', Size::Pot),
    ('a', Size::AllIn),
];

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Step {
    Choosing,
    /// The first digit replaces an amount that was not `typed`.
    Sizing {
        to: Chips,
        typed: bool,
    },
    /// A point or a comma came after these digits. Nothing is bet until it is taken back.
    Fraction(Chips),
    ConfirmAllIn(Action),
}

pub(crate) struct Preset {
    pub(crate) key: char,
    pub(crate) name: &'static str,
    pub(crate) to: Chips,
}

pub(crate) struct DecisionInput {
    pub(crate) id: u64,
    pub(crate) turn: Decision,
    pub(crate) step: Step,
    pub(crate) discards: Vec<Card>,
    /// In the screen's order.
    cards: Vec<Card>,
    big_blind: Chips,
    sizes: &'static [(char, Size)],
    ignore_keys_until: Instant,
}

impl DecisionInput {
    pub(super) fn new(id: u64, turn: Decision, hand: &HandView, now: Instant) -> Self {
        Self {
            id,
            turn,
            step: Step::Choosing,
            discards: Vec::new(),
            cards: sorted(hand.cards()),
            big_blind: hand.terms().stakes().blinds[1],
            sizes: if hand.street_index() == 0 { OPENING_SIZES } else { LATER_SIZES },
            ignore_keys_until: now + REACTION,
        }
    }

    /// The chips that `action` takes from our stack.
    pub(crate) fn cost(&self, action: &Action) -> Chips {
        match action {
            Action::Call => self.turn.options.call.unwrap_or(0),
            Action::Raise { to } => to.saturating_sub(self.turn.chips.bets.of(self.turn.seat)),
            _ => 0,
        }
    }

    pub(crate) fn is_all_in(&self, action: &Action) -> bool {
        self.cost(action) >= self.turn.chips.stacks.of(self.turn.seat).max(1)
    }

    /// The usual sizes that are legal. There are none if there is no choice of size.
    pub(crate) fn presets(&self) -> Vec<Preset> {
        let Some(RaiseRange { min, max }) = self.turn.options.raise else { return Vec::new() };
        let preset = |&(key, size): &(char, Size)| Preset {
            key,
            name: size.name(),
            to: size.total(&self.turn),
        };
        let presets = self.sizes.iter().map(preset);
        presets.filter(|preset| min < max && (min..=max).contains(&preset.to)).collect()
    }

    pub(super) fn consequence(&self, key: char) -> Consequence {
        let options = &self.turn.options;
        let has_sizes = options.raise.is_some_and(|range| range.min < range.max);
        match (&self.step, key) {
            (Step::ConfirmAllIn(_), 'y') => Consequence::Final,
            (Step::ConfirmAllIn(_), 'n' | 'a' | '0'..='9') => Consequence::Undoable,
            (Step::ConfirmAllIn(_), _) => Consequence::Nothing,
            (_, '1'..='5') if options.draw => Consequence::Undoable,
            (_, 'd') if options.draw => Consequence::Final,
            (_, 'm') if options.muck => Consequence::Final,
            (_, '0'..='9' | '.' | ',' | 'r' | 'b') if has_sizes => Consequence::Undoable,
            _ if has_sizes && self.sizes.iter().any(|&(known, _)| known == key) => {
                Consequence::Undoable
            }
            (_, 'b') if options.raise.is_some() => Consequence::Final,
            _ => Consequence::Nothing,
        }
    }

    /// Returns the action, once a key settles it.
    pub(super) fn key(&mut self, key: KeyCode, at: Instant) -> Option<Action> {
        if at < self.ignore_keys_until {
            self.ignore_keys_until = self.ignore_keys_until.max(at + KEY_REPEAT);
            return None;
        }
        let action = match (&self.step, key) {
            (Step::ConfirmAllIn(action), KeyCode::Char('y')) => return Some(action.clone()),
            (Step::ConfirmAllIn(_), KeyCode::Char('n')) | (_, KeyCode::Esc) => {
                self.step = Step::Choosing;
                self.discards.clear();
                return None;
            }
            (&Step::Fraction(to), KeyCode::Backspace) => {
                self.step = Step::Sizing { to, typed: true };
                return None;
            }
            (Step::ConfirmAllIn(_) | Step::Fraction(_), _) => return None,
            _ if self.turn.options.draw => self.draw(key)?,
            (Step::Sizing { .. }, _) => self.raise(key)?,
            (Step::Choosing, _) => self.choose(key).or_else(|| self.raise(key))?,
        };
        if self.is_all_in(&action) {
            self.step = Step::ConfirmAllIn(action);
            return None;
        }
        Some(action)
    }

    fn choose(&self, key: KeyCode) -> Option<Action> {
        let options = &self.turn.options;
        match key.as_char()? {
            'f' if options.fold => Some(Action::Fold),
            'k' | 'c' if options.check => Some(Action::Check),
            'c' if options.call.is_some() => Some(Action::Call),
            's' if options.show => Some(Action::Show),
            'm' if options.muck => Some(Action::Muck),
            _ => None,
        }
    }

    fn draw(&mut self, key: KeyCode) -> Option<Action> {
        if matches!(key, KeyCode::Enter | KeyCode::Char('d')) {
            return Some(Action::Draw { discard: self.discards.clone() });
        }
        let place = key.as_char()?.to_digit(10)?.checked_sub(1)?;
        let card = *self.cards.get(place as usize)?;
        match self.discards.iter().position(|&marked| marked == card) {
            Some(index) => drop(self.discards.remove(index)),
            None => self.discards.push(card),
        }
        None
    }

    fn raise(&mut self, key: KeyCode) -> Option<Action> {
        let RaiseRange { min, max } = self.turn.options.raise?;
        let (to, typed, sizing) = match self.step {
            Step::Sizing { to, typed } => (to, typed, true),
            _ => (min, false, false),
        };
        let set = |to: Chips| Step::Sizing { to: to.clamp(min, max), typed: false };
        self.step = match key {
            KeyCode::Char('r' | 'b') if min == max => return Some(Action::Raise { to: min }),
            _ if min == max => return None,
            KeyCode::Enter if sizing && (min..=max).contains(&to) => {
                return Some(Action::Raise { to });
            }
            // An amount out of range moves to the nearest legal one, and waits for another Enter.
            KeyCode::Enter if sizing => set(to),
            KeyCode::Char('r' | 'b') => set(to),
            KeyCode::Up => set(to.saturating_add(self.big_blind)),
            KeyCode::Down => set(to.saturating_sub(self.big_blind)),
            KeyCode::Right => set(to.saturating_add(1)),
            KeyCode::Left => set(to.saturating_sub(1)),
            KeyCode::Backspace if sizing => Step::Sizing { to: to / 10, typed: true },
            KeyCode::Delete if sizing => Step::Sizing { to: 0, typed: true },
            KeyCode::Char('.' | ',') => Step::Fraction(if typed { to } else { 0 }),
            KeyCode::Char(digit @ '0'..='9') => {
                let before = if typed { to } else { 0 };
                let longer = before * 10 + Chips::from(digit as u8 - b'0');
                Step::Sizing { to: if before > max { before } else { longer }, typed: true }
            }
            KeyCode::Char(letter) => {
                let Preset { to, .. } = self.presets().into_iter().find(|p| p.key == letter)?;
                if letter == 'a' {
                    return Some(Action::Raise { to });
                }
                set(to)
            }
            _ => return None,
        };
        None
    }
}

//! A number of chips that is being typed.

use crossterm::event::KeyCode;
use nodealer_poker::{Chips, MAX_STACK};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct AmountInput {
    pub(crate) chips: Chips,
    /// If not, the next digit replaces the number.
    is_typed: bool,
    /// A point or a comma came after the digits. Dropping it would turn 2.50 into 250.
    pub(crate) has_point: bool,
}

impl AmountInput {
    pub(super) fn new(chips: Chips) -> Self {
        Self { chips, is_typed: false, has_point: false }
    }

    /// `step` is what the up and down arrows add and take away.
    pub(super) fn key(&mut self, key: KeyCode, step: Chips) {
        let typed = |chips| Self { is_typed: true, ..Self::new(chips) };
        let so_far = if self.is_typed { self.chips } else { 0 };
        *self = match key {
            KeyCode::Up => Self::new(self.chips.saturating_add(step).min(MAX_STACK)),
            KeyCode::Down => Self::new(self.chips.saturating_sub(step)),
            KeyCode::Backspace if self.has_point => typed(self.chips),
            KeyCode::Backspace => typed(self.chips / 10),
            KeyCode::Delete => typed(0),
            KeyCode::Char('.' | ',') => Self { has_point: true, ..typed(so_far) },
            KeyCode::Char(digit @ '0'..='9') if !self.has_point && so_far <= MAX_STACK / 10 => {
                typed(so_far * 10 + Chips::from(digit as u8 - b'0'))
            }
            _ => return,
        };
    }
}

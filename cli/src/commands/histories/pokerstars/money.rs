//! A hand's amounts, as exact numbers and as text.

use nodealer_poker::{Amount, RecordedHand};
use rust_decimal::Decimal;

pub(super) fn exact(amount: Amount) -> Decimal {
    amount.to_string().parse().expect("an amount is a decimal")
}

/// What a hand's amounts are written in: play chips, or dollars for lack of a currency.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    chip_value: Decimal,
    pub(super) is_money: bool,
}

impl Unit {
    /// `None` if a chip's value would give an amount too many digits. Every stack is finite.
    pub(super) fn of(hand: &RecordedHand) -> Option<Self> {
        let value = hand.notes.chip_value;
        let mut stacks = hand.players.iter().filter_map(|player| player.starting_stack);
        let total = stacks.try_fold(Amount::default(), Amount::checked_add)?;
        value.map_or(Some(total), |value| total.checked_mul(value))?;
        Some(Self {
            chip_value: value.map_or(Decimal::ONE, exact),
            is_money: value.is_some() || hand.players.iter().any(|p| !exact(p.blind).is_integer()),
        })
    }

    pub(super) fn show(self, chips: Decimal) -> String {
        let amount = chips.saturating_mul(self.chip_value).normalize();
        let sign = if self.is_money { "$" } else { "" };
        if amount.scale() == 1 { format!("{sign}{amount}0") } else { format!("{sign}{amount}") }
    }
}

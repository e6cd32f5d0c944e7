//! What a cash table allows between hands: buying chips, and other stakes.

use std::ops::RangeInclusive;

use nodealer_poker::{Chips, MAX_STACK, Stakes};

use super::{Settings, SettingsError};

impl Settings {
    /// Whether this is a cash table.
    pub fn is_cash(&self) -> bool {
        self.buy_in.is_some()
    }

    /// Whether a player who loses their last chip is out for good.
    pub(crate) fn ends_at_bust(&self) -> bool {
        !self.reset_stacks && !self.is_cash()
    }

    /// Whether the host may [propose](crate::Command::Propose) other stakes.
    pub fn may_change_stakes(&self) -> bool {
        self.is_cash() && !self.blinds_rise()
    }

    /// Checks that a table of so many `seats` may go on with these `stakes`.
    ///
    /// # Errors
    ///
    /// If its stakes cannot change, or these cannot be played there.
    pub fn validate_change(&self, stakes: Stakes, seats: usize) -> Result<(), SettingsError> {
        match seats {
            _ if !self.may_change_stakes() => Err(SettingsError::FixedStakes),
            2 => self.with_stakes(stakes).validate(),
            _ => self.with_stakes(stakes).validate_for(seats),
        }
    }

    /// Says why the host cannot propose `stakes` in place of these, if it cannot.
    pub(crate) fn check_offer(&self, stakes: Stakes, seats: usize) -> Result<(), String> {
        match self.validate_change(stakes, seats) {
            Err(SettingsError::Seats(most)) => Err(format!("that game takes {most} seats at most")),
            Err(error) => Err(error.to_string()),
            Ok(()) if stakes == self.stakes() => Err("those are the stakes already".to_owned()),
            Ok(()) => Ok(()),
        }
    }

    pub(super) fn validate_cash(&self) -> Result<(), SettingsError> {
        match self.buy_in {
            Some(_) if self.reset_stacks => Err(SettingsError::CashWithReset),
            Some([least, most]) if ![1, least, self.stack, most, MAX_STACK].is_sorted() => {
                Err(SettingsError::BuyIn)
            }
            _ => Ok(()),
        }
    }

    /// All that a player has brought who has `stack` after winning `net`.
    pub(crate) fn bought(&self, stack: Chips, net: i64) -> Chips {
        if self.is_cash() { stack.saturating_sub_signed(net) } else { self.stack }
    }

    /// What a player may buy who has `stack` after winning `net`. Nobody buys more than
    /// [`MAX_STACK`] in all, so that no sum of stacks can overflow.
    pub(crate) fn purchases(&self, stack: Chips, net: i64) -> Option<RangeInclusive<Chips>> {
        let [least, most] = self.buy_in?;
        let allowance = MAX_STACK.saturating_sub(self.bought(stack, net));
        let range = least.saturating_sub(stack).max(1)..=most.saturating_sub(stack).min(allowance);
        Some(range).filter(|range| !range.is_empty())
    }

    /// Says why our player cannot buy `chips`, if they cannot.
    pub(crate) fn check_purchase(
        &self,
        stack: Chips,
        net: i64,
        chips: Chips,
    ) -> Result<(), String> {
        match self.purchases(stack, net) {
            Some(range) if range.contains(&chips) => Ok(()),
            Some(range) => {
                Err(format!("you can buy from {} to {} chips", range.start(), range.end()))
            }
            None if self.is_cash() => {
                Err("you have all the chips that this table lets you buy".into())
            }
            None => Err("chips can be bought only at a cash table".into()),
        }
    }

    /// How many of the `chips` asked for may be bought, now that a hand may have changed the stack.
    pub(crate) fn granted(&self, stack: Chips, net: i64, chips: Chips) -> Chips {
        let range = self.purchases(stack, net).filter(|range| chips >= *range.start());
        range.map_or(0, |range| chips.min(*range.end()))
    }
}

#[cfg(test)]
mod tests {
    use nodealer_poker::Game;

    use super::*;

    fn cash() -> Settings {
        Settings { buy_in: Some([100, 400]), ..Settings::default() }
    }

    #[test]
    fn a_purchase_leaves_the_stack_within_the_range() {
        let table = cash();
        assert_eq!(table.purchases(0, -200), Some(100..=400));
        assert_eq!(table.purchases(30, -170), Some(70..=370));
        assert_eq!(table.purchases(399, 199), Some(1..=1));
        assert_eq!(table.purchases(400, 200), None);
        assert_eq!([69, 70, 500].map(|chips| table.granted(30, -170, chips)), [0, 70, 370]);
        assert_eq!(table.purchases(0, 150 - MAX_STACK.cast_signed()), Some(100..=150));
        assert_eq!(Settings::default().purchases(0, -200), None);
    }

    #[test]
    fn a_range_holds_the_starting_stack() {
        for range in [[0, 400], [201, 400], [100, 199], [100, MAX_STACK + 1]] {
            let settings = Settings { buy_in: Some(range), ..cash() };
            assert_eq!(settings.validate(), Err(SettingsError::BuyIn), "{range:?}");
        }
        let reset = Settings { reset_stacks: true, ..cash() };
        assert_eq!(reset.validate(), Err(SettingsError::CashWithReset));
    }

    #[test]
    fn new_stakes_must_suit_the_table() {
        let (table, draw) = (Settings { game: Game::Holdem, ..cash() }, cash().stakes());
        assert_eq!(table.validate_change(draw, 5), Ok(()));
        assert_eq!(table.validate_change(draw, 6), Err(SettingsError::Seats(5)));
        assert_eq!(Settings::default().validate_change(draw, 2), Err(SettingsError::FixedStakes));
    }
}

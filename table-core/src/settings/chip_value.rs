//! What a chip counts for when the players settle up.

use std::fmt;
use std::str::FromStr;

use nodealer_poker::Chips;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

const MAX_PLACES: u32 = 6;
const MAX_VALUE: u32 = 10_000;

/// What a chip counts for in a ledger, such as 0.01. It has no currency, and is 1 by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct ChipValue(Decimal);

/// A text that is no [`ChipValue`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a chip's value is a number such as 0.01: above 0, {MAX_VALUE} at most, and with up to \
     {MAX_PLACES} decimal places"
)]
#[non_exhaustive]
pub struct ChipValueError;

impl ChipValue {
    /// What so many chips count for.
    pub fn of(self, chips: i64) -> Decimal {
        self.0.saturating_mul(chips.into())
    }

    /// How many chips make `amount`, if a whole number do.
    pub fn chips_in(self, amount: Decimal) -> Option<Chips> {
        let is_whole = amount.checked_rem(self.0)?.is_zero();
        amount.checked_div(self.0).filter(|_| is_whole)?.try_into().ok()
    }

    /// Whether a chip counts for 1.
    pub fn is_one(&self) -> bool {
        self.0 == Decimal::ONE
    }
}

impl Default for ChipValue {
    fn default() -> Self {
        Self(Decimal::ONE)
    }
}

impl FromStr for ChipValue {
    type Err = ChipValueError;

    fn from_str(text: &str) -> Result<Self, ChipValueError> {
        let value = Decimal::from_str_exact(text.trim()).map_err(|_| ChipValueError)?.normalize();
        let fits =
            value > Decimal::ZERO && value <= MAX_VALUE.into() && value.scale() <= MAX_PLACES;
        fits.then_some(Self(value)).ok_or(ChipValueError)
    }
}

impl TryFrom<String> for ChipValue {
    type Error = ChipValueError;

    fn try_from(text: String) -> Result<Self, ChipValueError> {
        text.parse()
    }
}

impl From<ChipValue> for String {
    fn from(value: ChipValue) -> Self {
        value.to_string()
    }
}

impl fmt::Display for ChipValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_exact_positive_and_bounded() {
        let nickel: ChipValue = "0.050".parse().unwrap();
        assert_eq!(
            (nickel.to_string(), nickel.of(-7).to_string()),
            ("0.05".into(), "-0.35".into())
        );
        let chips = |amount: &str| nickel.chips_in(amount.parse().unwrap());
        assert_eq!((chips("2.50"), chips("0.07"), chips("-1")), (Some(50), None, None));
        for text in ["0", "-1", "10001", "0.0000001", "1e2", "a penny", ""] {
            assert_eq!(text.parse::<ChipValue>(), Err(ChipValueError), "{text}");
        }
    }
}

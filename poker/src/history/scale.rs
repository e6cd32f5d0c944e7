//! Amounts as a file writes them, and their conversion to the whole chips that the rules count.

use rust_decimal::{Decimal, prelude::ToPrimitive};

use super::{
    amount::{Amount, MAX_DIGITS},
    error::{Cause, quoted},
};
use crate::Chips;

/// An amount as a file has it, which is never negative.
#[derive(Clone, Copy, Debug)]
pub(super) struct Written {
    value: Decimal,
    /// `2.0` is money, which can be halved. `2` is chips, which cannot.
    pub(super) divisible: bool,
}

impl From<u64> for Written {
    fn from(whole: u64) -> Written {
        Written { value: whole.into(), divisible: false }
    }
}

impl From<Written> for Amount {
    fn from(written: Written) -> Amount {
        Amount(written.value)
    }
}

impl Written {
    pub(super) fn is_zero(self) -> bool {
        self.value.is_zero()
    }

    pub(super) fn parse(text: &str) -> Result<Written, Cause> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exact = || {
            // Longer text is no exact amount, and the decimal parser recurses on each character.
            let digits = Some(digits).filter(|digits| digits.len() <= 64)?;
            let digits = Decimal::from_str_exact(digits).ok()?;
            let places = i64::from(digits.scale()) - i64::from(exponent.parse::<i32>().ok()?);
            let zeros = 10_i128.checked_pow(u32::try_from(-places).unwrap_or(0))?;
            let places = u32::try_from(places).unwrap_or(0);
            Decimal::try_from_i128_with_scale(digits.mantissa().checked_mul(zeros)?, places).ok()
        };
        match exact().filter(|value| *value >= Decimal::ZERO) {
            Some(value) => Ok(Written {
                value: without_noise(value.normalize()),
                divisible: text.contains(['.', 'e', 'E']),
            }),
            None => Err(Cause::NotAnAmount(quoted(text))),
        }
    }
}

/// Removes the rounding error of a program that counts in `f64`: `0.6000000000000001` is `0.6`.
///
/// The error is taken to be a run of six zeros or nines or more, and at most 10⁻¹⁴ of the amount.
/// An amount under 1,000 is allowed the error of 1,000, since it may be the difference of two stacks.
fn without_noise(value: Decimal) -> Decimal {
    const RUN: u32 = 6;
    if value.scale() < RUN || value.mantissa() < 10_i128.pow(11) {
        return value;
    }
    let noise = value.max(Decimal::ONE_THOUSAND) * Decimal::new(1, 14);
    (0..=(value.scale() - RUN).min(8))
        .map(|places| value.round_dp(places))
        .find(|meant| !meant.is_zero() && (value - meant).abs() <= noise)
        .map_or(value, |meant| meant.normalize())
}

/// How one hand's amounts become the chips of the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scale {
    /// The decimal places that a chip stands for.
    places: u32,
    /// How many of them are finer than any amount, and only serve to split a pot.
    spare: u32,
    /// How many digits the amounts can span.
    digits: u32,
    players: usize,
}

impl Scale {
    /// Finer than any of `amounts`, so that a half of a pot is exact, and with more than two
    /// players a quarter, a fifth and an eighth.
    pub(super) fn fitting(
        amounts: impl Iterator<Item = Written> + Clone,
        players: usize,
    ) -> Result<Scale, Cause> {
        // All the stacks together must fit in `Chips`.
        let (spare, digits) = match (players, amounts.clone().any(|amount| amount.divisible)) {
            (2, _) => (1, MAX_DIGITS),
            (_, false) => (0, MAX_DIGITS),
            (_, true) => (3, MAX_DIGITS - 3),
        };
        match amounts.map(|amount| amount.value.scale()).max().unwrap_or(0) {
            places if places > digits => Err(Cause::TooManyDigits(digits)),
            places => Ok(Scale { places: places + spare, spare, digits, players }),
        }
    }

    /// Stands for an `inf` stack. An ante and the largest bet on every street cannot exhaust it.
    pub(super) fn bottomless(self) -> Chips {
        Chips::MAX / self.players as Chips
    }

    /// The chips that stand for an amount of 1.
    pub(super) fn unit(self) -> Chips {
        Chips::pow(10, self.places)
    }

    pub(super) fn chips(self, amount: Written) -> Result<Chips, Cause> {
        let chips = amount.value.checked_mul(self.unit().into());
        let chips = chips.filter(Decimal::is_integer).and_then(|chips| chips.to_u64());
        let limit = Chips::pow(10, self.digits + self.spare);
        chips.filter(|&chips| chips < limit).ok_or(Cause::TooManyDigits(self.digits))
    }

    pub(super) fn amount(self, chips: Chips) -> Amount {
        self.change(0, chips)
    }

    pub(super) fn change(self, from: Chips, to: Chips) -> Amount {
        Amount(
            Decimal::from_i128_with_scale(i128::from(to) - i128::from(from), self.places)
                .normalize(),
        )
    }
}

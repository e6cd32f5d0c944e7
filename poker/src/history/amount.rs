//! Exact decimal amounts.

use std::fmt;

use rust_decimal::Decimal;

/// The most digits that a hand's amounts can span, from the largest to the finest.
pub(super) const MAX_DIGITS: u32 = 17;

/// An exact amount of chips or money. It prints as a JSON number, such as `194` or `-0.25`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Amount(pub(super) Decimal);

impl Amount {
    /// The nearest `f64`, for statistics.
    pub fn to_f64(self) -> f64 {
        self.0.as_f64()
    }

    /// The exact product, or `None` if it needs more than 28 digits.
    pub fn checked_mul(self, other: Amount) -> Option<Amount> {
        let digits = self.0.mantissa().checked_mul(other.0.mantissa())?;
        let product = Decimal::try_from_i128_with_scale(digits, self.0.scale() + other.0.scale());
        product.ok().map(|product| Amount(product.normalize()))
    }

    /// The exact sum, or `None` if it needs more than 28 digits.
    pub fn checked_add(self, other: Amount) -> Option<Amount> {
        let sum = self.0.checked_add(other.0)?;
        // A sum that is too long comes back rounded to fewer places.
        let exact = sum.is_zero() || sum.scale() >= self.0.scale().max(other.0.scale());
        exact.then(|| Amount(sum.normalize()))
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad_integral(self.0 >= Decimal::ZERO, "", &self.0.abs().to_string())
    }
}

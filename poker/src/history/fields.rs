//! The fields of one hand's table, each read with a message for when it is wrong.

use toml::de::{DeTable, DeValue};

use super::{error::Cause, scale::Written};

pub(super) struct Fields<'a>(pub(super) &'a DeTable<'a>);

impl<'a> Fields<'a> {
    pub(super) fn optional<T>(
        &self,
        field: &'static str,
        expected: &'static str,
        read: impl FnOnce(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<Option<T>, Cause> {
        let value = self.0.get(field);
        value.map(|value| read(value.get_ref()).ok_or(Cause::Field { field, expected })).transpose()
    }

    pub(super) fn required<T>(
        &self,
        field: &'static str,
        expected: &'static str,
        read: impl FnOnce(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<T, Cause> {
        self.optional(field, expected, read)?.ok_or(Cause::Missing(field))
    }

    pub(super) fn flag(&self, field: &'static str) -> Result<bool, Cause> {
        Ok(self.optional(field, "true or false", DeValue::as_bool)? == Some(true))
    }
}

pub(super) fn list<'a, T>(
    value: &'a DeValue<'a>,
    read: impl Fn(&'a DeValue<'a>) -> Option<T>,
) -> Option<Vec<T>> {
    value.as_array()?.iter().map(|item| read(item.get_ref())).collect()
}

pub(super) fn whole_number(value: &DeValue) -> Option<u64> {
    let integer = value.as_integer()?;
    u64::from_str_radix(integer.as_str(), integer.radix()).ok()
}

/// Reads a float from its digits, since an `f64` cannot hold 0.1.
pub(super) fn amount(value: &DeValue) -> Option<Written> {
    match value.as_float() {
        Some(float) => Written::parse(float.as_str()).ok(),
        None => whole_number(value).map(Written::from),
    }
}

pub(super) fn positive_amount(value: &DeValue) -> Option<Written> {
    amount(value).filter(|amount| !amount.is_zero())
}

/// An amount without its sign, and whether it is negative.
pub(super) fn signed_amount(value: &DeValue) -> Option<(Written, bool)> {
    if let Some(amount) = amount(value) {
        return Some((amount, false));
    }
    let float = value.as_float().map(|float| float.as_str());
    let digits = float.or(value.as_integer().map(|integer| integer.as_str()))?;
    Some((Written::parse(digits.strip_prefix('-')?).ok()?, true))
}

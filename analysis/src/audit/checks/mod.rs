//! The statistical tests. Each counts something, and knows how a fair shuffle would spread it.

mod consecutive;
mod hands;
mod in_place;
mod orders;
mod outlier;
mod pairs;
mod positions;

use nodealer_circuit_gen::Shuffle;
use nodealer_poker::Card;

use super::significance::Pool;
use crate::Error;
use crate::words::grouped;

pub(super) use consecutive::Consecutive;
pub(super) use hands::Hands;
pub(super) use in_place::InPlace;
pub(super) use orders::Orders;
pub(super) use pairs::Pairs;
pub(super) use positions::Positions;

/// A deal of `cards` cards from a deck of `deck`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shape {
    pub(super) deck: usize,
    pub(super) cards: usize,
}

impl Shape {
    /// Checks sizes that the user gave.
    pub(super) fn new(deck: usize, cards: usize) -> Result<Self, Error> {
        Self::check_deck(deck)?;
        if (1..=deck).contains(&cards) {
            return Ok(Self { deck, cards });
        }
        let cause =
            format!("a deal of {cards} cards cannot come from a deck of {deck}; check --deck");
        Err(Error::usage(cause))
    }

    pub(super) fn check_deck(deck: usize) -> Result<(), Error> {
        let max = Shuffle::MAX_DECK;
        if (2..=max).contains(&deck) {
            return Ok(());
        }
        Err(Error::usage(format!("an audit needs a deck of 2 to {max} cards, not {deck}")))
    }

    /// "As" in a standard deck, and the card's number in any other.
    pub(super) fn card_name(self, card: usize) -> String {
        match u16::try_from(card).ok().and_then(Card::from_number) {
            Some(card) if self.is_standard() => card.to_string(),
            _ => card.to_string(),
        }
    }

    fn is_standard(self) -> bool {
        self.deck == usize::from(Card::COUNT)
    }
}

pub(super) trait Check {
    /// Counts valid deals, laid one after another.
    fn record(&mut self, deals: &[u16]);

    /// The fewest deals for which the p-value can be trusted.
    fn deals_needed(&self) -> u64;

    /// Judges the `deals` deals recorded, which are at least [`Check::deals_needed`].
    fn judge(&self, deals: u64) -> Finding;
}

pub(super) struct Finding {
    pub(super) p: f64,
    /// What lay furthest from a fair shuffle, in words.
    pub(super) furthest: String,
}

impl Finding {
    fn new(p: f64, event: &str, seen: u64, expected: f64) -> Self {
        let ratio = seen as f64 / expected;
        let size = match seen {
            0 => "never".to_owned(),
            _ if ratio >= 2.0 => format!("{ratio:.1} times too often"),
            _ if ratio >= 1.0 => format!("{:.1}% too often", 100.0 * (ratio - 1.0)),
            _ => format!("{:.1}% too seldom", 100.0 * (1.0 - ratio)),
        };
        let (seen, expected) = (grouped(seen), grouped(expected.round() as u64));
        Self { p, furthest: format!("{event}: {size} ({seen} seen, {expected} expected)") }
    }
}

/// The cell whose count lies furthest from `expected`.
fn furthest_cell(cells: impl Iterator<Item = (usize, u64)>, expected: f64) -> (usize, u64) {
    let distance = |&(_, seen): &(usize, u64)| (seen as f64 - expected).abs();
    cells.max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
}

/// The pool that lies the most standard deviations from what it expects.
fn furthest_pool(pools: &[Pool]) -> Pool {
    let distance = |pool: &Pool| (pool.seen as f64 - pool.expected).abs() / pool.expected.sqrt();
    pools.iter().copied().max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
}

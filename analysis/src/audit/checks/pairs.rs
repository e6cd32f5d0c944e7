//! Pairs of positions: does the card in one position say anything about the card in another?
//!
//! Two positions hold one of n(n − 1) equally likely pairs of different cards. Their tables share
//! cards, so each is tested alone and the least p-value is corrected for their number.

use super::{Check, Finding, Shape, furthest_cell};
use crate::audit::significance::{MIN_EQUAL, equally_likely, least_of};

/// Room for every pair of positions in a deck of 52. Larger deals keep the closest pairs.
const MAX_CELLS: usize = 1 << 22;

pub(in crate::audit) struct Pairs {
    shape: Shape,
    tables: Vec<([usize; 2], Vec<u64>)>,
}

impl Pairs {
    pub(in crate::audit) fn new(shape: Shape) -> Result<Self, &'static str> {
        let Shape { deck, cards } = shape;
        if cards < 2 {
            return Err("needs two cards in a deal");
        }
        let tables = (1..cards)
            .flat_map(|gap| (gap..cards).map(move |second| [second - gap, second]))
            .take(MAX_CELLS / (deck * deck))
            .map(|positions| (positions, vec![0; deck * deck]))
            .collect();
        Ok(Self { shape, tables })
    }

    fn outcomes(&self) -> usize {
        self.shape.deck * (self.shape.deck - 1)
    }
}

impl Check for Pairs {
    fn record(&mut self, deals: &[u16]) {
        let Shape { deck, cards } = self.shape;
        // One table at a time, so that it stays in the cache.
        for ([first, second], counts) in &mut self.tables {
            for deal in deals.chunks_exact(cards) {
                counts[usize::from(deal[*first]) * deck + usize::from(deal[*second])] += 1;
            }
        }
    }

    fn deals_needed(&self) -> u64 {
        MIN_EQUAL * self.outcomes() as u64
    }

    fn judge(&self, deals: u64) -> Finding {
        let deck = self.shape.deck;
        let (least, ([first, second], counts)) = (self.tables.iter())
            .map(|table| (equally_likely(&table.1, self.outcomes()), table))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a deal has two positions");
        let expected = deals as f64 / self.outcomes() as f64;
        let possible = counts.iter().copied().enumerate().filter(|(at, _)| at / deck != at % deck);
        let (cell, seen) = furthest_cell(possible, expected);
        let [a, b] = [cell / deck, cell % deck].map(|card| self.shape.card_name(card));
        let event = format!("cards {a} and {b} in positions {} and {}", first + 1, second + 1);
        Finding::new(least_of(self.tables.len(), least), &event, seen, expected)
    }
}

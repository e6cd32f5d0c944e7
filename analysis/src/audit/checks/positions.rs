//! Card by position: does each card reach each position equally often?
//!
//! For one deal of m cards from n, the m × n table of indicators has covariance
//! (I − J/n) ⊗ (I − J/n) / (n − 1), where J is all ones and the factors have sizes m and n. It has
//! two eigenvalues besides zero:
//!
//! - 1 / (n − 1), on the (m − 1)(n − 1) contrasts between positions;
//! - (1 − m/n) / (n − 1), on the n − 1 contrasts between how often cards are dealt at all.
//!
//! Dividing each sum of squares by its eigenvalue gives a true chi-square. The second part
//! vanishes when the whole deck is dealt.

use super::{Check, Finding, Shape, furthest_cell};
use crate::audit::significance::chi_squared_tail;

/// The deals that each cell must expect.
const MIN_EXPECTED: u64 = 15;

pub(in crate::audit) struct Positions {
    pub(in crate::audit) shape: Shape,
    /// A row of cards for each position.
    pub(in crate::audit) counts: Vec<u64>,
}

impl Positions {
    pub(in crate::audit) fn new(shape: Shape) -> Self {
        Self { shape, counts: vec![0; shape.cards * shape.deck] }
    }

    pub(super) fn finding(&self, p: f64, (cell, seen): (usize, u64), deals: u64) -> Finding {
        let deck = self.shape.deck;
        let (card, position) = (self.shape.card_name(cell % deck), cell / deck + 1);
        let event = format!("card {card} in position {position}");
        Finding::new(p, &event, seen, deals as f64 / deck as f64)
    }
}

impl Check for Positions {
    fn record(&mut self, deals: &[u16]) {
        for deal in deals.chunks(self.shape.cards) {
            for (row, &card) in self.counts.chunks_mut(self.shape.deck).zip(deal) {
                row[usize::from(card)] += 1;
            }
        }
    }

    fn deals_needed(&self) -> u64 {
        MIN_EXPECTED * self.shape.deck as u64
    }

    fn judge(&self, deals: u64) -> Finding {
        let Shape { deck, cards } = self.shape;
        let (n, m) = (deck as f64, cards as f64);
        let expected = deals as f64 / n;
        let mut squares = 0.0;
        for card in 0..deck {
            let column = || self.counts[card..].iter().step_by(deck).map(|&count| count as f64);
            let mean = column().sum::<f64>() / m;
            squares += column().map(|count| (count - mean).powi(2)).sum::<f64>();
            if cards < deck {
                squares += m * (mean - expected).powi(2) / (1.0 - m / n);
            }
        }
        let freedom = (cards.min(deck - 1) * (deck - 1)) as f64;
        let p = chi_squared_tail(squares * (n - 1.0) / deals as f64, freedom);
        self.finding(p, furthest_cell(self.counts.iter().copied().enumerate(), expected), deals)
    }
}

//! The worst single card: is any one card in any one position too far from fair?
//!
//! A sum over the whole table dilutes one stacked card. Alone, its count is exactly binomial.

use statrs::distribution::{Binomial, ContinuousCDF, Discrete, DiscreteCDF, Normal};

use super::{Finding, Positions};
use crate::audit::significance::least_of;

/// How often a bias must be caught for us to say that the audit would find it.
const POWER: f64 = 0.9;

impl Positions {
    /// Judges the table by its most extreme cell. It needs as many deals as the whole table.
    pub(in crate::audit) fn judge_outlier(&self, deals: u64) -> Finding {
        let fair = self.fair_count(deals);
        // A mid-p value: counting half of a tie keeps it uniform although counts are integers.
        let tail = |seen: u64| {
            let tie = fair.pmf(seen) / 2.0;
            (fair.cdf(seen) - tie).min(fair.sf(seen) + tie).clamp(0.0, 0.5)
        };
        let cells = || self.counts.iter().copied().enumerate();
        let (p, cell) = [cells().max_by_key(|cell| cell.1), cells().min_by_key(|cell| cell.1)]
            .into_iter()
            .flatten()
            .map(|cell| (2.0 * tail(cell.1), cell))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("the table has a cell");
        self.finding(least_of(self.counts.len(), p), cell, deals)
    }

    /// The relative excess of one card in one position that fails at `level` with chance [`POWER`].
    pub(in crate::audit) fn detectable_bias(&self, deals: u64, level: f64) -> f64 {
        let (fair, tail) = (self.fair_count(deals), level / (2 * self.counts.len()) as f64);
        let expected = deals / self.shape.deck as u64;
        let critical = (expected..deals).find(|&seen| fair.sf(seen) < tail).unwrap_or(deals) + 1;
        // The mean μ that solves μ − z √μ = critical, as a count's variance is at most its mean.
        let half_z = Normal::standard().inverse_cdf(POWER) / 2.0;
        let mean = (half_z + (half_z * half_z + critical as f64).sqrt()).powi(2);
        mean * self.shape.deck as f64 / deals as f64 - 1.0
    }

    /// How often a fair shuffle puts a given card in a given position.
    pub(in crate::audit) fn fair_count(&self, deals: u64) -> Binomial {
        Binomial::new(1.0 / self.shape.deck as f64, deals).expect("a deck has a card")
    }
}

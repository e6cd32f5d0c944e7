//! Cards left in place: how many cards of a deal lie where they did in the unshuffled deck?

use super::{Check, Finding, Shape, furthest_pool};
use crate::audit::significance::{deals_to_pool, likelihood_ratio, pool};
use crate::words;

pub(in crate::audit) struct InPlace {
    cards: usize,
    odds: Vec<f64>,
    counts: Vec<u64>,
}

/// The chance of exactly k cards in place, for each k. By inclusion and exclusion it is the sum
/// over j of (−1)^j C(m, k) C(m − k, j) (n − k − j)! / n!.
pub(super) fn odds(Shape { deck, cards }: Shape) -> Vec<f64> {
    let step = |placed: usize| (cards - placed) as f64 / (deck - placed) as f64;
    let exactly = |k: usize| {
        let mut term: f64 = (0..k).map(|placed| step(placed) / (placed + 1) as f64).product();
        let mut sum = term;
        for placed in k..cards {
            term *= -step(placed) / (placed - k + 1) as f64;
            sum += term;
        }
        sum.max(0.0)
    };
    (0..=cards).map(exactly).collect()
}

impl InPlace {
    pub(in crate::audit) fn new(shape: Shape) -> Self {
        Self { cards: shape.cards, odds: odds(shape), counts: vec![0; shape.cards + 1] }
    }
}

impl Check for InPlace {
    fn record(&mut self, deals: &[u16]) {
        for deal in deals.chunks(self.cards) {
            self.counts[deal.iter().zip(0..).filter(|&(&card, home)| card == home).count()] += 1;
        }
    }

    fn deals_needed(&self) -> u64 {
        deals_to_pool(&self.odds)
    }

    fn judge(&self, _: u64) -> Finding {
        let pools = pool(&self.counts, &self.odds);
        let worst = furthest_pool(&pools);
        let number = match (worst.first, worst.last) {
            (first, last) if first == last => words::count(first as u64, "card"),
            (first, last) if last == self.cards => format!("{first} or more cards"),
            (first, last) => format!("{first} to {last} cards"),
        };
        let event = format!("{number} left in place");
        Finding::new(likelihood_ratio(&pools), &event, worst.seen, worst.expected)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odds_match_counts_of_every_deal() {
        for (deck, cards, ways) in
            [(4, 4, &[9, 8, 6, 0, 1][..]), (5, 2, &[13, 6, 1]), (7, 1, &[6, 1])]
        {
            let total = f64::from(ways.iter().sum::<i32>());
            for (odds, &ways) in odds(Shape { deck, cards }).iter().zip(ways) {
                assert!((odds * total - f64::from(ways)).abs() < 1e-9, "{cards} of {deck}");
            }
        }
        let largest = odds(Shape { deck: 1024, cards: 1024 });
        assert!((largest.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

//! Consecutive deals: is a deal too much like the one before it, or too little?
//!
//! Whatever came before, a fair deal's likeness to the last has one known distribution. So the
//! likenesses are independent, and Chernoff's bound on their sum and the union bound on their
//! largest hold exactly, for any number of deals.

use statrs::distribution::{Binomial, DiscreteCDF};
use statrs::function::factorial::{ln_binomial, ln_factorial};

use super::{Check, Finding, Shape, in_place};
use crate::words::grouped;

/// How many bounds the p-value is corrected for. Each of the three measures has three: the two
/// tails of its sum, and its largest value. The strides have one.
const BOUNDS: f64 = 10.0;

const ABSENT: u16 = u16::MAX;

pub(in crate::audit) struct Consecutive {
    cards: usize,
    /// Each card's position in the newest deal, or [`ABSENT`].
    is_at: Vec<u16>,
    last: Vec<u16>,
    measures: [Measure; 3],
    /// For each position, how often its card went up by each amount, around the deck.
    strides: Vec<u64>,
}

/// One way to count the likeness of two deals.
struct Measure {
    name: &'static str,
    odds: Vec<f64>,
    counts: Vec<u64>,
}

impl Consecutive {
    pub(in crate::audit) fn new(shape: Shape) -> Self {
        let measures = [
            ("cards in the same position", in_place::odds(shape)),
            ("cards with the same next card", neighbour_odds(shape)),
            match shape.cards == shape.deck {
                true => ("neighbours in the same order", order_odds(shape.deck)),
                false => ("the same cards", shared_odds(shape)),
            },
        ];
        Self {
            cards: shape.cards,
            is_at: vec![ABSENT; shape.deck],
            last: Vec::new(),
            strides: vec![0; shape.cards * shape.deck],
            measures: measures.map(|(name, odds)| Measure {
                name,
                counts: vec![0; odds.len()],
                odds,
            }),
        }
    }

    /// A card that counts through the deck is evenly spread, but always takes the same stride.
    fn judge_strides(&self, steps: u64) -> Finding {
        let deck = self.is_at.len();
        let cells = self.strides.iter().copied().enumerate();
        let (cell, seen) = cells.max_by_key(|cell| cell.1).expect("a deal has a position");
        let fair = Binomial::new(1.0 / deck as f64, steps).expect("a deck has a card");
        let (position, stride) = (cell / deck + 1, cell % deck);
        let event =
            format!("a card in position {position} that is {stride} on from the deal before");
        let p = self.strides.len() as f64 * fair.sf(seen - 1);
        Finding::new(p, &event, seen, steps as f64 / deck as f64)
    }

    /// The likeness of the last deal to the one in `is_at`, by each measure.
    fn likeness(&self) -> [usize; 3] {
        let now = || self.last.iter().map(|&card| self.is_at[usize::from(card)]);
        let pairs = || now().zip(now().skip(1));
        [
            now().zip(0..).filter(|(now, then)| now == then).count(),
            pairs().filter(|&(a, b)| a.checked_add(1) == Some(b)).count(),
            match self.cards == self.is_at.len() {
                true => pairs().filter(|(a, b)| a < b).count(),
                false => now().filter(|&at| at != ABSENT).count(),
            },
        ]
    }
}

impl Check for Consecutive {
    fn record(&mut self, deals: &[u16]) {
        for deal in deals.chunks(self.cards) {
            self.is_at.fill(ABSENT);
            for (&card, at) in deal.iter().zip(0..) {
                self.is_at[usize::from(card)] = at;
            }
            if !self.last.is_empty() {
                let likeness = self.likeness();
                for (measure, alike) in self.measures.iter_mut().zip(likeness) {
                    measure.counts[alike] += 1;
                }
            }
            let deck = self.is_at.len();
            for (row, (&then, &now)) in
                self.strides.chunks_mut(deck).zip(self.last.iter().zip(deal))
            {
                row[(usize::from(now) + deck - usize::from(then)) % deck] += 1;
            }
            deal.clone_into(&mut self.last);
        }
    }

    fn deals_needed(&self) -> u64 {
        2
    }

    fn judge(&self, deals: u64) -> Finding {
        let steps = (deals - 1) as f64;
        let least = (self.measures.iter())
            .flat_map(|measure| [measure.judge_sum(steps), measure.judge_largest(steps)])
            .chain([self.judge_strides(deals - 1)])
            .min_by(|a, b| a.p.total_cmp(&b.p))
            .expect("there is a measure");
        Finding { p: (least.p * BOUNDS).min(1.0), ..least }
    }
}

impl Measure {
    /// The least over θ of E[exp(θ(X − mean seen))] to the power of `steps`.
    fn judge_sum(&self, steps: f64) -> Finding {
        let seen: u64 = (0..).zip(&self.counts).map(|(alike, count)| alike * count).sum();
        let expected: f64 = (0..).zip(&self.odds).map(|(alike, p)| f64::from(alike) * p).sum();
        let terms: Vec<(f64, f64)> = ((0..).zip(&self.odds).filter(|&(_, &p)| p > 0.0))
            .map(|(alike, p)| (p.ln(), f64::from(alike) - seen as f64 / steps))
            .collect();
        // The logarithm of the expectation, which is convex in θ, and the sign of its slope.
        let tilt = |theta: f64| {
            let top = terms.iter().map(|(ln_p, x)| ln_p + theta * x).fold(f64::MIN, f64::max);
            let (sum, slope) = terms.iter().fold((0.0, 0.0), |(sum, slope), (ln_p, x)| {
                let weight = (ln_p + theta * x - top).exp();
                (sum + weight, slope + weight * x)
            });
            (top + f64::ln(sum), slope > 0.0)
        };
        let (mut low, mut high) = (-32.0, 32.0);
        for _ in 0..30 {
            let middle = (low + high) / 2.0;
            *(if tilt(middle).1 { &mut high } else { &mut low }) = middle;
        }
        let event = format!("{} as in the deal before", self.name);
        Finding::new((steps * tilt(low).0).exp(), &event, seen, steps * expected)
    }

    fn judge_largest(&self, steps: f64) -> Finding {
        let largest = self.counts.iter().rposition(|&count| count > 0).unwrap_or(0);
        let deals = grouped(self.counts[largest]);
        Finding {
            p: steps * self.odds[largest..].iter().sum::<f64>(),
            furthest: format!(
                "{} as in the deal before: {largest} at once, in {deals} of the deals",
                self.name
            ),
        }
    }
}

fn ln_choose(n: usize, k: usize) -> f64 {
    ln_binomial(n as u64, k as u64)
}

/// The logarithm of n(n − 1)…(n − k + 1).
fn ln_falling(n: usize, k: usize) -> f64 {
    ln_factorial(n as u64) - ln_factorial((n - k) as u64)
}

/// The hypergeometric chance that two deals share k cards, for each k.
fn shared_odds(Shape { deck, cards }: Shape) -> Vec<f64> {
    let ways = |k| ln_choose(cards, k) + ln_choose(deck - cards, cards - k);
    (0..=cards).map(|k| (ways(k) - ln_choose(deck, cards)).exp()).collect()
}

/// The chance that a random order has k ascents, for each k: Eulerian numbers over n!.
fn order_odds(deck: usize) -> Vec<f64> {
    (2..=deck).fold(vec![1.0], |odds, n| {
        let kept = |k: usize| odds.get(k).map_or(0.0, |p| p * (k + 1) as f64);
        let raised = |k: usize| if k == 0 { 0.0 } else { odds[k - 1] * (n - k) as f64 };
        (0..n).map(|k| (kept(k) + raised(k)) / n as f64).collect()
    })
}

/// The chance that exactly k of a deal's m − 1 neighbours are neighbours again, for each k.
///
/// A set of j of them that makes r runs can be picked in C(j − 1, r − 1) C(m − j, r) ways and laid
/// in (m − j)! / (m − j − r)! ways, each of which fixes j + r cards. Inclusion and exclusion does
/// the rest.
fn neighbour_odds(Shape { deck, cards }: Shape) -> Vec<f64> {
    let moment = |j: usize| -> f64 {
        let ways = |r| ln_choose(j - 1, r - 1) + ln_choose(cards - j, r) + ln_falling(cards - j, r);
        (1..=j.min(cards - j)).map(|r| (ways(r) - ln_falling(deck, j + r)).exp()).sum()
    };
    let moments: Vec<f64> = (0..cards).map(|j| if j == 0 { 1.0 } else { moment(j) }).collect();
    let exactly = |k: usize| {
        let term = |j: usize| (ln_choose(j, k) + moments[j].ln()).exp();
        (k..cards).rfold(0.0, |rest, j| term(j) - rest).max(0.0)
    };
    (0..cards).map(exactly).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odds_match_a_count_of_every_next_deal() {
        fn extend(deal: &mut Vec<u16>, check: &mut Consecutive) {
            if deal.len() == check.cards {
                check.last = (0..).take(check.cards).collect();
                return check.record(deal);
            }
            for card in 0..check.is_at.len() as u16 {
                if !deal.contains(&card) {
                    deal.push(card);
                    extend(deal, check);
                    deal.pop();
                }
            }
        }
        for (deck, cards) in [(2, 2), (7, 7), (8, 6), (9, 4), (6, 5), (5, 1)] {
            let mut check = Consecutive::new(Shape { deck, cards });
            extend(&mut Vec::new(), &mut check);
            for Measure { name, odds, counts } in check.measures {
                let deals = counts.iter().sum::<u64>() as f64;
                for (p, count) in odds.iter().zip(counts) {
                    assert!((p * deals - count as f64).abs() < 1e-6, "{name}, {cards} of {deck}");
                }
            }
        }
        for cards in [500, 1024] {
            for measure in Consecutive::new(Shape { deck: 1024, cards }).measures {
                assert!((measure.odds.iter().sum::<f64>() - 1.0).abs() < 1e-6, "{}", measure.name);
            }
        }
    }
}

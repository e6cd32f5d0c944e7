//! Poker hands: do positions 1 to 5, 6 to 10 and so on make each hand as often as they should?
//!
//! The hands of one deal depend on each other, so they are not added up. Each group of positions
//! is tested alone, and the least p-value is corrected for their number.

use nodealer_poker::{Card, HandCategory};

use super::{Check, Finding, Shape, furthest_pool};
use crate::audit::significance::{deals_to_pool, least_of, likelihood_ratio, pool};
use crate::odds::FIVE_CARD_WAYS as WAYS;

const HAND: usize = 5;

fn odds() -> [f64; WAYS.len()] {
    let hands: u32 = WAYS.iter().map(|(_, ways)| ways).sum();
    WAYS.map(|(_, ways)| f64::from(ways) / f64::from(hands))
}

pub(in crate::audit) struct Hands {
    cards: usize,
    groups: Vec<[u64; WAYS.len()]>,
}

impl Hands {
    pub(in crate::audit) fn new(shape: Shape) -> Result<Self, &'static str> {
        if !shape.is_standard() || shape.cards < HAND {
            return Err("needs five cards from a deck of 52");
        }
        Ok(Self { cards: shape.cards, groups: vec![[0; WAYS.len()]; shape.cards / HAND] })
    }
}

impl Check for Hands {
    fn record(&mut self, deals: &[u16]) {
        for deal in deals.chunks(self.cards) {
            for (counts, hand) in self.groups.iter_mut().zip(deal.as_chunks::<HAND>().0) {
                let hand = hand.map(|card| Card::from_number(card).expect("the deal is valid"));
                counts[HandCategory::of(&hand) as usize] += 1;
            }
        }
    }

    fn deals_needed(&self) -> u64 {
        deals_to_pool(&odds())
    }

    fn judge(&self, _: u64) -> Finding {
        let (least, pools, start) = (self.groups.iter().zip((1..).step_by(HAND)))
            .map(|(counts, start)| {
                let pools = pool(counts, &odds());
                (likelihood_ratio(&pools), pools, start)
            })
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a deal has a hand");
        let worst = furthest_pool(&pools);
        let (first, last) = (WAYS[worst.first].0, WAYS[worst.last].0);
        let hand = if first == last { first.to_string() } else { format!("{first} to {last}") };
        let event = format!("{hand} in positions {start} to {}", start + HAND - 1);
        Finding::new(least_of(self.groups.len(), least), &event, worst.seen, worst.expected)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odds_match_a_count_of_every_hand() {
        fn extend(hand: &mut Vec<u16>, check: &mut Hands) {
            if hand.len() == HAND {
                return check.record(hand);
            }
            for card in hand.last().map_or(0, |last| last + 1)..Card::COUNT {
                hand.push(card);
                extend(hand, check);
                hand.pop();
            }
        }
        let mut check = Hands::new(Shape { deck: 52, cards: HAND }).unwrap();
        extend(&mut Vec::new(), &mut check);
        assert_eq!(check.groups, [WAYS.map(|(_, ways)| u64::from(ways))]);
    }
}

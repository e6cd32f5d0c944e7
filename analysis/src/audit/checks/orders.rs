//! Every ordered deal: on a small deck, the very definition of a fair shuffle.

use super::{Check, Finding, Shape, furthest_cell};
use crate::audit::significance::{MIN_EQUAL, equally_likely};

/// Room for every order of nine cards.
const MAX_ORDERS: usize = 400_000;

pub(in crate::audit) struct Orders {
    shape: Shape,
    /// A count for each deal, in lexicographic order.
    counts: Vec<u64>,
}

impl Orders {
    pub(in crate::audit) fn new(shape: Shape) -> Result<Self, &'static str> {
        let orders = (0..shape.cards)
            .try_fold(1, |orders, dealt| {
                Some(orders * (shape.deck - dealt)).filter(|&orders| orders <= MAX_ORDERS)
            })
            .ok_or("needs a small deck, such as --deck 6")?;
        Ok(Self { shape, counts: vec![0; orders] })
    }

    fn rank(&self, deal: &[u16]) -> usize {
        deal.iter().enumerate().fold(0, |rank, (dealt, card)| {
            let lower_gone = deal[..dealt].iter().filter(|&earlier| earlier < card).count();
            rank * (self.shape.deck - dealt) + usize::from(*card) - lower_gone
        })
    }

    fn name(&self, rank: usize) -> String {
        let mut left: Vec<usize> = (0..self.shape.deck).collect();
        let mut orders = self.counts.len();
        let next = |_| {
            orders /= left.len();
            self.shape.card_name(left.remove(rank / orders % left.len()))
        };
        (0..self.shape.cards).map(next).collect::<Vec<_>>().join(" ")
    }
}

impl Check for Orders {
    fn record(&mut self, deals: &[u16]) {
        for deal in deals.chunks(self.shape.cards) {
            let rank = self.rank(deal);
            self.counts[rank] += 1;
        }
    }

    fn deals_needed(&self) -> u64 {
        MIN_EQUAL * self.counts.len() as u64
    }

    fn judge(&self, deals: u64) -> Finding {
        let expected = deals as f64 / self.counts.len() as f64;
        let (rank, seen) = furthest_cell(self.counts.iter().copied().enumerate(), expected);
        let p = equally_likely(&self.counts, self.counts.len());
        Finding::new(p, &format!("the deal {}", self.name(rank)), seen, expected)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rank_names_the_deal_it_came_from() {
        let orders = Orders::new(Shape { deck: 6, cards: 3 }).unwrap();
        for rank in 0..120 {
            let deal: Vec<u16> = orders.name(rank).split(' ').flat_map(str::parse).collect();
            assert_eq!(orders.rank(&deal), rank);
        }
    }
}

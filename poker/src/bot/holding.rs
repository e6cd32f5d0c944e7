//! Judging cards on sight: what to draw to, and how good a hand looks before the showdown.

use std::cmp::Reverse;

use crate::{Card, HandCategory, variant::ranking::strength};

/// Five cards, sorted so that a player who draws gives up the last ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct DrawPlan {
    pub(super) cards: [Card; 5],
    pub(super) keep: usize,
}

impl DrawPlan {
    /// Keeps a made hand or any matched ranks, else four to a flush or an open straight, else the
    /// highest card.
    pub(super) fn new(dealt: [Card; 5]) -> DrawPlan {
        let copies = |card: Card| dealt.iter().filter(|other| other.rank() == card.rank()).count();
        let mut cards = dealt;
        cards.sort_unstable_by_key(|&card| Reverse((copies(card), card)));
        let keep = match HandCategory::of(&cards) {
            HandCategory::HighCard => {
                let without = |odd: usize| {
                    let mut cards = cards;
                    cards[odd..].rotate_left(1);
                    cards
                };
                let fours = || (0..5).rev().map(without);
                let flush = fours().find(|cards| has_flush_draw(&cards[..4]));
                match flush.or_else(|| fours().find(|cards| has_open_straight(&cards[..4]))) {
                    Some(cards) => return DrawPlan { cards, keep: 4 },
                    None => 1,
                }
            }
            HandCategory::Pair => 2,
            HandCategory::ThreeOfAKind => 3,
            HandCategory::TwoPair => 4,
            _ => 5,
        };
        DrawPlan { cards, keep }
    }

    pub(super) fn discards(&self) -> &[Card] {
        &self.cards[self.keep..]
    }
}

/// Whether one more card could well make a flush or a straight.
pub(super) fn is_drawing(cards: &[Card]) -> bool {
    has_flush_draw(cards) || has_open_straight(cards)
}

fn has_flush_draw(cards: &[Card]) -> bool {
    let mut suits = [0u8; 4];
    for card in cards {
        suits[card.suit() as usize] += 1;
    }
    suits.contains(&4)
}

/// Four ranks in a row. A run with an ace in it is open at one end only.
fn has_open_straight(cards: &[Card]) -> bool {
    let below_ace = cards.iter().fold(0u16, |ranks, card| ranks | 1 << card.rank()) & 0xfff;
    below_ace & below_ace >> 1 & below_ace >> 2 & below_ace >> 3 != 0
}

/// Orders made hands as the showdown does.
pub(super) fn showdown_score(cards: &[Card]) -> u16 {
    let rank = strength(cards.iter().copied());
    (rank.category() as u16) << 12 | rank.value_bits()
}

/// Orders hold'em starting hands, roughly by how often they beat a random one.
pub(super) fn starting_score(first: Card, second: Card) -> u16 {
    let [high, low] = [first.max(second), first.min(second)].map(|card| u16::from(card.rank()));
    if high == low {
        return 50 + 6 * high;
    }
    let suited = if first.suit() == second.suit() { 5 } else { 0 };
    4 * high + 2 * low + suited + 4u16.saturating_sub(high - low)
}

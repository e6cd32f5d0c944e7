//! Quick judgements of a hand: what to draw to, and a score that orders hands in each round.

use std::cmp::Reverse;

use crate::{Card, GameSpec, HandCategory};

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
                let flush = fours().find(|cards| has_flush_draw(None, &cards[..4], &[]));
                let straight = || fours().find(|cards| has_open_straight(None, &cards[..4], &[]));
                match flush.or_else(straight) {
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
pub(super) fn is_drawing(spec: &GameSpec, hole: &[Card], board: &[Card]) -> bool {
    let played = spec.hole_cards_played;
    has_flush_draw(played, hole, board) || has_open_straight(played, hole, board)
}

fn has_flush_draw(played: Option<usize>, hole: &[Card], board: &[Card]) -> bool {
    let suits = |cards: &[Card]| {
        let mut counts = [0; 4];
        cards.iter().for_each(|card| counts[card.suit() as usize] += 1);
        counts
    };
    suits(hole).into_iter().zip(suits(board)).any(|(held, shared)| match played {
        Some(played) => held >= played && played + shared == 4,
        None => held + shared == 4,
    })
}

/// Four ranks in a row. A run with an ace in it is open at one end only.
fn has_open_straight(played: Option<usize>, hole: &[Card], board: &[Card]) -> bool {
    let ranks = |cards: &[Card]| cards.iter().fold(0u16, |ranks, card| ranks | 1 << card.rank());
    let (held, shared) = (ranks(hole), ranks(board));
    (0..9).map(|lowest| 0b1111 << lowest).any(|run: u16| {
        let count = |ranks: u16| (ranks & run).count_ones() as usize;
        count(held | shared) == 4
            && played.is_none_or(|played| count(held) >= played && played + count(shared) >= 4)
    })
}

/// Orders made hands as the showdown does. No card may be given twice.
pub(super) fn showdown_score(spec: &GameSpec, hole: &[Card], board: &[Card]) -> u16 {
    let rank = spec.strength(hole, board);
    (rank.category() as u16) << 12 | rank.value_bits()
}

/// Orders hands that wait for a board, roughly by how often they beat a random one.
pub(super) fn starting_score(hole: &[Card]) -> u16 {
    let copies = |card: Card| hole.iter().filter(|other| other.rank() == card.rank()).count();
    let mut score = 0;
    for (place, &first) in hole.iter().enumerate() {
        for &second in &hole[..place] {
            // Three of a rank hold three pairs, but only one can play.
            let is_spare = first.rank() == second.rank() && copies(first) > 2;
            score += two_card_score(first, second) / if is_spare { 3 } else { 1 };
        }
    }
    score
}

fn two_card_score(first: Card, second: Card) -> u16 {
    let [high, low] = [first.max(second), first.min(second)].map(|card| u16::from(card.rank()));
    if high == low {
        return 50 + 6 * high;
    }
    let suited = if first.suit() == second.suit() { 5 } else { 0 };
    4 * high + 2 * low + suited + 4u16.saturating_sub(high - low)
}

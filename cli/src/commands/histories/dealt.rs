//! The cards that a player was dealt, and the kinds of first hand in each game with their odds.

use nodealer_analysis::FIVE_CARD_WAYS;
use nodealer_poker::{Card, Game, HandCategory, Play, RecordedHand, Step};
use serde::Serialize;

/// How many of the C(52, 2) hold'em hands are of each kind: 13 ranks make C(4, 2) pairs each, and
/// C(13, 2) pairs of ranks come in 4 like suits and 12 unlike.
const TWO_CARD_WAYS: [(&str, u32); 3] =
    [("pair", 13 * 6), ("suited", 78 * 4), ("offsuit", 78 * 12)];

/// Four cards by their suits. One suit holds 78 pairs of cards, 286 threes and 715 fours.
const FOUR_CARD_WAYS: [(&str, u32); 5] = [
    ("double-suited", 6 * 78 * 78),
    ("single-suited", 4 * 78 * 3 * 13 * 13),
    ("three of a suit", 4 * 286 * 39),
    ("four of a suit", 4 * 715),
    ("rainbow", 13 * 13 * 13 * 13),
];

/// How often one kind of hand was dealt.
#[derive(Clone, Serialize)]
pub(super) struct Dealt {
    pub(super) hand: String,
    pub(super) count: u64,
    /// Of every `out_of` possible hands, `ways` are of this kind.
    pub(super) ways: u32,
    pub(super) out_of: u32,
}

pub(super) fn rows(game: Game) -> Vec<Dealt> {
    match game {
        Game::Draw => uncounted(&FIVE_CARD_WAYS),
        Game::Holdem => uncounted(&TWO_CARD_WAYS),
        Game::Omaha => uncounted(&FOUR_CARD_WAYS),
        _ => Vec::new(),
    }
}

fn uncounted(kinds: &[(impl ToString, u32)]) -> Vec<Dealt> {
    let out_of = kinds.iter().map(|(_, ways)| ways).sum();
    let row = |hand, ways| Dealt { hand, count: 0, ways, out_of };
    kinds.iter().map(|(hand, ways)| row(hand.to_string(), *ways)).collect()
}

/// The known cards that `steps` deal to a player or, for `None`, to the board.
pub(super) fn cards<'a>(steps: impl IntoIterator<Item = &'a Step>, to: Option<usize>) -> Vec<Card> {
    let deals = steps.into_iter().filter_map(|step| match &step.play {
        Play::Deal(cards) if step.player == to => Some(cards),
        _ => None,
    });
    deals.flatten().flatten().copied().collect()
}

/// The known cards that a player was dealt before the first betting round.
pub(super) fn first_cards(hand: &RecordedHand, player: usize) -> Vec<Card> {
    cards(hand.steps.iter().filter(|step| step.street == 0), Some(player))
}

/// Which of [`rows`] a player's first cards belong to, if the file gives them all.
pub(super) fn row(hand: &RecordedHand, player: usize) -> Option<usize> {
    row_of(hand.game, &first_cards(hand, player))
}

/// `None` unless `cards` are a whole first hand.
fn row_of(game: Game, cards: &[Card]) -> Option<usize> {
    match (game, cards) {
        (Game::Draw, [_, _, _, _, _]) => Some(HandCategory::of(cards) as usize),
        (Game::Holdem, [a, b]) if a.rank() == b.rank() => Some(0),
        (Game::Holdem, [a, b]) if a.suit() == b.suit() => Some(1),
        (Game::Holdem, [_, _]) => Some(2),
        (Game::Omaha, [_, _, _, _]) => {
            let mut suits = [0; 4];
            cards.iter().for_each(|card| suits[card.suit() as usize] += 1);
            suits.sort_unstable();
            Some(match suits {
                [.., 2, 2] => 0,
                [.., 2] => 1,
                [.., 3] => 2,
                [.., 4] => 3,
                _ => 4,
            })
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn omahas_odds_count_every_hand() {
        let deck: Vec<_> = (0..Card::COUNT).filter_map(Card::from_number).collect();
        let mut counts = [0; 5];
        for a in 0..deck.len() {
            for b in 0..a {
                for (c, d) in (0..b).flat_map(|c| (0..c).map(move |d| (c, d))) {
                    counts[row_of(Game::Omaha, &[a, b, c, d].map(|at| deck[at])).unwrap()] += 1;
                }
            }
        }
        assert_eq!(counts, FOUR_CARD_WAYS.map(|(_, ways)| ways));
    }
}

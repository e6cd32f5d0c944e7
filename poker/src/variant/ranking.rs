//! Which hand is better, and what a player calls it. `rs_poker` does the ranking.

use std::fmt;

use rs_poker::core::{self as rs, CoreRank, Rank, SevenCardAccum};

use crate::Card;
use crate::card::{cards_in, mask};

const ACE: u8 = 12;
const FIVE: u8 = 3;
const RANK_NAMES: [&str; 13] = [
    "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "jack", "queen",
    "king", "ace",
];

/// The kinds of poker hand, worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum HandCategory {
    /// None of the others.
    HighCard,
    /// Two of a rank.
    Pair,
    /// Two each of two ranks.
    TwoPair,
    /// Three of a rank.
    ThreeOfAKind,
    /// Five ranks in a row. The ace plays high or low.
    Straight,
    /// Five of a suit.
    Flush,
    /// Three of one rank and two of another.
    FullHouse,
    /// Four of a rank.
    FourOfAKind,
    /// Five ranks in a row, in one suit.
    StraightFlush,
}

impl HandCategory {
    /// The category of the best hand in `cards`. Repeats are ignored.
    pub fn of(cards: &[Card]) -> HandCategory {
        match strength(cards.iter().copied()).category() {
            CoreRank::HighCard => HandCategory::HighCard,
            CoreRank::OnePair => HandCategory::Pair,
            CoreRank::TwoPair => HandCategory::TwoPair,
            CoreRank::ThreeOfAKind => HandCategory::ThreeOfAKind,
            CoreRank::Straight => HandCategory::Straight,
            CoreRank::Flush => HandCategory::Flush,
            CoreRank::FullHouse => HandCategory::FullHouse,
            CoreRank::FourOfAKind => HandCategory::FourOfAKind,
            CoreRank::StraightFlush => HandCategory::StraightFlush,
        }
    }
}

impl fmt::Display for HandCategory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            HandCategory::HighCard => "high card",
            HandCategory::Pair => "pair",
            HandCategory::TwoPair => "two pair",
            HandCategory::ThreeOfAKind => "three of a kind",
            HandCategory::Straight => "straight",
            HandCategory::Flush => "flush",
            HandCategory::FullHouse => "full house",
            HandCategory::FourOfAKind => "four of a kind",
            HandCategory::StraightFlush => "straight flush",
        })
    }
}

/// Greater for the better hand, and equal for hands that split the pot.
pub(crate) type Strength = Rank;

/// The most cards that `rs_poker`'s tables are built for.
const TABLE_CARDS: usize = 7;

fn convert(card: Card) -> rs::Card {
    rs::Card::new(card.rank().into(), (card.suit() as u8).into())
}

fn add(hand: SevenCardAccum, card: Card) -> SevenCardAccum {
    hand + convert(card)
}

fn distinct(cards: impl Iterator<Item = Card>) -> impl Iterator<Item = Card> {
    let mut seen = 0u64;
    cards.filter(move |card| {
        let before = seen;
        seen |= mask(&[*card]);
        seen != before
    })
}

/// The strength of the best five of `cards`.
pub(crate) fn strength(cards: impl Iterator<Item = Card> + Clone) -> Strength {
    match distinct(cards.clone()).nth(TABLE_CARDS) {
        None => distinct(cards).fold(SevenCardAccum::new(), add).rank(),
        Some(_) => best_of(&[(5, &distinct(cards).collect::<Vec<_>>())]).0,
    }
}

/// [`best_of`] exactly `played` cards of `hole` and the rest from `board`, or as many of each as
/// there are.
pub(super) fn best_using(played: usize, hole: &[Card], board: &[Card]) -> (Strength, u64) {
    best_of(&[(played.min(hole.len()), hole), ((5 - played).min(board.len()), board)])
}

/// The strength that [`best_using`] gives for two cards of `hole`, four times as fast, as a bot asks
/// thousands of times for one decision. Gives `None` if there are too few cards.
pub(super) fn strength_using_two(hole: &[Card], board: &[Card]) -> Option<Strength> {
    let cards: Vec<rs::Card> = distinct(hole.iter().chain(board).copied()).map(convert).collect();
    let (hole, board) = cards.split_at_checked(hole.len())?;
    let mut best = None;
    for third in 2..board.len() {
        for second in 1..third {
            for first in 0..second {
                let three = SevenCardAccum::new() + board[first] + board[second] + board[third];
                for (place, &held) in hole.iter().enumerate() {
                    for &other in &hole[..place] {
                        best = best.max(Some((three + held + other).rank()));
                    }
                }
            }
        }
    }
    best
}

/// Searches every way to take so many cards from each group. Returns the best strength, and the
/// [`mask`] of its cards.
fn best_of(groups: &[(usize, &[Card])]) -> (Strength, u64) {
    type Group<'a> = (usize, &'a [Card]);
    fn search(
        (wanted, cards): Group,
        later: &[Group],
        hand: SevenCardAccum,
        picks: u64,
    ) -> Option<(Strength, u64)> {
        if wanted == 0 {
            return match later.split_first() {
                Some((&next, later)) => search(next, later, hand, picks),
                None => Some((hand.rank(), picks)),
            };
        }
        let with = |index: usize| {
            let (card, bit) = (cards[index], mask(&[cards[index]]));
            let hand = if picks & bit == 0 { add(hand, card) } else { hand };
            search((wanted - 1, &cards[index + 1..]), later, hand, picks | bit)
        };
        (0..=cards.len().checked_sub(wanted)?).filter_map(with).max()
    }
    search((0, &[]), groups, SevenCardAccum::new(), 0).expect("no group is too small")
}

/// The different cards, or the best five of them if they are more than seven.
fn playable(cards: &[Card]) -> Vec<Card> {
    let cards: Vec<Card> = distinct(cards.iter().copied()).collect();
    if cards.len() > TABLE_CARDS { cards_in(best_of(&[(5, &cards)]).1) } else { cards }
}

/// Names the best hand in any five of `cards`, in a player's words.
///
/// ```
/// let cards = ["7c", "7h", "As"].map(|card| card.parse().unwrap());
/// assert_eq!(nodealer_poker::describe(&cards), "pair of sevens");
/// ```
pub fn describe(cards: &[Card]) -> String {
    if cards.is_empty() {
        return "no cards".to_owned();
    }
    let category = HandCategory::of(cards);
    let mut cards = playable(cards);
    if matches!(category, HandCategory::Flush | HandCategory::StraightFlush) {
        let all = cards.clone();
        cards.retain(|card| all.iter().filter(|other| other.suit() == card.suit()).count() >= 5);
    }
    let count = |rank: u8| cards.iter().filter(|card| card.rank() == rank).count();
    let highest = |copies: usize, except: Option<u8>| {
        (0..=ACE).rev().find(|&rank| count(rank) >= copies && Some(rank) != except).unwrap_or(0)
    };
    // The one straight that is not five ranks in a row is the five-high.
    let straight_top =
        || (4..=ACE).rev().find(|&top| (top - 4..=top).all(|rank| count(rank) > 0)).unwrap_or(FIVE);
    match category {
        HandCategory::HighCard => format!("{} high", name(highest(1, None))),
        HandCategory::Pair => format!("pair of {}", plural(highest(2, None))),
        HandCategory::TwoPair => {
            let top = highest(2, None);
            format!("two pair, {} and {}", plural(top), plural(highest(2, Some(top))))
        }
        HandCategory::ThreeOfAKind => format!("three {}", plural(highest(3, None))),
        HandCategory::Flush => format!("{}-high flush", name(highest(1, None))),
        HandCategory::FullHouse => {
            let three = highest(3, None);
            format!("full house, {} full of {}", plural(three), plural(highest(2, Some(three))))
        }
        HandCategory::FourOfAKind => format!("four {}", plural(highest(4, None))),
        HandCategory::StraightFlush if straight_top() == ACE => "royal flush".to_owned(),
        HandCategory::Straight | HandCategory::StraightFlush => {
            format!("{}-high {category}", name(straight_top()))
        }
    }
}

fn name(rank: u8) -> &'static str {
    RANK_NAMES[usize::from(rank)]
}

fn plural(rank: u8) -> String {
    match name(rank) {
        "six" => "sixes".to_owned(),
        name => format!("{name}s"),
    }
}

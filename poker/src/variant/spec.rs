//! A game as data: its streets, its names, and which cards make a hand.

use super::ranking::{self, HandCategory, Strength};
use crate::card::cards_in;
use crate::{Card, SeatId};

/// All that tells one kind of poker from another. [`Game::spec`](super::Game::spec) gives it.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GameSpec {
    /// The name within a sentence, such as "hold'em".
    pub title: &'static str,
    /// The same in full, such as "Texas hold'em".
    pub full_title: &'static str,
    /// How it is played, in a few sentences.
    pub summary: &'static str,
    /// The deals and betting rounds, in order.
    pub streets: &'static [Street],
    /// How many of a player's own cards must play, or `None` if any five cards do.
    pub hole_cards_played: Option<usize>,
    /// What follows the betting's letter in a PHH variant code.
    pub(crate) history_code: &'static str,
}

/// Some cards, then a round of betting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Street {
    /// What players call it, such as "flop".
    pub name: &'static str,
    /// The cards that open it.
    pub cards: Dealing,
    /// Whether fixed-limit bets are doubled on it.
    pub(crate) has_big_bet: bool,
}

/// The cards that open a street.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dealing {
    /// This many to each player, face down.
    Hole(usize),
    /// This many to the board.
    Board(usize),
    /// Each player replaces any of their cards.
    Draw,
}

const fn board_streets(hole_cards: usize) -> [Street; 4] {
    [
        Street { name: "preflop", cards: Dealing::Hole(hole_cards), has_big_bet: false },
        Street { name: "flop", cards: Dealing::Board(3), has_big_bet: false },
        Street { name: "turn", cards: Dealing::Board(1), has_big_bet: true },
        Street { name: "river", cards: Dealing::Board(1), has_big_bet: true },
    ]
}

pub(super) static DRAW: GameSpec = GameSpec {
    title: "five-card draw",
    full_title: "five-card draw",
    summary: "Each player gets five cards, and there is a round of betting. Each then replaces any \
              of their cards, and there is a second round. The best five cards win.",
    streets: &[
        Street { name: "deal", cards: Dealing::Hole(5), has_big_bet: false },
        Street { name: "draw", cards: Dealing::Draw, has_big_bet: true },
    ],
    hole_cards_played: None,
    history_code: "5CD",
};

pub(super) static HOLDEM: GameSpec = GameSpec {
    title: "hold'em",
    full_title: "Texas hold'em",
    summary: "Each player gets two cards, and five go to the board: three, then one, then one. \
              There is a round of betting after each deal. The best five of the seven win.",
    streets: &board_streets(2),
    hole_cards_played: None,
    history_code: "T",
};

pub(super) static OMAHA: GameSpec = GameSpec {
    title: "Omaha",
    full_title: "Omaha",
    summary: "Each player gets four cards, and five go to the board: three, then one, then one. \
              There is a round of betting after each deal. A hand is exactly two of your cards \
              and three from the board.",
    streets: &board_streets(4),
    hole_cards_played: Some(2),
    history_code: "O",
};

impl GameSpec {
    /// How many cards each player holds.
    pub fn hole_cards(&self) -> usize {
        self.count(|cards| if let Dealing::Hole(count) = cards { count } else { 0 })
    }

    /// How many cards a whole board has.
    pub fn board_cards(&self) -> usize {
        self.count(|cards| if let Dealing::Board(count) = cards { count } else { 0 })
    }

    /// Whether players replace cards.
    pub fn has_draw(&self) -> bool {
        self.streets.iter().any(|street| street.cards == Dealing::Draw)
    }

    /// How many of the 52 cards a hand with so many players can use.
    pub fn deck_cards(&self, players: usize) -> usize {
        self.first_position(self.streets.len(), players)
    }

    /// The most players that one deck serves.
    pub fn max_players(&self) -> usize {
        let fits = |&players: &usize| self.deck_cards(players) <= Card::COUNT.into();
        (2..=SeatId::COUNT).take_while(fits).last().unwrap_or(2)
    }

    /// The kind of the best hand that `hole` makes with `board`.
    pub(crate) fn category(&self, hole: &[Card], board: &[Card]) -> HandCategory {
        HandCategory::of(&self.playing_cards(hole, board))
    }

    /// The name of the best hand that `hole` makes with `board`, in a player's words.
    ///
    /// ```
    /// use nodealer_poker::{Card, Game};
    /// let cards = |text: &str| -> Vec<Card> { text.split(' ').map(|c| c.parse().unwrap()).collect() };
    /// let board = cards("2h 7h 9h Jh 9c");
    /// assert_eq!(Game::Holdem.spec().describe(&cards("Ah Kc"), &board), "ace-high flush");
    /// assert_eq!(Game::Omaha.spec().describe(&cards("Ah Kc 4d 3s"), &board), "pair of nines");
    /// ```
    pub fn describe(&self, hole: &[Card], board: &[Card]) -> String {
        ranking::describe(&self.playing_cards(hole, board))
    }

    /// A value that is greater for the better hand, and equal for hands that split a pot.
    pub(crate) fn strength(&self, hole: &[Card], board: &[Card]) -> Strength {
        match self.hole_cards_played {
            Some(2) if let Some(strength) = ranking::strength_using_two(hole, board) => strength,
            Some(played) => ranking::best_using(played, hole, board).0,
            None => ranking::strength(hole.iter().chain(board).copied()),
        }
    }

    fn playing_cards(&self, hole: &[Card], board: &[Card]) -> Vec<Card> {
        match self.hole_cards_played {
            Some(played) => cards_in(ranking::best_using(played, hole, board).1),
            None => [hole, board].concat(),
        }
    }

    /// Where a street's cards start in the deck. Each street owns as many positions as it could
    /// use, so no player's choice moves another's cards.
    pub(crate) fn first_position(&self, street: usize, players: usize) -> usize {
        let owned = |street: &Street| match street.cards {
            Dealing::Hole(count) => players * count,
            Dealing::Board(count) => count,
            Dealing::Draw => players * self.hole_cards(),
        };
        self.streets[..street].iter().map(owned).sum()
    }

    fn count(&self, size: impl Fn(Dealing) -> usize) -> usize {
        self.streets.iter().map(|street| size(street.cards)).sum()
    }
}

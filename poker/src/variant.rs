//! Games and betting structures, as descriptions that the one rules engine reads.

use serde::{Deserialize, Serialize};

use crate::{Chips, names::named};

/// Which poker is played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Game {
    /// Five-card draw.
    Draw,
    /// Texas hold'em.
    Holdem,
}

named!(Game { Draw => "draw", Holdem => "holdem" });

/// What limits the size of a raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Betting {
    /// The whole stack.
    NoLimit,
    /// The current bet, plus the pot as it would be after calling.
    PotLimit,
    /// One size for each round, and four bets or raises at most.
    FixedLimit,
}

named!(Betting { NoLimit => "no-limit", PotLimit => "pot-limit", FixedLimit => "fixed-limit" });

impl Betting {
    /// The smallest bet on a [`BetSize::Small`] street, and on a [`BetSize::Big`] one.
    pub(crate) fn bet_sizes(self, big_blind: Chips) -> [Chips; 2] {
        match self {
            Betting::NoLimit | Betting::PotLimit => [big_blind, big_blind],
            Betting::FixedLimit => [big_blind, big_blind.saturating_mul(2)],
        }
    }
}

/// Some cards, then a round of betting.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Street {
    pub(crate) cards: Dealing,
    pub(crate) bet: BetSize,
}

/// The cards that open a street.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dealing {
    /// This many to each player, face down.
    Hole(usize),
    /// This many to the board.
    Board(usize),
    /// Each player replaces any of their cards.
    Draw,
}

/// Which of fixed-limit's two sizes a street uses.
#[derive(Clone, Copy, Debug)]
pub(crate) enum BetSize {
    Small,
    Big,
}

const DRAW: &[Street] = &[
    Street { cards: Dealing::Hole(5), bet: BetSize::Small },
    Street { cards: Dealing::Draw, bet: BetSize::Big },
];

const HOLDEM: &[Street] = &[
    Street { cards: Dealing::Hole(2), bet: BetSize::Small },
    Street { cards: Dealing::Board(3), bet: BetSize::Small },
    Street { cards: Dealing::Board(1), bet: BetSize::Big },
    Street { cards: Dealing::Board(1), bet: BetSize::Big },
];

impl Game {
    /// How many of the 52 cards a hand can use, and so how many a shuffle must deal.
    pub fn cards(self) -> usize {
        self.first_position(self.streets().len())
    }

    pub(crate) fn streets(self) -> &'static [Street] {
        match self {
            Game::Draw => DRAW,
            Game::Holdem => HOLDEM,
        }
    }

    /// How many cards each player holds.
    pub(crate) fn hole_cards(self) -> usize {
        let dealt = |street: &Street| match street.cards {
            Dealing::Hole(count) => count,
            Dealing::Board(_) | Dealing::Draw => 0,
        };
        self.streets().iter().map(dealt).sum()
    }

    /// Where a street's cards start in the deck. Each street owns as many positions as it could
    /// use, so no player's choice moves another's cards.
    pub(crate) fn first_position(self, street: usize) -> usize {
        let owned = |street: &Street| match street.cards {
            Dealing::Hole(count) => 2 * count,
            Dealing::Board(count) => count,
            Dealing::Draw => 2 * self.hole_cards(),
        };
        self.streets()[..street].iter().map(owned).sum()
    }
}

//! Games and betting structures, as descriptions that the one rules engine reads.

pub(crate) mod ranking;
mod spec;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::{Chips, names::named};

pub use spec::{Dealing, GameSpec, Street};

/// Which poker is played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Game {
    /// Five-card draw.
    Draw,
    /// Texas hold'em.
    Holdem,
    /// Hold'em with four cards each, of which exactly two play.
    Omaha,
}

named!(Game { Draw => "draw", Holdem => "holdem", Omaha => "omaha" });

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
    /// The smallest bet on an early street, and on one where fixed-limit doubles it.
    pub(crate) fn bet_sizes(self, big_blind: Chips) -> [Chips; 2] {
        match self {
            Betting::NoLimit | Betting::PotLimit => [big_blind, big_blind],
            Betting::FixedLimit => [big_blind, big_blind.saturating_mul(2)],
        }
    }
}

impl Game {
    /// Its streets, its names, and which cards make a hand.
    pub fn spec(self) -> &'static GameSpec {
        match self {
            Game::Draw => &spec::DRAW,
            Game::Holdem => &spec::HOLDEM,
            Game::Omaha => &spec::OMAHA,
        }
    }

    /// How many of the 52 cards a hand of two players can use, and so how many a shuffle must deal.
    pub fn cards(self) -> usize {
        self.spec().deck_cards(2)
    }
}

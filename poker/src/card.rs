//! The 52 playing cards.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

const RANK_LETTERS: &[u8; 13] = b"23456789TJQKA";
const SUIT_LETTERS: &[u8; 4] = b"cdhs";

/// A playing card, written as its rank and suit: `As`, `Td`, `7c`.
///
/// Cards sort by rank, then by suit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Card(u8);

/// A card's suit. Suits break no ties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Suit {
    /// ♣
    Clubs,
    /// ♦
    Diamonds,
    /// ♥
    Hearts,
    /// ♠
    Spades,
}

impl Card {
    /// How many cards there are.
    pub const COUNT: u16 = 52;

    /// The card that a shuffle calls `number`, or `None` from 52 up.
    pub fn from_number(number: u16) -> Option<Card> {
        (number < Card::COUNT).then_some(Card(number as u8))
    }

    /// Four times the rank, plus the suit: 0 is `2c` and 51 is `As`.
    pub fn number(self) -> u16 {
        self.0.into()
    }

    /// 0 for a deuce, up to 12 for an ace.
    pub fn rank(self) -> u8 {
        self.0 / 4
    }

    /// The suit.
    pub fn suit(self) -> Suit {
        [Suit::Clubs, Suit::Diamonds, Suit::Hearts, Suit::Spades][usize::from(self.0 % 4)]
    }
}

/// A set of cards, as a bit for each card's number.
pub(crate) fn mask(cards: &[Card]) -> u64 {
    cards.iter().fold(0, |mask, card| mask | 1 << card.0)
}

/// The cards of a [`mask`], lowest first. `cards_in(!mask)` is the rest of the deck.
pub(crate) fn cards_in(mask: u64) -> Vec<Card> {
    (0..Card::COUNT as u8).filter(|number| mask >> number & 1 == 1).map(Card).collect()
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters = [RANK_LETTERS[usize::from(self.rank())], SUIT_LETTERS[self.suit() as usize]];
        f.pad(str::from_utf8(&letters).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Text that names no card.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a card: write a rank (2-9, T, J, Q, K, A) and a suit (c, d, h, s), as in Td")]
pub struct ParseCardError(String);

impl FromStr for Card {
    type Err = ParseCardError;

    /// Reads either case, and `10` for `T`.
    fn from_str(text: &str) -> Result<Card, ParseCardError> {
        let find = |letters: &[u8], letter: u8| {
            letters.iter().position(|known| known.eq_ignore_ascii_case(&letter))
        };
        let indices = match *text.as_bytes() {
            [rank, suit] => find(RANK_LETTERS, rank).zip(find(SUIT_LETTERS, suit)),
            [b'1', b'0', suit] => find(RANK_LETTERS, b'T').zip(find(SUIT_LETTERS, suit)),
            _ => None,
        };
        let (rank, suit) = indices.ok_or_else(|| ParseCardError(text.to_owned()))?;
        Ok(Card((4 * rank + suit) as u8))
    }
}

impl Serialize for Card {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Card {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Card, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

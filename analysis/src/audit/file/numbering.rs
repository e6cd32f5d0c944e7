//! Which deck a file's cards come from, and how it numbers them.

use std::collections::BTreeSet;
use std::io;

use nodealer_poker::Card;

use super::field::{Field, Value};
use super::{Given, refuse};

/// Among this many times the deck's size of fair cards, every card is almost sure to appear.
const PLENTY: usize = 25;

pub(super) enum Numbering {
    /// Numbers, from this one.
    From(u64),
    /// Names, of these cards in order.
    Names(Vec<Card>),
}

impl Numbering {
    /// Learns from the opening's `cards`, and blames `line` if they do not fit the deck.
    pub(super) fn new(
        cards: &[&Field],
        line: u64,
        given: Given,
        notes: &mut Vec<String>,
    ) -> io::Result<Self> {
        let deck = given.deck();
        let named =
            cards.iter().find(|field| !field.is_word()).is_some_and(|field| field.is_name());
        let number = |field: &&Field| match field.value {
            Value::Name(card) if named => Some(card.number().into()),
            Value::Number(number) if !named => Some(number),
            _ => None,
        };
        let seen: BTreeSet<u64> = cards.iter().filter_map(number).collect();
        let (Some(&least), Some(&most)) = (seen.first(), seen.last()) else {
            return Ok(Self::From(0));
        };
        let (kinds, size) = (seen.len(), deck as u64);
        if kinds < deck && cards.len() >= PLENTY * deck {
            let is_a_deck = match named {
                true => {
                    seen.iter().all(|card| (0..4).all(|suit| seen.contains(&(card / 4 * 4 + suit))))
                }
                false => least <= 1 && most - least + 1 == kinds as u64,
            };
            if is_a_deck && kinds > 1 && given.deck.is_none() {
                return Err(io::Error::other(format!(
                    "only {kinds} different cards appear; give --deck {kinds} if that is the whole deck, or --deck {deck} if it is not"
                )));
            }
            notes.push(format!("only {kinds} different cards appear in the first deals"));
        }
        if named {
            let chosen: Vec<u64> = match deck {
                _ if kinds == deck => seen.into_iter().collect(),
                // Short decks lose their lowest cards.
                ..52 if least >= 52 - size => (52 - size..52).collect(),
                ..=52 if most < size => (0..size).collect(),
                _ => {
                    let cause = format!(
                        "the cards are named, and do not make a deck of {deck}; check --deck"
                    );
                    return Err(refuse(line, &cause));
                }
            };
            let cards: Vec<Card> =
                chosen.iter().filter_map(|&card| Card::from_number(card as u16)).collect();
            if deck != usize::from(Card::COUNT) {
                notes.push(format!(
                    "numbered the cards from 0 for {} to {} for {}",
                    cards[0],
                    deck - 1,
                    cards[deck - 1]
                ));
            }
            return Ok(Self::Names(cards));
        }
        if seen.range(size + 1..).count() > 1 || most > size && kinds as u64 == most - least + 1 {
            let cause = format!(
                "the cards run from {least} to {most}, which no deck of {deck} does; number them from 0, and give the deck's size with --deck"
            );
            return Err(refuse(line, &cause));
        }
        if least > 0 && most == size {
            notes.push(format!("read the cards as numbered from 1 to {deck}"));
            return Ok(Self::From(1));
        }
        Ok(Self::From(0))
    }

    /// The field's place in the deck, or why it has none.
    pub(super) fn card(&self, field: &Field) -> Result<u64, String> {
        match (self, field.value) {
            (_, Value::Word) => Err(field.not_a_card()),
            (Self::From(lowest), Value::Number(number)) => (number.checked_sub(*lowest))
                .ok_or_else(|| "it has a card 0, but earlier deals count from 1".to_owned()),
            (Self::Names(cards), Value::Name(card)) => match cards.binary_search(&card) {
                Ok(at) => Ok(at as u64),
                Err(_) => {
                    Err(format!("{card} is not in the deck of the earlier deals; check --deck"))
                }
            },
            (Self::Names(_), Value::Number(number)) => {
                Err(format!("{number} is a number among named cards"))
            }
            (Self::From(_), Value::Name(card)) => {
                Err(format!("{card} is a name among numbered cards"))
            }
        }
    }
}

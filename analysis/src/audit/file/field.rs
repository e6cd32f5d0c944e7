//! One word of a file, and every way to spell a card.

use nodealer_poker::{Card, printable};

/// No card's name is longer, and no more of a word is kept.
const MAX_WORD: usize = 32;

/// The names of each rank, lowest rank first. The first name that matches is taken, so "ten" is
/// listed before "t".
const RANKS: [&[&str]; 13] = [
    &["two", "deuce", "2"],
    &["three", "3"],
    &["four", "4"],
    &["five", "5"],
    &["six", "6"],
    &["seven", "7"],
    &["eight", "8"],
    &["nine", "9"],
    &["ten", "10", "t"],
    &["jack", "j"],
    &["queen", "q"],
    &["king", "k"],
    &["ace", "a"],
];
const SUITS: [&[&str]; 4] = [
    &["clubs", "club", "c", "♣", "♧"],
    &["diamonds", "diamond", "d", "♦", "♢"],
    &["hearts", "heart", "h", "♥", "♡"],
    &["spades", "spade", "s", "♠", "♤"],
];

/// What people call a column or a label that names a deal.
const ID_NAMES: [&str; 20] = [
    "id",
    "index",
    "idx",
    "i",
    "n",
    "no",
    "nr",
    "number",
    "#",
    "row",
    "deal",
    "hand",
    "deck",
    "game",
    "round",
    "trial",
    "run",
    "shuffle",
    "seed",
    "timestamp",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Number(u64),
    Name(Card),
    Word,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Field {
    pub(super) text: Box<str>,
    pub(super) value: Value,
}

impl Field {
    fn new(text: &str, value: Value) -> Self {
        Self { text: clip(text).into(), value }
    }

    /// Adds a word to a row: as several cards if they are run together, or as the end of a card
    /// that the words before it began. "QdTs" is two fields, and "Queen of Diamonds" is one.
    pub(super) fn push(fields: &mut Vec<Self>, word: &str) {
        if let Some(number) =
            number(word).filter(|_| fields.last().is_none_or(|f| f.value != Value::Word))
        {
            return fields.push(Self::new(word, Value::Number(number)));
        }
        for back in [2, 1] {
            let Some(start) = fields.len().checked_sub(back) else { continue };
            let before = &fields[start..];
            if before[0].is_name() || back == 2 && !before[1].text.eq_ignore_ascii_case("of") {
                continue;
            }
            let (first, second) = (plain(&before[0].text), plain(word));
            if let Some(card) = join(&first, &second).or_else(|| join(&second, &first)) {
                let text = format!("{} {word}", before[0].text);
                fields.truncate(start);
                return fields.push(Self::new(&text, Value::Name(card)));
            }
        }
        match (number(word), cards(word)) {
            (Some(number), _) => fields.push(Self::new(word, Value::Number(number))),
            (_, Some(cards)) => {
                fields.extend(cards.iter().map(|&c| Self::new(word, Value::Name(c))))
            }
            _ => fields.push(Self::new(word, Value::Word)),
        }
    }

    pub(super) fn number(&self) -> Option<u64> {
        match self.value {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    pub(super) fn is_name(&self) -> bool {
        matches!(self.value, Value::Name(_))
    }

    pub(super) fn is_word(&self) -> bool {
        self.value == Value::Word
    }

    pub(super) fn not_a_card(&self) -> String {
        format!("{} is not a card number, or a name such as As or 10h", quoted(&self.text))
    }
}

pub(super) fn clip(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_WORD)]
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(text))
}

/// A name without its numbers: "card" for "Card_12".
pub(super) fn stem(name: &str) -> String {
    name.chars().filter(|&c| c.is_alphabetic() || c == '#').flat_map(char::to_lowercase).collect()
}

/// Whether a name is one such as "id", "Deal" or "hand_no".
pub(super) fn is_id_name(name: &str) -> bool {
    let stem = stem(name);
    let ends = |rest: &str| ["", "id", "no", "num", "number", "#"].contains(&rest);
    ID_NAMES.iter().any(|id| stem.strip_prefix(id).is_some_and(ends))
}

fn number(word: &str) -> Option<u64> {
    // Spreadsheets write whole numbers with decimals. Three zeros might mean thousands.
    let whole = match word.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.len() != 3 && zeros.bytes().all(|b| b == b'0') => whole,
        _ => word,
    };
    // NumPy writes 46 as 4.600000000000000000e+01.
    let scientific = || {
        let number: f64 = word.contains('+').then(|| word.parse().ok())??;
        ((0.0..1e15).contains(&number) && number.fract() == 0.0).then_some(number as u64)
    };
    whole.parse().ok().or_else(scientific)
}

/// In lower case, without joiners or emoji selectors.
fn plain(word: &str) -> String {
    let kept = |c: &char| !matches!(c, '_' | '-' | '\u{fe0e}' | '\u{fe0f}');
    word.chars().filter(kept).map(|c| c.to_ascii_lowercase()).collect()
}

/// Which entry of `table` starts `text`, and the rest of the text.
fn strip<'a>(table: &[&[&str]], text: &'a str) -> Option<(u16, &'a str)> {
    let rest = |names: &[&str]| names.iter().find_map(|name| text.strip_prefix(name));
    (0..).zip(table).find_map(|(at, names)| Some((at, rest(names)?)))
}

fn join(rank: &str, suit: &str) -> Option<Card> {
    match (strip(&RANKS, rank)?, strip(&SUITS, suit)?) {
        ((rank, ""), (suit, "")) => Card::from_number(4 * rank + suit),
        _ => None,
    }
}

/// The cards of a word that holds nothing else.
fn cards(word: &str) -> Option<Vec<Card>> {
    let text = plain(word);
    let (mut rest, mut cards) = (text.as_str(), Vec::new());
    while !rest.is_empty() {
        let (card, after) =
            rank_first(rest).or_else(|| suit_first(rest)).or_else(|| symbol(rest))?;
        cards.push(Card::from_number(card)?);
        rest = after;
    }
    (!cards.is_empty()).then_some(cards)
}

fn rank_first(text: &str) -> Option<(u16, &str)> {
    let (rank, rest) = strip(&RANKS, text)?;
    let (suit, rest) = strip(&SUITS, rest.strip_prefix("of").unwrap_or(rest))?;
    Some((4 * rank + suit, rest))
}

fn suit_first(text: &str) -> Option<(u16, &str)> {
    let (suit, rest) = strip(&SUITS, text)?;
    let (rank, rest) = strip(&RANKS, rest)?;
    Some((4 * rank + suit, rest))
}

/// Unicode's playing cards: spades, hearts, diamonds and clubs, with a knight above the jack.
fn symbol(text: &str) -> Option<(u16, &str)> {
    let symbol = text.chars().next().filter(|c| ('🂡'..='🃞').contains(c))?;
    let at = (u32::from(symbol) - 0x1F0A0) as u16;
    let rank = match at % 16 {
        1 => 12,
        face @ 2..=11 => face - 2,
        face @ 13..=14 => face - 3,
        _ => return None,
    };
    Some((4 * rank + 3 - at / 16, &text[symbol.len_utf8()..]))
}

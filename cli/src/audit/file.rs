//! Deals that another program wrote. The file's layout is worked out from its opening, and
//! whatever is skipped or renumbered gets a note in the verdict.

use std::collections::VecDeque;
use std::io::{self, Read};

use nodealer_poker::Card;

use super::checks::Shape;
use super::lines::Lines;
use crate::output::count;

/// The cards read ahead to learn the layout: enough to meet every card of the largest deck.
const OPENING: usize = 50_000;

const MAX_HEADINGS: usize = 50;

/// A line that holds nothing but numbers and card names.
struct Row {
    line: u64,
    fields: Vec<Field>,
}

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Number(u64),
    Name(Card),
}

pub(super) struct DealFile<R> {
    lines: Lines<R>,
    /// The lines above the first deal. Joined files repeat them further down.
    headings: Vec<String>,
    opening: VecDeque<Row>,
    shape: Shape,
    /// 1 if each line starts with the deal's number, and otherwise 0.
    index_columns: usize,
    lowest_card: u64,
    notes: Vec<String>,
}

impl<R: Read> DealFile<R> {
    pub(super) fn new(file: R, deck: usize) -> io::Result<Self> {
        let mut file = Self {
            lines: Lines::new(file),
            headings: Vec::new(),
            opening: VecDeque::new(),
            shape: Shape { deck, cards: 0 },
            index_columns: 0,
            lowest_card: 0,
            notes: Vec::new(),
        };
        file.read_opening()?;
        file.skip_numbered_header();
        file.find_index_column();
        file.find_numbering();
        let first = &file.opening[0];
        file.shape.cards = first.fields.len() - file.index_columns;
        file.shape.check_cards().map_err(|cause| refuse(first.line, &cause))?;
        Ok(file)
    }

    pub(super) fn shape(&self) -> Shape {
        self.shape
    }

    pub(super) fn into_notes(self) -> Vec<String> {
        self.notes
    }

    /// The next deal and its line. It has our shape's length, but may hold any numbers.
    pub(super) fn next_deal(&mut self) -> io::Result<Option<(u64, Vec<u64>)>> {
        let row = self.opening.pop_front().map_or_else(|| self.next_row(), |row| Ok(Some(row)))?;
        let Some(Row { line, fields }) = row else { return Ok(None) };
        let (fields, cards) = (&fields[self.index_columns..], self.shape.cards);
        if fields.len() != cards {
            let found = count(fields.len() as u64, "card");
            return Err(refuse(line, &format!("it has {found}, but the first deal has {cards}")));
        }
        let card = |field: &Field| match *field {
            Field::Name(card) => Ok(card.number().into()),
            Field::Number(number) => (number.checked_sub(self.lowest_card))
                .ok_or_else(|| refuse(line, "it has a card 0, but earlier deals count from 1")),
        };
        Ok(Some((line, fields.iter().map(card).collect::<io::Result<_>>()?)))
    }

    fn next_row(&mut self) -> io::Result<Option<Row>> {
        while let Some((line, text)) = self.lines.next_line()? {
            if words(&text).next().is_some() && !self.headings.contains(&text) {
                return Row::parse(line, &text).map(Some);
            }
        }
        Ok(None)
    }

    fn read_opening(&mut self) -> io::Result<()> {
        while self.opening.is_empty() {
            let next = self.lines.next_line()?.filter(|_| self.headings.len() < MAX_HEADINGS);
            let (line, text) = next.ok_or_else(|| {
                io::Error::other(
                    "found no deals; write one a line, as in \"0 51 7\" or \"2c As 3s\"",
                )
            })?;
            // A line that is mostly cards is a deal, and a slip in it must not pass for a heading.
            let (all, cards) = (words(&text).count(), words(&text).flat_map(Field::parse).count());
            if 2 * cards > all {
                self.opening.push_back(Row::parse(line, &text)?);
            } else if all > 0 {
                self.headings.push(text);
            }
        }
        if !self.headings.is_empty() {
            let headings = count(self.headings.len() as u64, "line");
            self.notes.push(format!("skipped {headings} of text above the deals"));
        }
        for _ in 0..OPENING / self.opening[0].fields.len() + 2 {
            let Some(row) = self.next_row()? else { break };
            self.opening.push_back(row);
        }
        Ok(())
    }

    /// Data frames name their columns 0, 1, 2 and so on, which a small deck may also truly deal.
    fn skip_numbered_header(&mut self) {
        let (Some(first), Some(second)) = (self.opening.front(), self.opening.get(1)) else {
            return;
        };
        let (columns, deck) = (first.fields.len(), self.shape.deck);
        let deals: f64 = (0..columns.min(deck)).map(|dealt| (deck - dealt) as f64).product();
        let no_deal = deals > 1e5 || columns + 1 == second.fields.len();
        if no_deal && counts_up(first.fields.iter()) {
            self.notes.push(format!("skipped line {}, which numbers the columns", first.line));
            self.opening.pop_front();
        }
    }

    fn find_index_column(&mut self) {
        let wide = self.opening.iter().all(|row| row.fields.len() > 1);
        if wide
            && self.opening.len() > 3
            && counts_up(self.opening.iter().map(|row| &row.fields[0]))
        {
            self.index_columns = 1;
            self.notes.push("skipped the first column, which numbers the deals".to_owned());
        }
    }

    fn find_numbering(&mut self) {
        let deck = self.shape.deck as u64;
        let numbers: Vec<u64> = (self.opening.iter())
            .flat_map(|row| &row.fields[self.index_columns..])
            .filter_map(Field::number)
            .collect();
        let (Some(&least), Some(&most)) = (numbers.iter().min(), numbers.iter().max()) else {
            return;
        };
        if least > 0 && most == deck {
            self.lowest_card = 1;
            self.notes.push(format!("read the cards as numbered from 1 to {deck}"));
        } else if most >= deck || (most + 1 < deck && numbers.len() as u64 > 20 * deck) {
            self.notes.push(format!(
                "the first deals hold cards {least} to {most}; if the deck is not {deck}, give --deck"
            ));
        }
    }
}

impl Row {
    fn parse(line: u64, text: &str) -> io::Result<Self> {
        let field = |word: &str| {
            Field::parse(word).ok_or_else(|| {
                let word: String = word.chars().take(20).collect();
                refuse(line, &format!("{word:?} is not a card number, or a name such as As or 10h"))
            })
        };
        Ok(Self { line, fields: words(text).map(field).collect::<io::Result<_>>()? })
    }
}

impl Field {
    fn parse(word: &str) -> Option<Self> {
        // Spreadsheets write whole numbers with decimals. Three zeros might mean thousands.
        let whole = [".0", ",0", ".00", ",00"].iter().find_map(|zeros| word.strip_suffix(zeros));
        if let Ok(number) = whole.unwrap_or(word).parse() {
            return Some(Self::Number(number));
        }
        // NumPy writes 46 as 4.600000000000000000e+01.
        if let (true, Ok(number @ 0.0..1e15)) = (word.contains('+'), word.parse::<f64>()) {
            return (number.fract() == 0.0).then_some(Self::Number(number as u64));
        }
        let letter = |symbol| match symbol {
            '♣' | '♧' => 'c',
            '♦' | '♢' => 'd',
            '♥' | '♡' => 'h',
            '♠' | '♤' => 's',
            other => other,
        };
        word.chars().map(letter).collect::<String>().parse().ok().map(Self::Name)
    }

    fn number(&self) -> Option<u64> {
        match *self {
            Self::Number(number) => Some(number),
            Self::Name(_) => None,
        }
    }
}

/// Splits a line at any usual separator, and drops quotes, brackets and comment lines.
fn words(line: &str) -> impl Iterator<Item = &str> {
    // Without its space, a `#` may be a spreadsheet's error value in place of a card.
    let line = if line.starts_with("# ") || line == "#" { "" } else { line };
    // Between semicolons or tabs, a comma is a decimal mark.
    let commas = !line.contains([';', '\t']);
    let separates = move |c: char| match c {
        ',' => commas,
        ';' | '|' | ':' | '"' | '\'' | '[' | ']' | '(' | ')' | '\u{feff}' | '\u{1a}' => true,
        _ => c.is_whitespace(),
    };
    line.split(separates).map(|word| word.trim_matches(',')).filter(|word| !word.is_empty())
}

/// Whether the fields run 0, 1, 2, … or 1, 2, 3, …
fn counts_up<'a>(fields: impl Iterator<Item = &'a Field> + Clone) -> bool {
    [0, 1].into_iter().any(|from| fields.clone().zip(from..).all(|(f, n)| f.number() == Some(n)))
}

fn refuse(line: u64, cause: &str) -> io::Error {
    io::Error::other(format!("line {line}: {cause}"))
}

//! Deals that another program wrote. The layout is worked out from the file's opening, and the
//! rest must keep to it. Whatever is skipped gets a note in the verdict, and whatever could be read
//! in two ways is refused.
//!
//! A file passes through these stages:
//!
//! 1. `lines` decodes it.
//! 2. `rows` cuts it into rows of `field`s, each a number, a card's name or another word.
//! 3. `table` finds the deals among the opening rows.
//! 4. `columns` finds the columns that are labels, and `numbering` how the cards are numbered.
//! 5. [`DealFile`] holds every row to that layout, and gives out the deals.
//!
//! In `"id,c1,c2\n7,As,2c\n"`, for example, `table` takes the first row for a header, `columns`
//! skips the column named `id`, and `numbering` turns the names into the deal `[51, 0]`.

mod columns;
mod field;
mod lines;
mod numbering;
mod rows;
mod table;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::io::{self, Read};

use super::checks::Shape;
use crate::words::count;
use field::{Field, Value, quoted, stem};
use numbering::Numbering;
use rows::{Row, Rows};
use table::{Table, distinct};

/// How many fields are read ahead to learn the layout. This bounds the memory used.
const OPENING: usize = 1 << 18;
/// A row takes as much memory as this many fields, besides its own.
const ROW_WEIGHT: usize = 3;

/// The sizes that the user gave, which settle what the file leaves open.
#[derive(Clone, Copy, Default)]
pub(super) struct Given {
    pub(super) deck: Option<usize>,
    pub(super) cards: Option<usize>,
}

impl Given {
    pub(super) fn deck(self) -> usize {
        self.deck.unwrap_or(52)
    }
}

pub(super) struct DealFile<R> {
    rows: Rows<R>,
    opening: VecDeque<Row>,
    headings: Vec<Vec<Field>>,
    /// The first deal's row, which the others must resemble.
    model: Row,
    labels: Vec<bool>,
    /// Whether deals are cut from the cards as they come, instead of being one to a row.
    regroup: bool,
    numbering: Numbering,
    shape: Shape,
    /// Cards that are not yet dealt, with their lines.
    pending: VecDeque<(u64, u64)>,
    first_deal: Vec<String>,
    notes: Vec<String>,
}

impl<R: Read> DealFile<R> {
    pub(super) fn new(file: R, given: Given) -> io::Result<Self> {
        let mut rows = Rows::new(lines::Lines::new(file)?, given.cards.is_some());
        let (mut opening, mut weight) = (Vec::new(), 0);
        while weight < OPENING
            && let Some(row) = rows.next_row()?
        {
            weight += row.fields.len() + ROW_WEIGHT;
            opening.push(row);
        }
        let mut table = Table::new(opening, weight < OPENING, given)?;
        let labels = columns::labels(&mut table, given)?;
        let Table { rows: opening, headings, mut notes, .. } = table;
        let model = opening[0].clone();
        let width = cards_of(&model, &labels).count();
        let shape = Shape { deck: given.deck(), cards: given.cards.unwrap_or(width) };
        if given.cards.is_none() {
            check_rows_are_deals(&opening, &labels, shape)?;
        }
        if !model.label.is_empty() {
            notes.push(format!("skipped labels such as {}", quoted(&model.label)));
        }
        let cards: Vec<&Field> = opening.iter().flat_map(|row| cards_of(row, &labels)).collect();
        let too_high = |field: &Field| field.number() > Some(shape.deck as u64);
        let suspect =
            opening.iter().find(|row| cards_of(row, &labels).any(too_high)).unwrap_or(&model);
        let numbering = Numbering::new(&cards, suspect.line, given, &mut notes)?;
        let regroup = width != shape.cards;
        if regroup {
            notes.push(format!("cut the cards into deals of {}", shape.cards));
        }
        Ok(Self {
            rows,
            opening: opening.into(),
            headings,
            model,
            labels,
            regroup,
            numbering,
            shape,
            pending: VecDeque::new(),
            first_deal: Vec::new(),
            notes,
        })
    }

    pub(super) fn shape(&self) -> Shape {
        self.shape
    }

    /// The first deal as it was read, and notes on the layout.
    pub(super) fn finish(mut self) -> (Vec<String>, Vec<String>) {
        self.notes.extend(self.rows.notes);
        (self.first_deal, self.notes)
    }

    /// The next deal and its line. It has our shape's length, but may hold any numbers.
    pub(super) fn next_deal(&mut self) -> io::Result<Option<(u64, Vec<u64>)>> {
        let cards = self.shape.cards;
        while self.pending.len() < cards {
            let row = self
                .opening
                .pop_front()
                .map_or_else(|| self.rows.next_row(), |row| Ok(Some(row)))?;
            match (row, self.pending.front()) {
                (Some(row), _) if self.headings.contains(&row.fields) => {}
                (Some(row), _) => self.take(&row).map_err(|cause| refuse(row.line, &cause))?,
                (None, None) => return Ok(None),
                (None, Some(&(line, _))) => {
                    let left = count(self.pending.len() as u64, "card");
                    let cause = format!("the last deal has {left}, not {cards}; check --cards");
                    return Err(refuse(line, &cause));
                }
            }
        }
        Ok(Some((self.pending[0].0, self.pending.drain(..cards).map(|(_, card)| card).collect())))
    }

    /// Adds a row's cards to those pending, or says how it departs from the layout.
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let (model, cards, before) = (&self.model, self.shape.cards, self.pending.len());
        for field in cards_of(row, &self.labels) {
            self.pending.push_back((row.line, self.numbering.card(field)?));
            if self.first_deal.len() < cards {
                self.first_deal.push(match field.value {
                    Value::Name(card) => card.to_string(),
                    _ => field.number().unwrap_or_default().to_string(),
                });
            }
        }
        let found = self.pending.len() - before;
        if !self.regroup && found != cards {
            let found = count(found as u64, "card");
            return Err(format!(
                "it has {found}, but the first deal has {cards}; if deals wrap, give their size with --cards"
            ));
        }
        let overruns_deal = before > 0 && before + found > cards;
        let is_odd_length = || found < cards && found != cards_of(model, &self.labels).count();
        if overruns_deal && (row.bracketed || is_odd_length()) {
            return Err(format!(
                "a deal of {cards} would end in the middle of this row; check --cards"
            ));
        }
        if let Some((field, _)) =
            row.fields.iter().zip(&self.labels).find(|&(field, &label)| label && field.is_name())
        {
            return Err(format!(
                "{} is a card, where earlier deals have a label",
                quoted(&field.text)
            ));
        }
        // A row with another label, such as "Seed: 42", may hold no cards. Labels may differ only
        // where rows are plainly parts of one deal, such as "hole" and "board".
        let parts =
            self.regroup && (row.bracketed || matches!(self.numbering, Numbering::Names(_)));
        if !parts && stem(&row.label) != stem(&model.label) {
            let (label, first) = (quoted(&row.label), quoted(&model.label));
            return Err(format!(
                "its label is {label}, but that of line {} is {first}; if a deal has several parts, give its size with --cards",
                model.line
            ));
        }
        if !self.regroup && row.keys != model.keys {
            return Err("its keys are not those of the first deal".to_owned());
        }
        Ok(())
    }
}

fn cards_of<'a>(row: &'a Row, labels: &'a [bool]) -> impl Iterator<Item = &'a Field> {
    let is_card = |&(at, _): &(usize, _)| labels.get(at) != Some(&true);
    row.fields.iter().enumerate().filter(is_card).map(|(_, field)| field)
}

/// Refuses rows that may be more or less than one deal each.
fn check_rows_are_deals(rows: &[Row], labels: &[bool], shape: Shape) -> io::Result<()> {
    let (Shape { deck, cards }, first) = (shape, &rows[0]);
    let unclear = |cause: &str| {
        Err(refuse(first.line, &format!("{cause}; give the cards in a deal with --cards")))
    };
    if cards > deck {
        return unclear(&format!(
            "{cards} cards cannot be one deal from a deck of {deck}, so check --deck, or else split them"
        ));
    }
    if cards == 1 {
        return unclear("with one card to a row, nothing shows where a deal ends");
    }
    if rows.len() == 1 && !distinct(cards_of(first, labels)) {
        return unclear("the only row repeats a card, so it may be several deals");
    }
    let groups_repeat_no_card = |size: usize| {
        rows.chunks(size).all(|group| distinct(group.iter().flat_map(|row| cards_of(row, labels))))
    };
    let lengths: Vec<usize> =
        rows.chunk_by(|_, next| !next.after_blank).map(<[Row]>::len).collect();
    if let [length @ (2..), middle @ .., _] = &lengths[..]
        && !first.bracketed
        && length * cards <= deck
        && middle.iter().all(|other| other == length)
        && groups_repeat_no_card(*length)
        && (!middle.is_empty() || lengths[1] == *length)
    {
        return unclear(&format!(
            "blank lines group the rows by {length}, so a deal may be a row or a group"
        ));
    }
    // Separate fair deals almost never make up a whole deck of 20 cards or more.
    if deck >= 20
        && cards < deck
        && deck % cards == 0
        && rows.len() >= deck / cards
        && groups_repeat_no_card(deck / cards)
    {
        return unclear(&format!(
            "each {} rows make a whole deck, so a deal may be a row or a deck",
            deck / cards
        ));
    }
    Ok(())
}

fn refuse(line: u64, cause: &str) -> io::Error {
    io::Error::other(format!("line {line}: {cause}"))
}

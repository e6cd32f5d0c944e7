//! Finds the deals among a file's opening rows: below titles and headers, with wrapped blocks of
//! columns joined, and transposed if the deals run down the columns.

use std::collections::HashSet;
use std::io;

use super::field::{Field, is_id_name, stem};
use super::rows::Row;
use super::{Given, refuse};
use crate::words::count;

const MAX_HEADINGS: usize = 50;

pub(super) struct Table {
    /// Never empty.
    pub(super) rows: Vec<Row>,
    /// The columns' names, which may lack one for an index.
    pub(super) names: Vec<String>,
    /// The lines above the first deal. Joined files repeat them further down.
    pub(super) headings: Vec<Vec<Field>>,
    pub(super) notes: Vec<String>,
}

impl Table {
    /// `whole` says that the rows are all of the file.
    pub(super) fn new(mut rows: Vec<Row>, whole: bool, given: Given) -> io::Result<Self> {
        let titles = rows.iter().take(MAX_HEADINGS + 1).take_while(|row| is_heading(row)).count();
        if titles == rows.len() || titles > MAX_HEADINGS {
            let hint = "found no deals; write one a line, as in \"0 51 7\" or \"2c As 3s\"";
            let word = rows.first().and_then(|row| Some((row.line, first_word(row)?)));
            return Err(match word {
                Some((line, word)) => {
                    refuse(line, &format!("{}, and we {hint}", word.not_a_card()))
                }
                None => io::Error::other(hint),
            });
        }
        let above: Vec<Row> = rows.drain(..titles).collect();
        let mut table =
            Self { names: rows[0].keys.clone(), rows, headings: Vec::new(), notes: Vec::new() };
        if titles > 0 {
            let lines = count(titles as u64, "line");
            table.notes.push(format!("skipped {lines} of text above the deals"));
        }
        for row in above {
            table.take_heading(row)?;
        }
        table.take_numbered_header(given);
        table.rows.retain(|row| !table.headings.contains(&row.fields));
        if whole {
            table.join_blocks();
        }
        table.transpose(whole, given)?;
        Ok(table)
    }

    fn take_heading(&mut self, row: Row) -> io::Result<()> {
        // A deal with a misspelt card must not be taken for a heading.
        let cards = row.fields.iter().filter(|field| !field.is_word()).count();
        let names = column_names(&row.fields);
        let like_a_deal = names.len() == self.rows[0].fields.len()
            || row.fields.iter().filter(|field| field.is_name()).count() > 1;
        let same_kind = |field: &Field| {
            !field.is_word()
                && self.rows[0].fields.last().is_some_and(|last| last.is_name() == field.is_name())
        };
        if let Some(word) = first_word(&row)
            && cards > 0
            && like_a_deal
            && names.len() == row.fields.len()
            && !is_lettered(&row)
            && row.fields.iter().any(same_kind)
        {
            return Err(refuse(row.line, &word.not_a_card()));
        }
        if self.rows[0].keys.is_empty() {
            self.names = names;
        }
        self.headings.push(row.fields);
        Ok(())
    }

    /// Data frames name their columns 0, 1, 2 and so on, which is also an unshuffled deck.
    fn take_numbered_header(&mut self, given: Given) {
        let [first, second, ..] = &self.rows[..] else { return };
        // As "id" is in "id,0,1,2".
        let corner = first.fields[0].is_word()
            && is_id_name(&first.fields[0].text)
            && !second.fields[0].is_word();
        let numbers = &first.fields[usize::from(corner)..];
        if first.bracketed && second.fields.len() == numbers.len()
            || !first.label.is_empty()
            || !counts_up(numbers)
        {
            return;
        }
        let (columns, deck) = (numbers.len(), given.deck());
        let indexed = columns + 1 == second.fields.len();
        let is_index = first.empty_corner
            || second.fields[0].number().is_some_and(|n| n <= 1)
            || given.cards.is_none();
        let certain = corner || indexed && is_index || second.fields.iter().any(Field::is_name);
        // Otherwise it is a header only if it is most unlikely as a deal, and never comes again.
        let deals: f64 = (0..columns.min(deck)).map(|dealt| (deck - dealt) as f64).product();
        let counts_from_one = numbers.last().and_then(Field::number) == Some(deck as u64);
        let has_card_zero = || self.rows.iter().any(|row| row.fields[0].number() == Some(0));
        let likely = (deals > 1e5 || counts_from_one && has_card_zero())
            && self.headings.iter().all(|heading| column_names(heading).len() != columns)
            && given.cards.is_none_or(|cards| cards == columns)
            && self.rows[1..].iter().all(|row| row.fields != first.fields);
        if certain || likely {
            let header = self.rows.remove(0);
            self.notes.push(format!("skipped line {}, which numbers the columns", header.line));
            self.names = header.fields.iter().map(|field| field.text.to_string()).collect();
            if certain {
                self.headings.push(header.fields);
            }
        }
    }

    /// pandas and R print a wide table as blocks of columns, each with a header and the same index.
    fn join_blocks(&mut self) {
        let rows = &self.rows;
        let again = (2..rows.len()).find(|&at| {
            rows[at].fields[0] == rows[0].fields[0]
                && column_names(&rows[at - 1].fields).len() + 1 == rows[at].fields.len()
        });
        let Some(period) = again.filter(|_| self.names.len() + 1 == rows[0].fields.len()) else {
            return;
        };
        let (first, later) = rows.split_at(period - 1);
        let is_block = |block: &[Row]| {
            let header = &block[0];
            let width = column_names(&header.fields).len() + 1;
            block.len() == period
                && (is_heading(header)
                    || header.fields.iter().all(|field| field.number().is_some())
                    || header.fields.iter().all(|field| is_letter_and_number(&field.text)))
                && block[1..].iter().zip(first).all(|(row, first)| {
                    row.fields[0] == first.fields[0] && row.fields.len() == width
                })
        };
        if !later.chunks(period).all(is_block) {
            return;
        }
        let later = self.rows.split_off(period - 1);
        for block in later.chunks(period) {
            self.names.extend(column_names(&block[0].fields));
            for (row, more) in self.rows.iter_mut().zip(&block[1..]) {
                row.fields.extend_from_slice(&more.fields[1..]);
            }
        }
        self.notes.push(format!("joined {} blocks of columns", later.len() / period + 1));
    }

    /// Makes each column a row, if the deals run down the columns. pandas's `to_json` and R's
    /// `replicate` write them so.
    fn transpose(&mut self, whole: bool, given: Given) -> io::Result<()> {
        let (rows, first) = (&self.rows, &self.rows[0]);
        let index = usize::from(
            first.fields[0].is_word()
                || first.keys.is_empty() && self.names.len() + 1 == first.fields.len(),
        );
        let (height, width) = (rows.len(), first.fields.len() - index);
        if height < 2 || rows.iter().any(|row| row.fields.len() != first.fields.len()) {
            return Ok(());
        }
        let column = |at: usize| rows.iter().map(move |row| &row.fields[index + at]);
        let is_number = |text: &str| text.parse::<u64>().is_ok();
        // As in `{"a": {"0": 7, "1": 3}, ...}`.
        let frame = !first.label.is_empty()
            && !first.keys.is_empty()
            && first.keys.iter().all(|key| is_number(key));
        // As in `{"card1": [7, 3], "card2": [5, 9]}`.
        let keyed_by_column = first.bracketed
            && height <= given.deck() + 1
            && rows.iter().skip(1).all(|row| !row.label.is_empty() && row.label != rows[0].label)
            && !is_number(&first.label)
            && rows.iter().any(|row| stem(&row.label).starts_with('c'));
        // A deal repeats no card. Here most rows do, and no column does.
        let repeats = || rows.iter().filter(|row| !distinct(row.fields[index..].iter())).count();
        let looks_transposed = height <= given.deck()
            && width > 1
            && (0..width).all(|at| distinct(column(at)))
            && 2 * repeats() > height;
        if !(frame || keyed_by_column || looks_transposed)
            || given.cards == Some(width) && height != width
        {
            return Ok(());
        }
        let certain =
            (frame || keyed_by_column) && !is_number(&first.label) && !is_id_name(&rows[1].label)
                || frame && width > given.deck();
        if !whole {
            let cause = "the deals may run down the columns, and are too many to turn; \
                         put one deal on a line";
            return Err(refuse(first.line, cause));
        }
        if !certain && (given.cards != Some(height) || height == width) {
            if given.cards.is_some() && !frame && height != width {
                return Ok(());
            }
            let cause = format!(
                "the deals may run down the columns; give --cards {height} if so, \
                 or else --cards {width}, or save them with one deal on a line"
            );
            return Err(refuse(first.line, &cause));
        }
        let line = first.line;
        let transposed = (0..width)
            .map(|at| Row {
                line,
                fields: column(at).cloned().collect(),
                bracketed: true,
                ..Row::default()
            })
            .collect();
        self.names = rows.iter().map(|row| row.label.clone()).collect();
        self.rows = transposed;
        self.notes.push("read each column as a deal".to_owned());
        Ok(())
    }
}

pub(super) fn distinct<'a>(mut fields: impl Iterator<Item = &'a Field>) -> bool {
    let mut seen = HashSet::new();
    fields.all(|field| seen.insert(field.value))
}

fn first_word(row: &Row) -> Option<&Field> {
    row.fields.iter().find(|field| field.is_word())
}

/// Whether at least half of a row is words, or it is a header of lettered columns.
fn is_heading(row: &Row) -> bool {
    let cards = row.fields.iter().filter(|field| !field.is_word()).count();
    // A row of one card from a matrix of R's, whose label `rows` has turned into "row3".
    let labelled = row.fields.len() == 2 && row.fields[0].text.starts_with("row") && cards == 1;
    2 * cards <= row.fields.len() && !labelled || is_lettered(row)
}

fn is_letter_and_number(text: &str) -> bool {
    text.strip_prefix(|c: char| c.is_ascii_alphabetic())
        .is_some_and(|rest| rest.parse::<u16>().is_ok())
}

/// Whether a row is a header such as "id c1 c2 c3", in which only "c1" cannot be a card.
fn is_lettered(row: &Row) -> bool {
    let starts =
        |field: &Field| is_letter_and_number(&field.text) && matches!(&field.text[1..], "0" | "1");
    row.fields.iter().any(starts)
        && row.fields.iter().all(|field| field.is_word() || is_letter_and_number(&field.text))
}

/// A header's names, with "Card 1" as one and "Deal no" as another.
fn column_names(fields: &[Field]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (at, field) in fields.iter().enumerate() {
        let after_word = at > 0 && fields[at - 1].is_word();
        match names.last_mut() {
            Some(name)
                if after_word
                    && (field.number().is_some()
                        || is_id_name(name)
                            && is_id_name(&field.text)
                            && is_id_name(&format!("{name}{}", field.text))) =>
            {
                name.push_str(&field.text);
            }
            _ => names.push(field.text.to_string()),
        }
    }
    names
}

/// Whether the fields run 0, 1, 2, … or 1, 2, 3, …
fn counts_up(fields: &[Field]) -> bool {
    let from = |start| fields.iter().zip(start..).all(|(field, n)| field.number() == Some(n));
    fields.len() > 1 && (from(0) || from(1))
}

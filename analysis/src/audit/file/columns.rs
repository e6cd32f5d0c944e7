//! Tells the columns that label a deal from those that hold its cards.
//!
//! A column is skipped only if it cannot be cards, if its header says so, or if `--cards` does.
//! One that merely looks like an id is refused, since a biased shuffle could have dealt it.

use std::io;

use super::field::{Field, is_id_name, quoted, stem};
use super::table::Table;
use super::{Given, refuse};

/// With fewer rows, a column of fair cards rises too often by chance.
const MIN_RISING: usize = 6;

enum Role {
    Cards,
    Label,
    Unclear,
}

/// For each column, whether it is a label.
pub(super) fn labels(table: &mut Table, given: Given) -> io::Result<Vec<bool>> {
    let first = &table.rows[0];
    let width = first.fields.len();
    let mut labels = vec![false; width];
    if let Some(name) = table.names.iter().find(|name| stem(name) == "suit")
        && !first.fields.iter().any(Field::is_name)
    {
        let suit = quoted(name);
        let cause = format!("a card's {suit} is a number; name it, or give each card one number");
        return Err(refuse(first.line, &cause));
    }
    let (names, last) = (&table.names, table.names.last().map(|name| stem(name)));
    if names.len() > width
        && given.cards.is_none()
        && names[1..].iter().all(|name| Some(stem(name)) == last)
    {
        let cause = format!("it fills {width} columns, but the header names {}", names.len());
        return Err(refuse(first.line, &cause));
    }
    let mut kept = width;
    for at in 0..width {
        // Only the columns at either end can be labels, unless a header names them.
        let outer = at + 1 == width || labels[..at].iter().all(|&label| label);
        if kept == 1 || !outer && table.names.len() != width {
            continue;
        }
        labels[at] = match role(table, at, kept, given) {
            Role::Cards => false,
            Role::Label => true,
            Role::Unclear if given.cards == Some(kept) => false,
            Role::Unclear if given.cards == Some(kept - 1) => true,
            Role::Unclear => {
                let (column, fewer) = (at + 1, kept - 1);
                let cause = format!(
                    "column {column} may be an id or a card; give --cards {fewer} to skip it, \
                     or --cards {kept} to test it"
                );
                return Err(refuse(table.rows[0].line, &cause));
            }
        };
        if labels[at] {
            kept -= 1;
            table.notes.push(format!("skipped column {}, which labels the deals", at + 1));
        }
    }
    Ok(labels)
}

/// What column `at` holds. `kept` columns, this one included, are not yet known to be labels.
fn role(table: &Table, at: usize, kept: usize, given: Given) -> Role {
    let first = &table.rows[0].fields;
    let (width, deck) = (first.len(), given.deck() as u64);
    let rows = || table.rows.iter().filter(|row| row.fields.len() == width);
    let column = || rows().map(|row| &row.fields[at]);
    if column().any(Field::is_name) {
        return Role::Cards;
    }

    let name = table.names.get(at).filter(|_| table.names.len() == width);
    let is_named_id = name.is_some_and(|name| is_bare_id(name));
    // As "time" is among "c1", "c2" and "c3".
    let is_named_apart = name.is_some_and(|name| !has_digit(name))
        && table.names.iter().filter(|name| has_digit(name)).count() + 2 >= width.max(4);
    if column().all(Field::is_word) {
        let is_label = is_named_id || is_named_apart || column().all(is_label_word);
        return if is_label { Role::Label } else { Role::Cards };
    }
    let Some(numbers) = column().map(Field::number).collect::<Option<Vec<u64>>>() else {
        return Role::Cards;
    };

    // Numbers beside named cards are labels, but the last may be a card whose suit is missing.
    let is_one_too_many = given.cards == Some(kept - 1);
    if first.iter().any(Field::is_name) {
        let is_label = at + 1 < width || is_named_id || is_named_apart || is_one_too_many;
        return if is_label { Role::Label } else { Role::Unclear };
    }
    if given.cards == Some(kept) && !is_named_id {
        return Role::Cards;
    }

    let steps = || numbers.iter().zip(&numbers[1..]);
    let rises = steps().all(|(a, b)| a < b);
    let steps_of_one = steps().filter(|&(a, b)| a.abs_diff(*b) == 1).count();
    let beyond_deck = numbers.iter().filter(|&&number| number > deck).count();
    let is_long = numbers.len() >= MIN_RISING;
    // A data frame's header has no name for its index.
    let is_unnamed = at == 0 && table.names.len() + 1 == width;

    // As in "Hand 7".
    let follows_id_word = at > 0 && first[at - 1].is_word() && is_bare_id(&first[at - 1].text);
    let is_index = rises
        && (is_unnamed && (numbers.len() > 1 || numbers[0] <= 1)
            || is_long && beyond_deck > 0
            || kept as u64 == deck + 1 && steps_of_one > 0);
    if is_named_id || follows_id_word || is_index {
        return Role::Label;
    }

    let mostly_counts = is_long && 10 * steps_of_one >= 9 * (numbers.len() - 1);
    let counts_from_start =
        numbers.len() > 2 && rises && numbers[0] <= 1 && steps_of_one + 1 == numbers.len();
    // In a tiny deck, most fair cards differ by one.
    let counts = deck > 8 && (mostly_counts || counts_from_start);
    let neighbour = if at == 0 { width - 1 } else { at - 1 };
    let is_alone_beyond_deck = 2 * beyond_deck > numbers.len()
        && rows().all(|row| row.fields[neighbour].number().is_none_or(|number| number <= deck));
    let may_be_index = rises && is_long || is_unnamed && table.rows.len() > 1 && is_one_too_many;
    if counts || may_be_index || is_named_apart || is_alone_beyond_deck {
        Role::Unclear
    } else {
        Role::Cards
    }
}

fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// Whether `text` is such as "hand", and not such as "hand1", which may name a card.
fn is_bare_id(text: &str) -> bool {
    is_id_name(text) && !has_digit(text)
}

/// Whether a word is such as "deal", "#12" or "ab12f", and so is no misspelt card.
fn is_label_word(Field { text, .. }: &Field) -> bool {
    is_id_name(text) || has_digit(text) && (text.len() > 4 || text.starts_with('#'))
}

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
        return Err(refuse(
            first.line,
            &format!(
                "a card's {} is a number; name it, or give each card one number",
                quoted(name)
            ),
        ));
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
                return Err(refuse(
                    table.rows[0].line,
                    &format!(
                        "column {} may be an id or a card; give --cards {} to skip it, or --cards {kept} to test it",
                        at + 1,
                        kept - 1
                    ),
                ));
            }
        };
        if labels[at] {
            kept -= 1;
            table.notes.push(format!("skipped column {}, which labels the deals", at + 1));
        }
    }
    Ok(labels)
}

fn role(table: &Table, at: usize, kept: usize, given: Given) -> Role {
    let (width, deck) = (table.rows[0].fields.len(), given.deck() as u64);
    let rows = || table.rows.iter().filter(|row| row.fields.len() == width);
    let column = || rows().map(|row| &row.fields[at]);
    if column().any(Field::is_name) {
        return Role::Cards;
    }
    let name = table.names.get(at).filter(|_| table.names.len() == width);
    let numbered = |name: &str| name.contains(|c: char| c.is_ascii_digit());
    let named_id = name.is_some_and(|name| is_id_name(name) && !numbered(name));
    let odd_name = name.is_some_and(|name| !numbered(name))
        && table.names.iter().filter(|name| numbered(name)).count() + 2 >= width.max(4);
    if column().all(Field::is_word) {
        let is_label = |field: &Field| {
            is_id_name(&field.text)
                || numbered(&field.text) && (field.text.len() > 4 || field.text.starts_with('#'))
        };
        return if named_id || odd_name || column().all(is_label) {
            Role::Label
        } else {
            Role::Cards
        };
    }
    let Some(numbers) = column().map(Field::number).collect::<Option<Vec<u64>>>() else {
        return Role::Cards;
    };
    if table.rows[0].fields.iter().any(Field::is_name) {
        return if at + 1 < width || named_id || odd_name || given.cards == Some(kept - 1) {
            Role::Label
        } else {
            Role::Unclear
        };
    }
    let steps = || numbers.iter().zip(&numbers[1..]);
    let rising = steps().all(|(a, b)| a < b);
    let by_one = steps().filter(|&(a, b)| a.abs_diff(*b) == 1).count();
    let beyond = numbers.iter().filter(|&&number| number > deck).count();
    let unnamed = at == 0 && table.names.len() + 1 == width;
    let after_word = at > 0
        && table.rows[0].fields[at - 1].is_word()
        && is_id_name(&table.rows[0].fields[at - 1].text)
        && !numbered(&table.rows[0].fields[at - 1].text);
    let others_fit = || {
        rows().all(|row| {
            row.fields[if at == 0 { width - 1 } else { at - 1 }]
                .number()
                .is_none_or(|number| number <= deck)
        })
    };
    let many = numbers.len() >= MIN_RISING;
    // In a tiny deck, most fair cards differ by one.
    let counts = many && deck > 8 && 10 * by_one >= 9 * (numbers.len() - 1)
        || numbers.len() > 2
            && deck > 8
            && rising
            && numbers[0] <= 1
            && by_one + 1 == numbers.len();
    if given.cards == Some(kept) && !named_id {
        Role::Cards
    } else if named_id
        || after_word
        || rising
            && (unnamed && (numbers.len() > 1 || numbers[0] <= 1)
                || many && beyond > 0
                || kept as u64 == deck + 1 && by_one > 0)
    {
        Role::Label
    } else if counts
        || rising && many
        || odd_name
        || 2 * beyond > numbers.len() && others_fit()
        || unnamed && table.rows.len() > 1 && given.cards == Some(kept - 1)
    {
        Role::Unclear
    } else {
        Role::Cards
    }
}

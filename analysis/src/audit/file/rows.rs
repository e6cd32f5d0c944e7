//! Splits a file into rows: a line, an innermost list, or one of R's vectors, however it wraps.

use std::collections::{BTreeSet, VecDeque};
use std::io::{self, Read};
use std::mem::take;

use super::field::{Field, Value, clip, is_id_name, quoted, stem};
use super::lines::{Lines, Piece};
use super::refuse;

const MAX_FIELDS: usize = 1 << 18;
const MAX_DEPTH: usize = 8;
const MAX_NOTES: usize = 12;

/// Keys under which pandas and numpy describe a table.
const NOT_DATA: [&str; 5] = ["columns", "index", "schema", "shape", "dtype"];

#[derive(Clone, Default)]
pub(super) struct Row {
    pub(super) line: u64,
    pub(super) fields: Vec<Field>,
    /// Its key, or what came before its colon or bracket.
    pub(super) label: String,
    /// The key of each field, if the row is an object.
    pub(super) keys: Vec<String>,
    pub(super) bracketed: bool,
    pub(super) after_blank: bool,
    /// It began with an empty cell, as a header does above an index.
    pub(super) empty_corner: bool,
}

/// An open bracket, or the line itself.
#[derive(Default)]
struct Group {
    row: Row,
    opener: char,
    /// The word just before the bracket, as in `np.int64(`.
    callee: String,
    /// The key of the next value.
    key: String,
    /// How many of its members hold rows.
    lists: usize,
}

pub(super) struct Rows<R> {
    lines: Lines<R>,
    line: u64,
    /// The line, and the brackets open within it.
    outer: Group,
    open: Vec<Group>,
    /// A vector of R's that the next line may continue.
    vector: Option<Row>,
    ready: VecDeque<Row>,
    mid_line: bool,
    after_blank: bool,
    /// Whether lists may be grouped in any way, since the size of a deal is known.
    any_nesting: bool,
    seen_list_of_lists: bool,
    pub(super) notes: BTreeSet<String>,
}

impl<R: Read> Rows<R> {
    pub(super) fn new(lines: Lines<R>, any_nesting: bool) -> Self {
        Self {
            lines,
            line: 0,
            outer: Group::default(),
            open: Vec::new(),
            vector: None,
            ready: VecDeque::new(),
            mid_line: false,
            after_blank: false,
            any_nesting,
            seen_list_of_lists: false,
            notes: BTreeSet::new(),
        }
    }

    pub(super) fn next_row(&mut self) -> io::Result<Option<Row>> {
        while self.ready.is_empty() {
            let Some(piece) = self.lines.next_piece()? else {
                if let Some(group) = self.open.last() {
                    return Err(refuse(group.row.line, "its bracket is never closed"));
                }
                self.end_line(None)?;
                self.ready.extend(self.vector.take());
                break;
            };
            self.read(&piece)?;
        }
        Ok(self.ready.pop_front())
    }

    fn top(&mut self) -> &mut Group {
        self.open.last_mut().unwrap_or(&mut self.outer)
    }

    fn note(&mut self, note: String) {
        if self.notes.len() < MAX_NOTES {
            self.notes.insert(note);
        }
    }

    fn read(&mut self, piece: &Piece) -> io::Result<()> {
        self.line = piece.line;
        let mut text = piece.text.trim_matches([' ', '\u{feff}', '\u{1a}']);
        let mut index = None;
        let renamed;
        if !self.mid_line && self.open.is_empty() {
            self.after_blank |= text.is_empty();
            if is_remark(text) && piece.ends_line {
                return Ok(());
            }
            let empty_corner = text.trim_start_matches('"').starts_with([',', ';', '\t']);
            self.outer.row = Row { line: self.line, empty_corner, ..Row::default() };
            if let Some((label, rest)) = r_label(text) {
                (index, text) = (Some(label), rest);
            } else if text.starts_with("[,") || text.contains("Unnamed: 0") {
                // R's header "[,1] [,2]" and pandas's name for an index become plain names.
                renamed = text.replace("[,", "V").replace(']', "").replace("Unnamed: 0", "index");
                text = &renamed;
            }
        }
        if let Some(label) = index.and_then(|label| label.strip_suffix(',')) {
            self.word(&format!("row{label}"))?;
        }
        self.split(text)?;
        self.mid_line = !piece.ends_line;
        if piece.ends_line && self.open.is_empty() {
            self.end_line(index.and_then(|label| label.parse().ok()))?;
        }
        Ok(())
    }

    /// Takes in the words, keys and brackets of `text`.
    fn split(&mut self, text: &str) -> io::Result<()> {
        // Between semicolons or tabs, a comma is a decimal mark.
        let decimal =
            self.open.is_empty() && text.contains([';', '\t']) && !text.contains(['[', '(', '{']);
        let separates = |c: char| match c {
            ',' => !decimal,
            _ => c.is_whitespace() || ";|:=\"'`‘’“”[](){}\\\u{feff}\u{200b}".contains(c),
        };
        let mut rest = text;
        while !rest.is_empty() {
            let (word, after) = rest.split_at(rest.find(separates).unwrap_or(rest.len()));
            let mut after = after.chars();
            let (mark, word) = (after.next(), word.trim_matches(','));
            rest = after.as_str();
            let is_key = !self.open.is_empty()
                && (matches!(mark, Some(':' | '='))
                    || matches!(mark, Some('"' | '\'' | ' '))
                        && rest.trim_start().starts_with(':'));
            if is_key && !word.is_empty() {
                self.key(word);
            } else if mark != Some('(') {
                self.word(word)?;
            }
            match mark {
                Some(opener @ ('[' | '(' | '{')) => self.open_bracket(opener, word)?,
                Some(closer @ (']' | ')' | '}')) if !self.open.is_empty() => {
                    self.close_bracket(closer)?
                }
                Some(']' | '}') => {
                    return Err(refuse(self.line, "it closes a bracket that is not open"));
                }
                Some(':' | ')' | '=')
                    if self.open.is_empty() && rest.starts_with(char::is_whitespace) =>
                {
                    self.take_label()
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn key(&mut self, word: &str) {
        let group = self.top();
        // The key "card 1" comes as two words.
        let began = group.row.fields.len() > group.row.keys.len() && group.opener == '{';
        let start = group.row.fields.pop_if(|field| began && field.is_word());
        group.key = start.map(|field| String::from(field.text)).unwrap_or_default() + clip(word);
    }

    fn word(&mut self, word: &str) -> io::Result<()> {
        if word.is_empty() {
            return Ok(());
        }
        if word == "…" || word == "omitted" || word.len() > 1 && word.bytes().all(|b| b == b'.') {
            let cause = "stands for cards that were left out; print them all, or save them as CSV";
            return Err(refuse(self.line, &format!("{} {cause}", quoted(word))));
        }
        Field::push(&mut self.top().row.fields, word);
        self.assign_key()
    }

    /// Gives the pending key to the field that was just added.
    fn assign_key(&mut self) -> io::Result<()> {
        let Group { row, key, .. } = self.top();
        if !key.is_empty() {
            row.keys.resize(row.fields.len(), take(key));
        }
        if row.fields.len() > MAX_FIELDS {
            return Err(refuse(self.line, "the row is too long; put one deal on a line"));
        }
        Ok(())
    }

    /// Takes the line so far for a label, as in "Deal 3:", unless it holds cards.
    fn take_label(&mut self) {
        let row = &mut self.outer.row;
        let numbers = row.fields.iter().filter_map(Field::number).count();
        if row.label.is_empty() && numbers <= 1 && !row.fields.iter().any(Field::is_name) {
            let words: Vec<_> = row.fields.drain(..).map(|field| field.text).collect();
            row.label = clip(&words.join(" ")).to_owned();
        }
    }

    fn open_bracket(&mut self, opener: char, word: &str) -> io::Result<()> {
        if self.open.len() == MAX_DEPTH {
            return Err(refuse(self.line, "its brackets are nested too deeply"));
        }
        let mut label = take(&mut self.top().key);
        if self.open.is_empty() && !is_scalar(word) {
            self.take_label();
            label.clone_from(&self.outer.row.label);
        }
        let row = Row { line: self.line, label, bracketed: true, ..Row::default() };
        self.open.push(Group { row, opener, callee: clip(word).to_owned(), ..Group::default() });
        Ok(())
    }

    /// Ends the innermost bracket, which gives a row, or one card of the bracket around it.
    fn close_bracket(&mut self, closer: char) -> io::Result<()> {
        let mut group = self.open.pop().expect("a bracket is open");
        if !matches!((group.opener, closer), ('[', ']') | ('(', ')') | ('{', '}')) {
            return Err(refuse(self.line, "its brackets do not match"));
        }
        let ignored = |row: &Row| NOT_DATA.contains(&row.label.as_str());
        // JavaScript prints a length, as in `Uint8Array(52) [`.
        if group.callee.ends_with("Array")
            || ignored(&group.row)
            || self.open.iter().any(|g| ignored(&g.row))
        {
            return Ok(());
        }
        if group.lists > 0 {
            self.top().lists += 1;
            return self.end_container(&group);
        }
        let row = &mut group.row;
        let in_two_words = |field: &Field| field.is_name() && field.text.contains(' ');
        if let [card] = &row.fields[..]
            && (is_scalar(&group.callee) || in_two_words(card))
        {
            let parent = self.top();
            parent.row.fields.push(card.clone());
            if parent.opener == '{' {
                parent.key = take(&mut row.label);
            }
            return self.assign_key();
        }
        if row.fields.is_empty() {
            return Err(refuse(row.line, "it has an empty list"));
        }
        self.top().lists += 1;
        self.ready.extend(self.vector.take());
        self.ready.push_back(group.row);
        Ok(())
    }

    /// Checks a line or a bracket that held rows. Only labels may lie beside them.
    fn end_container(&mut self, Group { row, lists, .. }: &Group) -> io::Result<()> {
        if *lists > 1 && std::mem::replace(&mut self.seen_list_of_lists, true) && !self.any_nesting
        {
            let cause = "its lists are grouped, so a deal may be one list or several; give the cards in a deal with --cards";
            return Err(refuse(row.line, cause));
        }
        for (at, field) in row.fields.iter().enumerate() {
            match (row.keys.get(at), field.value) {
                (Some(key), Value::Number(_) | Value::Word) if !stem(key).contains("card") => {
                    self.note(format!("skipped the values named {}", quoted(key)));
                }
                (None, Value::Word) if !row.keys.is_empty() => {}
                (None, Value::Number(_))
                    if row.fields.len() == 1 && row.bracketed && *lists == 1 =>
                {
                    self.note("skipped the number beside each list".to_owned());
                }
                _ => {
                    let cause = format!("{} lies outside the lists of cards", quoted(&field.text));
                    return Err(refuse(row.line, &cause));
                }
            }
        }
        Ok(())
    }

    /// Ends a line, which R may have labelled with the `index` of its first card.
    fn end_line(&mut self, index: Option<usize>) -> io::Result<()> {
        let mut group = take(&mut self.outer);
        if group.lists > 0 {
            return self.end_container(&group);
        }
        let row = &mut group.row;
        if row.fields.is_empty() {
            return Ok(());
        }
        row.after_blank = take(&mut self.after_blank);
        match (index, &mut self.vector) {
            (None, _) => self.ready.extend(self.vector.take().into_iter().chain([group.row])),
            (Some(1), _) => {
                self.ready.extend(self.vector.replace(Row { bracketed: true, ..group.row }))
            }
            (Some(index), Some(vector))
                if index == vector.fields.len() + 1 && index < MAX_FIELDS =>
            {
                vector.fields.append(&mut row.fields);
            }
            (Some(index), _) => {
                let cause = format!("[{index}] does not continue the line above");
                return Err(refuse(self.line, &cause));
            }
        }
        Ok(())
    }
}

/// Whether a call wraps one value, as `np.int64(7)` and `Card('As')` do.
fn is_scalar(callee: &str) -> bool {
    let typed = ["np.int", "np.uint", "np.float", "np.str", "tensor"];
    typed.iter().any(|name| callee.starts_with(name)) || callee == "Card"
}

/// The inside of R's `[12]` or `[12,]` at the start of a line, and the cards after it.
fn r_label(line: &str) -> Option<(&str, &str)> {
    let (label, rest) = line.strip_prefix('[')?.split_once("] ")?;
    let is_label = label.trim_end_matches(',').parse::<u32>().is_ok() && !rest.starts_with('[');
    is_label.then_some((label, rest))
}

/// Whether a line is a comment, the name of a member of R's list, or pandas's footer.
fn is_remark(line: &str) -> bool {
    let member = line.strip_prefix("[[").and_then(|rest| rest.strip_suffix("]]"));
    // Without its space, a `#` may be a spreadsheet's error value in place of a card.
    line == "#"
        || line.starts_with("# ")
        || member.is_some_and(|number| number.parse::<u32>().is_ok())
        || line.strip_prefix('$').is_some_and(|name| is_id_name(name) && !name.contains(' '))
        || line.starts_with('[') && line.contains(" rows x ") && line.ends_with(" columns]")
        || (line.starts_with("Name: ") || line.starts_with("dtype: ")) && line.contains("dtype: ")
}

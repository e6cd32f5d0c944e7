//! A file as numbered lines of words, however it was saved.

use std::borrow::Cow;

use super::error::{Cause, Excerpt, ParseError};

/// Decodes UTF-8 or UTF-16. What is neither becomes U+FFFD, which no format accepts.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair)))
            .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    };
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes),
    }
}

/// The lines that are not blank. They may end in LF, CRLF or CR.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a str,
    number: usize,
    length: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text.trim_start_matches('\u{feff}'), number: 0, length: text.len() }
    }

    /// The length of the whole text, which bounds what it can honestly claim to hold.
    pub(super) fn length(&self) -> usize {
        self.length
    }

    pub(super) fn expect(&mut self, what: &'static str) -> Result<Line<'a>, ParseError> {
        self.next().ok_or_else(|| self.error(Cause::Ends(what)))
    }

    /// Blames the line that was read last.
    pub(super) fn error(&self, cause: Cause) -> ParseError {
        cause.at(self.number.max(1))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            let end = self.rest.find(['\r', '\n']).unwrap_or(self.rest.len());
            let (text, rest) = self.rest.split_at(end);
            self.rest = ["\r\n", "\n", "\r"]
                .iter()
                .find_map(|ending| rest.strip_prefix(ending))
                .unwrap_or(rest);
            self.number += 1;
            if !text.trim().is_empty() {
                return Some(Line { text: text.trim(), number: self.number });
            }
        }
        None
    }
}

/// One line, or a part of one.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    text: &'a str,
    number: usize,
}

impl<'a> Line<'a> {
    pub(super) fn error(self, cause: impl Into<Cause>) -> ParseError {
        cause.into().at(self.number)
    }

    pub(super) fn unexpected(self, what: &'static str) -> ParseError {
        self.error(Cause::Expected(what, Excerpt::of(self.text)))
    }

    pub(super) fn starts_with(self, keyword: &str) -> bool {
        self.text.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword))
    }

    /// Splits off the last word.
    pub(super) fn split_last(self) -> (Self, &'a str) {
        let (text, last) = self.text.rsplit_once(char::is_whitespace).unwrap_or(("", self.text));
        (Self { text, ..self }, last)
    }

    pub(super) fn is_numbers(self) -> bool {
        self.text.chars().all(|character| character.is_ascii_digit() || character.is_whitespace())
    }

    pub(super) fn numbers(self, what: &'static str) -> Result<Vec<u64>, ParseError> {
        self.numbers_after("", what)
    }

    /// Exactly `N` numbers, after `keyword`.
    pub(super) fn fields<const N: usize>(
        self,
        keyword: &str,
        what: &'static str,
    ) -> Result<[u64; N], ParseError> {
        self.numbers_after(keyword, what)?.try_into().map_err(|_| self.unexpected(what))
    }

    fn numbers_after(self, keyword: &str, what: &'static str) -> Result<Vec<u64>, ParseError> {
        if !self.starts_with(keyword) {
            return Err(self.unexpected(what));
        }
        let words = self.text[keyword.len()..].split_whitespace();
        words.map(|word| word.parse().map_err(|_| self.unexpected(what))).collect()
    }

    /// Takes a count that this line claims, if it is within `limit`.
    pub(super) fn at_most(
        self,
        limit: usize,
        claimed: u64,
        what: &'static str,
    ) -> Result<usize, ParseError> {
        let count = usize::try_from(claimed).ok().filter(|&count| count <= limit);
        count.ok_or_else(|| self.error(Cause::TooMany { what, claimed, limit }))
    }

    /// Takes a number of input or output bits. One that no gate touches costs the file nothing,
    /// so without a limit a few bytes could make every user of the circuit allocate gigabytes.
    pub(super) fn width(
        self,
        file: &Lines,
        claimed: u64,
        what: &'static str,
    ) -> Result<usize, ParseError> {
        self.at_most(file.length().clamp(1 << 16, crate::Circuit::MAX_WIRES), claimed, what)
    }
}

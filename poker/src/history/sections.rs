//! Cuts a file into hands, each parsed alone, so that time is linear and damage costs one hand.

use std::{borrow::Cow, fmt};

use toml::de::DeTable;

use super::{
    HistoryError, MAX_HAND_BYTES, MAX_HISTORY_BYTES, Replay, ReplayError,
    error::{Cause, printable},
    playback,
    record::Record,
};

/// How many lines of a hand's multi-line strings and arrays may look like headers.
const MAX_FALSE_HEADERS: usize = 3;

/// Which hand of a file is meant. It prints as its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HandLabel {
    /// The number in the hand's header or, without one, its place in the file, counting from 1.
    pub number: u64,
    /// The line on which the hand starts, counting from 1.
    pub line: usize,
}

impl fmt::Display for HandLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number.fmt(f)
    }
}

/// Replays each hand of a `.phh` or `.phhs` file, in UTF-8 or, with a byte-order mark, UTF-16.
///
/// A hand that is damaged, illegal, unsupported or larger than 1 MiB yields its own error, and the
/// rest are still read. No input makes this panic.
///
/// ```
/// let file = b"
///     variant = 'NT'
///     antes = [0, 0]
///     blinds_or_straddles = [0.25, 0.5]
///     min_bet = 0.5
///     starting_stacks = [50, 50]
///     actions = ['d dh p1 ????', 'd dh p2 7h2c', 'p2 f']";
/// let (_, hand) = nodealer_poker::read_history(file)?.next().unwrap();
/// assert_eq!(hand?.net.unwrap()[1].to_string(), "-0.25");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the file holds no hands, or is longer than [`MAX_HISTORY_BYTES`].
pub fn read_history(
    bytes: &[u8],
) -> Result<impl Iterator<Item = (HandLabel, Result<Replay, ReplayError>)>, HistoryError> {
    if bytes.len() > MAX_HISTORY_BYTES {
        return Err(HistoryError::TooLarge);
    }
    // A byte-order mark overrides the encoding. Stray bytes, as in a Latin-1 name, are replaced.
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let text = without_bare_returns(text);
    let is_comment = |line: &&str| matches!(line.trim_start().chars().next(), None | Some('#'));
    let (skipped, offset) = lines(&text)
        .take_while(is_comment)
        .fold((0, 0), |(count, offset), line| (count + 1, offset + line.len()));
    let first = lines(&text[offset..]).next().ok_or(HistoryError::Empty)?;
    let named_hands = header(first).is_some();
    Ok(Hands { text, offset, line: skipped + 1, count: 0, named_hands })
}

struct Hands<'a> {
    text: Cow<'a, str>,
    /// Where the next hand starts, and on which line.
    offset: usize,
    line: usize,
    count: u64,
    /// Whether any header starts a hand. In a `.phh` file, `[notes]` is part of the one hand.
    named_hands: bool,
}

impl Iterator for Hands<'_> {
    type Item = (HandLabel, Result<Replay, ReplayError>);

    fn next(&mut self) -> Option<Self::Item> {
        let rest = &self.text[self.offset..];
        let first = lines(rest).next()?;
        self.count += 1;
        let name = header(first);
        let number = name.and_then(|name| name.parse().ok()).unwrap_or(self.count);
        let label = HandLabel { number, line: self.line };

        let start = if name.is_some() { first.len() } else { 0 };
        let line = self.line + usize::from(name.is_some());
        let mut end = self.next_header(rest, first.len());
        let mut table = parse(&rest[start..end], line);
        let mut further = end;
        for _ in 0..MAX_FALSE_HEADERS {
            let Some(next) = lines(&rest[further..]).next().filter(|_| table.is_err()) else {
                break;
            };
            further = self.next_header(rest, further + next.len());
            if let Ok(whole) = parse(&rest[start..further], line) {
                (table, end) = (Ok(whole), further);
            }
        }
        let replay = table
            .map_err(ReplayError::from)
            .and_then(|table| playback::replay(Record::read(&table)?));
        self.line += lines(&rest[..end]).count();
        self.offset += end;
        Some((label, replay))
    }
}

impl Hands<'_> {
    /// Where the first hand after `from` starts in `text`, or else the end.
    fn next_header(&self, text: &str, from: usize) -> usize {
        let starts_hand = |line: &str| match header(line) {
            Some(name) => self.named_hands || name.parse::<u64>().is_ok(),
            None => is_torn_header(line),
        };
        from + lines(&text[from..])
            .take_while(|line| !starts_hand(line))
            .map(str::len)
            .sum::<usize>()
    }
}

/// TOML ends no line at a CR alone, so a comment would run on through the hands after it.
fn without_bare_returns(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.split('\r').skip(1).all(|after| after.starts_with('\n')) {
        return text;
    }
    text.replace("\r\n", "\n").replace('\r', "\n").into()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive('\n')
}

/// The name in a line such as `[12]` or `["final"]`. A dotted name is a table within a hand.
fn header(line: &str) -> Option<&str> {
    // Joining two files leaves a byte-order mark in the middle.
    let line = line.trim_start_matches(['\u{FEFF}', ' ', '\t']);
    let (name, after) = line.strip_prefix('[')?.split_once(']')?;
    let name = name.trim();
    let unquoted = ['"', '\''].into_iter().find_map(|quote| {
        name.strip_prefix(quote)?.strip_suffix(quote).filter(|name| !name.contains(quote))
    });
    let is_bare = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    let is_alone = matches!(after.trim_start().chars().next(), None | Some('#'));
    unquoted.or(is_bare.then_some(name)).filter(|_| is_alone)
}

/// Whether a write stopped within this header, which is no fault of the hand before it.
fn is_torn_header(line: &str) -> bool {
    line.strip_prefix('[').is_some_and(|rest| rest.trim_end().bytes().all(|b| b.is_ascii_digit()))
}

fn parse(text: &str, first_line: usize) -> Result<DeTable<'_>, Cause> {
    if text.len() > MAX_HAND_BYTES {
        return Err(Cause::TooLarge);
    }
    DeTable::parse(text).map(|table| table.into_inner()).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start).min(text.trim_end().len());
        let line = first_line + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Cause::Syntax { line, message: printable(error.message()) }
    })
}

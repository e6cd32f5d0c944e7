//! Cuts a file into hands, each parsed alone, so that time is linear and damage costs one hand.

use std::{
    collections::VecDeque,
    fmt,
    io::{self, Read},
};

use toml::de::DeTable;

use super::{
    HistoryError, MAX_HAND_BYTES, MAX_HISTORY_BYTES, RecordedHand, ReplayError, error::Cause,
    playback, record::Record,
};
use crate::{SeatId, TextLine, TextLines, printable};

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

/// Replays each hand of a `.phh` or `.phhs` file, in UTF-8 or UTF-16.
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
/// let (_, hand) = nodealer_poker::read_hands(file)?.next().unwrap();
/// assert_eq!(hand?.players[1].net.unwrap().to_string(), "-0.25");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the file holds no hands, or is longer than [`MAX_HISTORY_BYTES`].
pub fn read_hands(
    bytes: &[u8],
) -> Result<impl Iterator<Item = (HandLabel, Result<RecordedHand, ReplayError>)>, HistoryError> {
    read(bytes, SeatId::COUNT)
}

/// As [`read_hands`], where a hand of more than `most_players` is an error.
pub(crate) fn read(
    bytes: &[u8],
    most_players: usize,
) -> Result<impl Iterator<Item = (HandLabel, Result<RecordedHand, ReplayError>)>, HistoryError> {
    if bytes.len() > MAX_HISTORY_BYTES {
        return Err(HistoryError::TooLarge);
    }
    let hands = stream(bytes, most_players).map_err(|error| match error.downcast() {
        Ok(error) => error,
        Err(_) => unreachable!("reading a slice cannot fail"),
    })?;
    Ok(hands.map_while(Result::ok))
}

/// As [`read_hands`], for a file of any length. It holds only a few hands at a time.
///
/// # Errors
///
/// If `source` fails, which also ends the hands. A file with no hands gives an error that wraps a
/// [`HistoryError`].
pub fn stream_hands(
    source: impl Read,
) -> io::Result<impl Iterator<Item = io::Result<(HandLabel, Result<RecordedHand, ReplayError>)>>> {
    stream(source, SeatId::COUNT)
}

/// As [`stream_hands`], where a hand of more than `most_players` is an error.
fn stream(
    source: impl Read,
    most_players: usize,
) -> io::Result<impl Iterator<Item = io::Result<(HandLabel, Result<RecordedHand, ReplayError>)>>> {
    let mut lines = TextLines::new(source, MAX_HAND_BYTES)?;
    let mut line = 1;
    let first = loop {
        let next = lines
            .next()
            .map(with_plain_spaces)
            .ok_or_else(|| io::Error::other(HistoryError::Empty))??;
        if !matches!(next.text.trim_start().chars().next(), None | Some('#')) {
            break next;
        }
        line += 1;
    };
    if first.is_cut && first.text.contains('\0') {
        return Err(io::Error::other(HistoryError::NotText));
    }
    let named_hands = header(&first.text).is_some();
    let sections = Sections { lines, first: Some(first), line, named_hands };
    Ok(Hands { sections, ahead: VecDeque::new(), count: 0, most_players })
}

/// Text copied from a web page has no-break spaces, which TOML does not take for spaces.
fn with_plain_spaces(line: io::Result<TextLine>) -> io::Result<TextLine> {
    let mut line = line?;
    if line.text.contains('\u{A0}') {
        line.text = line.text.replace('\u{A0}', " ");
    }
    Ok(line)
}

/// The lines from one that seems to start a hand, up to the next.
struct Section {
    line: usize,
    /// Only a little more than a hand's limit is kept.
    text: String,
    /// Where the text after the header starts, or 0 without one.
    body: usize,
    number: Option<u64>,
}

struct Sections<R> {
    lines: TextLines<R>,
    /// The first line of the next section, and its number.
    first: Option<TextLine>,
    line: usize,
    /// Whether any header starts a hand. In a `.phh` file, `[notes]` is part of the one hand.
    named_hands: bool,
}

impl<R: Read> Sections<R> {
    fn read(&mut self) -> io::Result<Option<Section>> {
        let Some(TextLine { text, .. }) = self.first.take() else { return Ok(None) };
        let name = header(&text);
        let number = name.and_then(|name| name.parse().ok());
        let body = name.map_or(0, |_| text.len() + 1);
        let mut section = Section { line: self.line, text: text + "\n", body, number };
        for next in &mut self.lines {
            let next = with_plain_spaces(next)?;
            self.line += 1;
            let starts_hand = match header(&next.text) {
                Some(name) => self.named_hands || name.parse::<u64>().is_ok(),
                None => is_torn_header(&next.text),
            };
            if starts_hand {
                self.first = Some(next);
                break;
            }
            if section.text.len() - body <= MAX_HAND_BYTES {
                section.text.extend([&next.text, "\n"]);
            }
        }
        Ok(Some(section))
    }
}

struct Hands<R> {
    sections: Sections<R>,
    /// Sections that were read ahead, in case their headers lay within a multi-line value.
    ahead: VecDeque<Section>,
    count: u64,
    most_players: usize,
}

impl<R: Read> Iterator for Hands<R> {
    type Item = io::Result<(HandLabel, Result<RecordedHand, ReplayError>)>;

    fn next(&mut self) -> Option<Self::Item> {
        let section =
            self.ahead.pop_front().map(Ok).or_else(|| self.sections.read().transpose())?;
        Some(section.and_then(|section| {
            self.count += 1;
            let number = section.number.unwrap_or(self.count);
            Ok((HandLabel { number, line: section.line }, self.replay(section)?))
        }))
    }
}

impl<R: Read> Hands<R> {
    fn replay(&mut self, section: Section) -> io::Result<Result<RecordedHand, ReplayError>> {
        let Section { line, mut text, body, .. } = section;
        let line = line + usize::from(body > 0);
        let most_players = self.most_players;
        let play = |table: DeTable| playback::replay(Record::read(&table, most_players)?);
        let cause = match parse(&text[body..], line) {
            Ok(table) => return Ok(play(table)),
            Err(_) if is_site_text(&text) => return Ok(Err(Cause::SiteText.into())),
            Err(cause) => cause,
        };
        for joined in 0..MAX_FALSE_HEADERS {
            if self.ahead.len() == joined {
                self.ahead.extend(self.sections.read()?);
            }
            let Some(next) = self.ahead.get(joined) else { break };
            text += &next.text;
            if let Ok(table) = parse(&text[body..], line) {
                self.ahead.drain(..=joined);
                return Ok(play(table));
            }
        }
        Ok(Err(cause.into()))
    }
}

/// Whether text that is not TOML reads as a poker site's history. Nearly all list the seats alike.
fn is_site_text(text: &str) -> bool {
    const TITLES: [&str; 6] =
        ["Hand #", "Game #", "Stage #", "Hand History for", "HandId:", "<session sessioncode"];
    let is_seat = |line: &str| {
        let seat = line.trim_start().strip_prefix("Seat ");
        seat.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_title = |line: &str| TITLES.iter().any(|title| line.contains(title));
    !text.lines().any(|line| line.trim_start().starts_with("variant"))
        && (text.lines().take(3).any(is_title) || text.lines().any(is_seat))
}

/// The name in a line such as `[12]` or `["final"]`. A dotted name is a table within a hand.
fn header(line: &str) -> Option<&str> {
    let line = line.trim_start_matches([' ', '\t']);
    let (name, after) = line.strip_prefix('[')?.split_once(']')?;
    let name = name.trim();
    let unquoted = ['"', '\''].into_iter().find_map(|quote| {
        name.strip_prefix(quote)?.strip_suffix(quote).filter(|name| !name.contains(quote))
    });
    let is_bare = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    let is_alone = matches!(after.trim_start().chars().next(), None | Some('#'));
    unquoted.or(is_bare.then_some(name)).filter(|_| is_alone)
}

/// Whether this is a header that a crash cut short. It starts a section, so that the hand before
/// it is still read.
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

//! Picks the parts of an invite out of pasted text. The parsers then check them.

use unicode_general_category::{GeneralCategory, get_general_category};
use unicode_normalization::UnicodeNormalization;
use zeroize::Zeroizing;

/// The hex digits of a relay's room.
const ROOM_DIGITS: usize = 2 * size_of::<crate::transport::relay::room_key::RoomName>();
/// What a link or emphasis can end with, when it covers a host and leaves out the port.
const CLOSERS: [char; 5] = [')', ']', '>', '*', '`'];

/// `text` in lower case, with ASCII for its look-alikes, and without what cannot be seen.
pub(crate) fn flatten(text: &str) -> Zeroizing<String> {
    let mut flat = Zeroizing::new(String::with_capacity(text.len()));
    let mut chars = text.nfkd().flat_map(char::to_lowercase);
    while let Some(mut c) = chars.next() {
        if c == '%' {
            let mut ahead = chars.clone();
            let mut digit = || ahead.next()?.to_digit(16);
            if let (Some(high @ 0..8), Some(low)) = (digit(), digit()) {
                (c, chars) = (char::from((high * 16 + low) as u8).to_ascii_lowercase(), ahead);
            }
        }
        match (c, get_general_category(c)) {
            // A terminal's colour codes.
            ('\x1b', _) => drop(chars.find(char::is_ascii_alphabetic)),
            // Escapes of shells and Markdown, and blanks that Unicode counts as letters or symbols.
            ('\\' | '\u{115f}' | '\u{1160}' | '\u{2800}', _) => {}
            (_, GeneralCategory::Format | GeneralCategory::NonspacingMark) => {}
            ('\u{2212}' | 'ー', _) | (_, GeneralCategory::DashPunctuation) => flat.push('-'),
            ('。', _) => flat.push('.'),
            ('、', _) => flat.push(','),
            ('\r' | '\u{85}' | '\u{2028}' | '\u{2029}', _) => flat.push('\n'),
            // The frame of a window.
            ('\u{2500}'..='\u{257f}', _) => flat.push(' '),
            _ => flat.push(c),
        }
    }
    flat
}

/// A run of letters and digits.
pub(crate) struct Piece<'a> {
    pub(crate) text: &'a str,
    /// Whether a hyphen alone joins it to the piece after it.
    pub(crate) hyphenated: bool,
}

/// The pieces of flattened text, the last first.
pub(crate) fn pieces_backwards(mut text: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let through = text.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
        let hyphenated = &text[through.len()..] == "-";
        text = through.trim_end_matches(|c: char| c.is_ascii_alphanumeric());
        Some(Piece { text: &through[text.len()..], hyphenated }).filter(|p| !p.text.is_empty())
    })
}

/// The addresses that flattened text starts with. The first may be faulty, and the rest are left
/// out from the first that is not `valid`, since a comma can also lead to more of a sentence.
pub(crate) fn routes(text: &str, valid: impl Fn(&str) -> bool) -> String {
    let mut rest = Cursor(text);
    let mut routes = rest.route();
    while rest.skip_mark(',') {
        let spaced = rest.0.starts_with(' ');
        let route = rest.route();
        if !valid(&route) || spaced && !route.contains(['.', '[']) {
            break;
        }
        routes = format!("{routes},{route}");
    }
    routes
}

#[derive(Clone, Copy)]
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.find(|c| !wanted(c)).unwrap_or(self.0.len()));
        taken
    }

    /// Skips `mark` and any blanks before it, if it is next.
    fn skip_mark(&mut self, mark: char) -> bool {
        let mut ahead = *self;
        ahead.skip_line_break();
        ahead.0.trim_start().strip_prefix(mark).map(|rest| self.0 = rest).is_some()
    }

    /// Skips a line break, with any indent or quoting of the next line, if it is next.
    fn skip_line_break(&mut self) -> bool {
        let mut ahead = *self;
        let found = ahead.take(|c| c.is_whitespace() || c == '>').contains('\n');
        if found {
            *self = ahead;
        }
        found
    }

    fn route(&mut self) -> String {
        self.skip_line_break();
        self.take(char::is_whitespace);
        let mut route = self.host();
        self.0 = self.0.trim_start_matches(CLOSERS);
        if !self.skip_mark(':') {
            return route;
        }
        route = format!("{route}:{}", self.port());
        // More colons mean an IPv6 address without its brackets, which the parser will name.
        let more = self.take(|c| c == ':' || c.is_ascii_hexdigit());
        if more.contains(|c| c != ':') {
            route += more;
        }
        if self.skip_mark('/') {
            let room = self.room();
            // A browser ends a bare address with a slash.
            if !room.is_empty() {
                route = format!("{route}/{room}");
            }
        }
        route
    }

    fn host(&mut self) -> String {
        if self.0.starts_with('[') {
            let inside =
                self.take(|c| c != ']').replace(|c: char| c.is_whitespace() || c == '>', "");
            return if self.skip_mark(']') { inside + "]" } else { inside };
        }
        let mut host = String::new();
        loop {
            host += self.take(|c| c.is_alphanumeric() || ".-_".contains(c));
            // A phone puts a space after each full stop.
            if !(self.skip_line_break()
                || host.ends_with('.') && !self.take(|c| c == ' ').is_empty())
            {
                return host;
            }
        }
    }

    fn port(&mut self) -> String {
        self.skip_line_break();
        self.take(|c| c == ' ');
        let port = self.take(|c| c.is_ascii_alphanumeric());
        // Digits on the next line are the rest of the port, unless they begin a time or a sentence.
        let mut ahead = *self;
        if ahead.skip_line_break() {
            let whole = format!("{port}{}", ahead.take(|c| c.is_ascii_digit()));
            let after = ahead.0.trim_start_matches([' ', '.']);
            let goes_on = after.starts_with(|c: char| c.is_alphanumeric() || c == ':');
            if whole != port && !goes_on && whole.parse::<u16>().is_ok() {
                *self = ahead;
                return whole;
            }
        }
        port.to_owned()
    }

    fn room(&mut self) -> String {
        let mut room = self.take(|c| c.is_ascii_alphanumeric()).to_owned();
        let mut ahead = *self;
        if room.len() < ROOM_DIGITS && ahead.skip_line_break() {
            let rest = ahead.take(|c| c.is_ascii_alphanumeric());
            if room.len() + rest.len() == ROOM_DIGITS {
                room += rest;
                *self = ahead;
            }
        }
        room
    }
}

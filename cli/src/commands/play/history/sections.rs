//! The text of a history, hand by hand. It stays in bytes, so that another program's hands are kept
//! as they are.

use std::fmt::Write;

use nodealer_poker::{RecordedHand, read_hands};

pub(super) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// A line without its margins, up to any `#`.
pub(super) fn content(line: &[u8]) -> &[u8] {
    let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
    line.split(|&byte| byte == b'#').next().unwrap_or_default().trim_ascii()
}

pub(super) fn header_number(line: &[u8]) -> Option<u32> {
    let name = content(line).strip_prefix(b"[")?.strip_suffix(b"]")?;
    str::from_utf8(name).ok()?.trim().trim_matches(['"', '\'']).parse().ok()
}

/// Whether this is a header, or as much of one as a cut has left.
pub(super) fn starts_hand(line: &[u8]) -> bool {
    let is_torn = |digits: &[u8]| digits.iter().all(|byte| byte.is_ascii_digit() || *byte == 0);
    header_number(line).is_some() || line.trim_ascii_end().strip_prefix(b"[").is_some_and(is_torn)
}

/// Cuts `text` before each header.
pub(super) fn split(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let first = lines(text).next()?.len();
        let body = lines(&text[first..]).take_while(|line| !starts_hand(line));
        text.split_off(..first + body.map(<[u8]>::len).sum::<usize>())
    })
}

/// Where the line that says just `wanted` ends.
pub(super) fn end_of_line(section: &[u8], wanted: &str) -> Option<usize> {
    let mut end = 0;
    lines(section).find_map(|line| {
        end += line.len();
        (content(line) == content(wanted.as_bytes())).then_some(end)
    })
}

pub(super) fn field<'a>(section: &'a [u8], key: &str) -> Option<&'a str> {
    lines(section)
        .find_map(|line| str::from_utf8(content(line)).ok()?.strip_prefix(key)?.strip_prefix(" = "))
}

/// The hand's number within its match.
pub(super) fn hand_number(section: &[u8]) -> Option<u64> {
    field(section, "hand")?.parse().ok()
}

pub(super) fn replay(section: &[u8]) -> Option<RecordedHand> {
    read_hands(section).ok()?.next()?.1.ok()
}

/// `text` as comments under a `title`. Bytes that a TOML comment cannot hold are escaped.
pub(super) fn as_comments(title: &str, text: &[u8]) -> Vec<u8> {
    let mut comments = format!("# {title}\n");
    for line in lines(text).map(<[u8]>::trim_ascii_end) {
        if !line.is_empty() && !line.starts_with(b"#") {
            comments.push_str("# ");
        }
        for chunk in line.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character.is_control() {
                    true => comments.extend(character.escape_default()),
                    false => comments.push(character),
                }
            }
            write!(comments, "{}", chunk.invalid().escape_ascii()).ok();
        }
        comments.push('\n');
    }
    comments.into_bytes()
}

//! Makes the text of a history readable again. Nothing is thrown away: what cannot be read as a
//! hand becomes comments.

use std::collections::BTreeSet;
use std::ops::Range;

use super::notes;
use super::sections::{self, BYTE_ORDER_MARK, as_comments, content, end_of_line, lines};

const DAMAGED: &str = "These lines were cut short or damaged.";
const REPLACED: &str = "This record was replaced by the hand as it was finally played.";

/// The fields of our hands before their notes and after them, in the order written. Those marked
/// `true` are in every hand.
const FIRST_FIELDS: [(&str, bool); 9] = [
    ("variant", true),
    ("antes", true),
    ("blinds_or_straddles", true),
    ("min_bet", false),
    ("small_bet", false),
    ("big_bet", false),
    ("starting_stacks", true),
    ("players", true),
    ("hand", true),
];
const LAST_FIELDS: [(&str, bool); 9] = [
    ("actions", true),
    ("finishing_stacks", true),
    ("_forfeit", false),
    ("_put_out", false),
    ("_void", false),
    ("_fresh_stub", false),
    ("_seat", false),
    ("_nodealer_format", true),
    ("_match", true),
];

/// What identifies the hands of one match.
#[derive(Default)]
pub(super) struct Marks {
    /// The line that ends each of them.
    pub(super) match_line: String,
    /// A watcher has none.
    pub(super) our_name: Option<String>,
    pub(super) other_names: Vec<String>,
}

impl Marks {
    /// Where in `text` the match's hand `number` is.
    pub(super) fn find(&self, text: &[u8], number: u64) -> Option<Range<usize>> {
        let mut end = 0;
        let places = sections::split(text).filter_map(|section| {
            end += section.len();
            let is_wanted = sections::hand_number(section) == Some(number)
                && end_of_line(section, &self.match_line).is_some();
            is_wanted.then(|| end - section.len()..end)
        });
        places.last()
    }
}

#[derive(Default)]
pub(super) struct Repaired {
    pub(super) text: Vec<u8>,
    /// The hands of the match that it holds.
    pub(super) hands: BTreeSet<u64>,
    /// What was wrong and what was done, each as the rest of a sentence about the file.
    pub(super) findings: Vec<String>,
}

pub(super) fn repair(bytes: &[u8], marks: &Marks) -> Repaired {
    let mut repaired = Repaired::default();
    let text = plain_text(bytes, &mut repaired.findings);
    let (mut damaged, mut next_hand) = (false, Some(1));
    for section in sections::split(&text) {
        let (kept, rest) = match end_of_line(written(section), &marks.match_line) {
            Some(_) if sections::replay(section).is_some() => (section.to_vec(), &[][..]),
            Some(end) if sections::replay(&section[..end]).is_some() => {
                (section[..end].to_vec(), &section[end..])
            }
            Some(_) => (Vec::new(), section),
            None if !is_cut_short(section) => (section.to_vec(), &[][..]),
            None => match next_hand.and_then(|number| completed(section, number, marks)) {
                Some((number, hand, rest)) => {
                    let finding = format!("was cut at the end of hand {number}, which is restored");
                    repaired.findings.push(finding);
                    (hand, rest)
                }
                None if sections::replay(section).is_some() => (section.to_vec(), &[][..]),
                None => (Vec::new(), section),
            },
        };
        let ours = end_of_line(&kept, &marks.match_line).and(sections::hand_number(&kept));
        repaired.hands.extend(ours);
        if lines(section).any(sections::starts_hand) {
            next_hand = ours.map(|number| number.saturating_add(1));
        }
        repaired.text.extend(kept);
        if ours.is_some() && !repaired.text.ends_with(b"\n") {
            repaired.text.push(b'\n');
        }
        if !rest.trim_ascii().is_empty() {
            repaired.text.extend(as_comments(DAMAGED, rest));
            damaged = true;
        }
    }
    if damaged {
        let finding = "had a hand that was cut short or damaged, whose lines are now comments";
        repaired.findings.push(finding.to_owned());
    }
    repaired
}

/// Puts `hand` in the place of the match's hand `number`. `None` if the two say the same.
pub(super) fn replace(text: &[u8], number: u64, hand: &str, marks: &Marks) -> Option<Vec<u8>> {
    let span = marks.find(text, number)?;
    let old = &text[span.clone()];
    let is_in_old = |line: &str| match line.strip_suffix(']') {
        // The old record may go on with the cards that its winner showed afterwards.
        Some(actions) if line.starts_with("actions = ") => {
            lines(old).any(|old| old.starts_with(actions.as_bytes()))
        }
        _ => notes::is_note(line) || end_of_line(old, line).is_some(),
    };
    if hand.lines().all(is_in_old) {
        return None;
    }
    let (header, body) = old.split_at(lines(old).next()?.len());
    let (before, after) = (&text[..span.start], &text[span.end..]);
    Some([before, header, hand.as_bytes(), &as_comments(REPLACED, body), after].concat())
}

/// UTF-8 with line feeds, as we write it.
fn plain_text(bytes: &[u8], findings: &mut Vec<String>) -> Vec<u8> {
    let mut find = |finding: &str| findings.push(finding.to_owned());
    let mut from_utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        find("had been changed to UTF-16, and is UTF-8 again");
        let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units).into_bytes()
    };
    let text = match (bytes, bytes.strip_prefix(BYTE_ORDER_MARK)) {
        ([0xff, 0xfe, rest @ ..], _) => from_utf16(rest, u16::from_le_bytes),
        ([0xfe, 0xff, rest @ ..], _) => from_utf16(rest, u16::from_be_bytes),
        (_, Some(rest)) => {
            find("had a byte-order mark, which is removed");
            rest.to_vec()
        }
        _ => bytes.to_vec(),
    };
    if !text.contains(&b'\r') {
        return text;
    }
    find("had other line ends than ours, which are changed back");
    let before_feed = |at: usize| text[at] == b'\r' && text.get(at + 1) == Some(&b'\n');
    let kept = (0..text.len()).filter(|&at| !before_feed(at)).map(|at| text[at]);
    kept.map(|byte| if byte == b'\r' { b'\n' } else { byte }).collect()
}

/// A section up to any zeros, which a power cut can leave in the place of its last bytes.
fn written(section: &[u8]) -> &[u8] {
    section.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// Whether this begins like a hand of ours and stops too soon.
fn is_cut_short(section: &[u8]) -> bool {
    let written = written(section);
    let mut lines = lines(written).filter(|line| !content(line).is_empty());
    match lines.next() {
        Some(first) if sections::starts_hand(first) => {}
        Some(_) => return false,
        None => return written.len() < section.len(),
    }
    let notes = notes::KEYS.map(|key| (key, false));
    let mut fields = FIRST_FIELDS.iter().chain(&notes).chain(&LAST_FIELDS);
    lines.map(content).all(|line| {
        let key = line.split(|&byte| byte == b' ').next().unwrap_or_default();
        let begins = |name: &str| name.as_bytes().starts_with(key);
        let field = fields.find(|(name, always)| *always || begins(name));
        // A whole `_match` line ends a hand of some other match.
        let is_whole = key == b"_match" && line.iter().filter(|&&byte| byte == b'\'').count() == 2;
        field.is_some_and(|(name, _)| begins(name)) && !is_whole
    })
}

/// Hand `number` of the match, if this is it and all its actions are there, and any torn last line.
fn completed<'a>(
    section: &'a [u8],
    number: u64,
    marks: &Marks,
) -> Option<(u64, Vec<u8>, &'a [u8])> {
    let written = written(section);
    let ends = [written.len(), written.iter().rposition(|&byte| byte == b'\n')? + 1];
    let (end, players) =
        ends.into_iter().find_map(|end| Some((end, sections::replay(&section[..end])?.players)))?;
    let (whole, torn) = (section[..end].trim_ascii_end(), &section[end..]);
    // The writer saw no first cards but its own.
    let actions = sections::field(whole, "actions")?;
    let us = (0..players.len()).find(|place| !actions.contains(&format!("'d dh p{} ?", place + 1)));
    let is_known = |(place, name)| match Some(place) == us {
        true => marks.our_name.as_ref() == Some(name),
        false => marks.other_names.contains(name),
    };
    let is_ours = sections::hand_number(whole) == Some(number)
        && players.iter().map(|player| &player.name).enumerate().all(is_known)
        && sections::field(whole, "_match").is_none();
    let seat = match (us, sections::field(whole, "_seat")) {
        (Some(us), None) => format!("_seat = 'p{}'\n", us + 1),
        _ => String::new(),
    };
    let hand = [whole, b"\n", seat.as_bytes(), marks.match_line.as_bytes(), b"\n"].concat();
    is_ours.then_some((number, hand, torn))
}

#[cfg(test)]
mod tests {
    use nodealer_poker::read_history;

    use super::super::file::last_hand_number;
    use super::*;

    const ACTIONS_END: &str = "'p2 f']";

    fn marks() -> Marks {
        let [match_line, ours, theirs] = ["_match = 'ab'", "Zoë", "Bo"].map(str::to_owned);
        Marks { match_line, our_name: Some(ours), other_names: vec![theirs] }
    }

    fn record(number: u64) -> String {
        format!(
            "variant = 'NT'\nantes = [0, 0]\nblinds_or_straddles = [1, 2]\nmin_bet = 2\n\
             starting_stacks = [200, 200]\nplayers = [\"Bo\", \"Zoë\"]\nhand = {number}\n\
             year = 2026\nmonth = 12\nday = 1\ntime = 19:30:00\ntime_zone = 'UTC'\n\
             seats = [2, 1]\nseat_count = 2\n_chip_value = 0.01\n\
             actions = ['d dh p1 ????', 'd dh p2 7h2c', {ACTIONS_END}\n\
             finishing_stacks = [201, 199]\n_seat = 'p2'\n_nodealer_format = 1\n_match = 'ab'\n"
        )
    }

    #[test]
    fn a_cut_at_any_byte_leaves_a_readable_file_and_every_whole_hand() {
        let whole = format!("[1]\n{}\n[2]\n{}", record(1), record(2));
        for (cut, zeros) in (0..=whole.len()).flat_map(|cut| [(cut, 0), (cut, 9)]) {
            let bytes = [&whole.as_bytes()[..cut], &vec![0; zeros]].concat();
            let Repaired { text, hands, .. } = repair(&bytes, &marks());
            let shown = str::from_utf8(&text).unwrap();
            let played = String::from_utf8_lossy(&bytes).matches(ACTIONS_END).count();
            assert!(hands.iter().copied().eq(1..=played as u64), "{hands:?} in {shown}");
            let mut replayed = read_history(&text).into_iter().flatten();
            assert!(replayed.all(|(_, hand)| hand.is_ok()), "{shown}");
            assert!(shown.parse::<toml::Table>().is_ok() && last_hand_number(&text[..]).is_ok());
            for line in whole.as_bytes()[..cut].utf8_chunks().flat_map(|c| c.valid().lines()) {
                assert!(shown.contains(line.trim()), "{line:?} is not in {shown}");
            }
            let again = repair(&text, &marks());
            assert!(again.text == text && again.findings.is_empty(), "{shown}");
        }
    }

    #[test]
    fn other_hands_are_left_as_they_are() {
        let another_match = record(1).replace("'ab'", "'cd'").replace("'p2 f'", "'p1 f'");
        let strangers = record(1).replace("Bo", "Cy").replace("_match = 'ab'\n", "");
        let text = format!("[1]\n{strangers}[2]\n{another_match}[3]\nvariant = 'FO/8'\nvenue = '");
        let bytes = [text.as_bytes(), b"caf\xe9'\n"].concat();
        let repaired = repair(&bytes, &marks());
        assert!(repaired.text == bytes && repaired.hands.is_empty());
    }

    #[test]
    fn a_hand_that_is_told_again_the_same_is_not_replaced() {
        let text = format!("[7]\n{}note = 'mine'\n", record(1));
        let undated: Vec<_> = text.lines().filter(|line| !notes::is_note(line)).collect();
        let shown = text.replace(ACTIONS_END, "'p2 f', 'p1 sm AsKs']");
        for old in [text.replace("19:30", "08:00"), undated.join("\n"), shown, text] {
            assert_eq!(replace(old.as_bytes(), 1, &record(1), &marks()), None, "{old}");
        }
    }
}

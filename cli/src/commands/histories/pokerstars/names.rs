//! Players' names, changed so that none can pass for any other part of a hand.
//!
//! The format has no quoting, and its readers search each line for phrases such as `: folds` and
//! ` collected `. A name of one word, with no punctuation, can hold none of them.

use nodealer_poker::{RecordedHand, printable};
use unicode_normalization::UnicodeNormalization;

const MAX_CHARS: usize = 32;
/// A seat's line puts a colon before the name, so `Seat 1: foldsalot` would read as a fold.
const VERBS: [&str; 17] = [
    "bets",
    "brings",
    "calls",
    "checks",
    "collected",
    "discards",
    "doesn",
    "folded",
    "folds",
    "mucked",
    "mucks",
    "posts",
    "raises",
    "showed",
    "shows",
    "sits",
    "stands",
];
/// These begin lines of their own.
const TITLES: [&str; 8] =
    ["Board", "Dealt", "Hand", "PokerStars", "Seat", "Table", "Total", "Uncalled"];

/// A different name for each player. Of namesakes, the writer or else the lowest seat keeps the
/// name, and the others add their seats.
pub(super) fn distinct(hand: &RecordedHand) -> Vec<String> {
    let wanted: Vec<_> = hand.players.iter().map(|player| plain(&player.name)).collect();
    let mut order: Vec<_> = (0..wanted.len()).collect();
    // A name that had to be changed must not take the place of one that is really so.
    order.sort_by_key(|&player| {
        let is_changed = wanted[player] != hand.players[player].name;
        (Some(player) != hand.writer, is_changed, hand.notes.seats[player])
    });
    let mut names = vec![String::new(); wanted.len()];
    for player in order {
        let mut name = wanted[player].clone();
        while names.iter().any(|taken| taken.to_lowercase() == name.to_lowercase()) {
            name += &format!("_{}", hand.notes.seats[player]);
        }
        names[player] = name;
    }
    names
}

fn plain(name: &str) -> String {
    let is_kept = |c: char| !c.is_ascii() || c.is_ascii_alphanumeric() || "-.".contains(c);
    let name = printable(&name.nfkc().take(MAX_CHARS).collect::<String>());
    let name: String = name.chars().map(|c| if is_kept(c) { c } else { '_' }).collect();
    let is_reserved = VERBS.iter().any(|verb| name.starts_with(verb))
        || TITLES.iter().any(|title| name.eq_ignore_ascii_case(title));
    if name.is_empty() || is_reserved { format!("_{name}") } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_one_word_that_means_nothing_to_a_reader() {
        for (name, expected) in [
            ("Zoë", "Zoë"),
            ("李.x-1", "李.x-1"),
            ("Seattle", "Seattle"),
            ("call bot", "call_bot"),
            ("Seat 1: Bo (9 in chips)", "Seat_1__Bo__9_in_chips_"),
            ("Bo collected 9", "Bo_collected_9"),
            ("a\nBo：\u{2028}folds\u{1b}", "a_Bo__folds"),
            ("*** FLOP *** [As]", "____FLOP______As_"),
            ("checksum", "_checksum"),
            ("PokerStars", "_PokerStars"),
            ("\u{202e}", "_"),
        ] {
            assert_eq!(plain(name), expected);
        }
        assert_eq!(plain(&"㍿".repeat(99)).chars().count(), MAX_CHARS);
    }
}

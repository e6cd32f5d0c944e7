//! History files however they were saved, and damaged ones.

use std::io::{self, Read};

use nodealer_poker::{HistoryError, read_history, stream_hands};
use rand::RngExt;

use crate::{history_hands::hand, table::rng};

fn folded(fields: &[&str]) -> String {
    hand(fields, &["d dh p1 ????, d dh p2 6h3d, p2 f"])
}

/// Each hand's number, with `p1`'s finishing stack or the error.
fn summary(file: impl AsRef<[u8]>) -> Vec<String> {
    let hands = read_history(file.as_ref()).unwrap().map(|(label, replay)| match replay {
        Ok(replay) => format!("{label}: {}", replay.finishing_stacks[0].unwrap()),
        Err(error) => format!("{label}: {error}"),
    });
    hands.collect()
}

#[test]
fn encodings_line_ends_and_quotes_make_no_difference() {
    let plain = format!("# Friday\n\n[4]\n{0}\n[ '9' ] # late\n{0}", folded(&[]));
    let windows = format!("\u{FEFF}{}", plain.replace('\n', "\r\n").replace('\'', "\""));
    let wide = |order: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(order).collect();
    for file in [wide(u16::to_le_bytes), wide(u16::to_be_bytes), Vec::from(&*windows), plain.into()]
    {
        assert_eq!(summary(file), ["4: 92", "9: 92"]);
    }
    for ending in ["", "\n"] {
        let file = format!("# Friday\n{}", folded(&[])).replace('\n', "\r") + ending;
        assert_eq!(summary(file), ["1: 92"]);
    }
    assert_eq!(read_history(b"\n# nothing\n").err(), Some(HistoryError::Empty));
}

#[test]
fn unused_fields_are_ignored_even_if_they_look_like_headers() {
    let extras = ["day = 2024-02-29", "finishing_stacks = [91, 58]", "_note = '''\n[7]\n'''"];
    let body = folded(&extras);
    assert_eq!(summary(format!("{body}[venue]\nrake = 1\n")), ["1: 92"]);
    assert_eq!(summary(format!("[a]\n{body}[a.venue]\nrake = 1\n[b]\n{body}")), ["1: 92", "2: 92"]);
}

#[test]
fn an_unsupported_hand_says_why_and_the_rest_are_read() {
    for (field, cause) in [
        ("variant = 'FR'", "variant \"FR\" is not supported"),
        ("starting_stacks = [9, 9, 9]", "the hand has 3 players"),
        ("_nodealer_format = 2", "the hand is in format 2"),
    ] {
        let file = format!("[1]\n{}[2]\n{}", folded(&[field]), folded(&[]));
        let error = read_history(file.as_bytes()).unwrap().next().unwrap().1.unwrap_err();
        assert!(error.to_string().starts_with(cause), "{error}");
        assert_eq!(summary(file)[1], "2: 92");
    }
}

#[test]
fn a_bad_field_is_named() {
    for field in ["antes = [-1, 0]", "min_bet = nan", "starting_stacks = [0, 9]", "_seat = 'p3'"] {
        let name = field.split(' ').next().unwrap();
        assert!(summary(folded(&[field]))[0].starts_with(&format!("1: `{name}` must be")));
    }
    assert_eq!(summary(folded(&["variant = 'FT'"])), ["1: `small_bet` is missing"]);
}

#[test]
fn damage_costs_only_its_own_hand() {
    let good = folded(&[]);
    let found = summary(format!("[1]\n{good}[2]\nvariant = 'NT'\nactions = ['d\n[3]\n{good}"));
    assert_eq!([&found[0], &found[2]], ["1: 92", "3: 92"]);
    assert!(found[1].starts_with("2: line 10 is not valid TOML"), "{}", found[1]);

    let last = format!("[2]\n{}", good.trim_end());
    for cut in 1..last.len() {
        let found = summary(format!("[1]\n{good}{}", &last[..cut]));
        assert!(found.len() == 2 && found[0] == "1: 92" && found[1] != "2: 92", "{found:?}");
    }
    let huge = summary(format!("[1]\n{good}#{}\n[2]\n{good}", "x".repeat(1 << 20)));
    assert_eq!(huge, ["1: the hand is larger than 1 MiB", "2: 92"]);
}

#[test]
fn nothing_read_can_command_a_terminal() {
    let named = folded(&[r#"players = ["A\u001Bn\u202En", "Bo"]"#]);
    let replay = read_history(named.as_bytes()).unwrap().next().unwrap().1.unwrap();
    assert_eq!(replay.players, ["Ann", "Bo"]);

    let seed = format!("[1]\n{}", folded(&[])).replace('\'', "\"");
    let splices = ["\\u001B", "\x1b", "\n[", "9999999999999", "e30", ".5", "??", "é", "\"", ""];
    let mut random = rng(3);
    for _ in 0..3000 {
        let mut file = seed.clone().into_bytes();
        for _ in 0..2 {
            let at = random.random_range(0..file.len() - 1);
            let splice = splices[random.random_range(0..splices.len())];
            file.splice(at..at + random.random_range(0..2), splice.bytes());
        }
        assert!(!summary(file).concat().contains(char::is_control));
    }
}

#[test]
fn the_noise_of_binary_arithmetic_is_not_money() {
    for (written, meant) in [
        ("0.6000000000000001", "0.6"),
        ("0.30000000000000004", "0.3"),
        ("0.09999999999999432", "0.1"),
        ("1234567.8900000001", "1234567.89"),
        ("19.999999999999996", "20"),
        ("20.00000001", "20.00000001"),
        ("3.14159265358979", "3.14159265358979"),
        ("900000000000000.07", "900000000000000.07"),
    ] {
        let stacks = format!("starting_stacks = [{written}, 20]");
        let file = folded(&[&stacks, "antes = [0, 0]", "blinds_or_straddles = [0.01, 0.02]"]);
        let replay = read_history(file.as_bytes()).unwrap().next().unwrap().1.unwrap();
        assert_eq!(replay.starting_stacks[0].unwrap().to_string(), meant);
    }
}

#[test]
fn files_pasted_from_a_page_or_joined_by_copy_are_read() {
    let plain = format!(" [4]\n{0}\n [9]\n{0}", folded(&[]));
    for file in [plain.replace(' ', "\u{A0}"), plain + "\u{1A}"] {
        assert_eq!(summary(file), ["4: 92", "9: 92"]);
    }
}

#[test]
fn a_poker_sites_text_is_named_as_such() {
    let long = "Table Oslo\nSeat 3: Cy (40)\n".repeat(50_000);
    for file in ["Poker Hand #77: Hold'em\n", "***** Hand History for Game 5 *****\r\n", &long] {
        assert!(summary(file)[0].contains("PokerKit converts it"));
    }
    let damaged = format!("# Hand #1\n[1]\n# Hand #1\n{}oops", folded(&[]));
    assert!(summary(damaged)[0].contains("not valid TOML"));
}

#[test]
fn a_stream_gives_its_first_hands_before_it_ends() {
    let start = format!("[1]\n{0}[2]\n{0}[3]\n", folded(&[]));
    let hands = stream_hands(start.as_bytes().chain(io::repeat(b'\n'))).unwrap();
    assert_eq!(hands.take(2).filter(|hand| matches!(hand, Ok((_, Ok(_))))).count(), 2);
    assert_eq!(stream_hands(io::repeat(0)).err().unwrap().to_string(), "the file is not text");
}

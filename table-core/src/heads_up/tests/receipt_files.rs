//! Resuming over a file of receipts that has been changed.

use nodealer_mpc::Seat;
use nodealer_poker::{Action, Game};

use super::rogue::of_hands;
use crate::heads_up::harness::{Disk, Pair, Setup};
use crate::{Ending, SavedMatchError, TableEvent, verify};

/// Two hands are signed, and the third has one decision.
fn in_third_hand(id: u8) -> Pair {
    let mut pair = Pair::new(&Setup { id: [id; 32], ..of_hands(Game::Draw, 4) });
    for (seat, action) in
        [(Seat::Host, Action::Fold), (Seat::Guest, Action::Fold), (Seat::Host, Action::Call)]
    {
        pair.settle();
        pair.sides[seat].act(action);
    }
    pair.settle();
    pair
}

fn receipts(pair: &Pair) -> String {
    String::from_utf8(pair.sides.host.disk.receipts.clone()).unwrap()
}

/// Resumes the host over these receipts, and gives its warnings.
fn resume(pair: &mut Pair, receipts: Vec<u8>) -> Result<Vec<String>, SavedMatchError> {
    let host = &mut pair.sides.host;
    let (disk, before) = (Disk { receipts, ..host.disk.clone() }, host.events().count());
    host.resume(disk)?;
    pair.reconnect();
    pair.settle();
    let warnings = pair.sides.host.events().skip(before).filter_map(|event| match event {
        TableEvent::Warning(text) => Some(text.clone()),
        _ => None,
    });
    Ok(warnings.collect())
}

fn play_out(pair: &mut Pair) {
    while pair.sides.host.check_or_call() || pair.sides.guest.check_or_call() {
        pair.settle();
    }
    assert_ending!(pair.sides.host, Ending::Finished);
    assert_eq!(pair.sides.host.end().signed_hands, 4);
}

/// The warnings after `alter`, and whether the host's receipts are whole at the end of the match.
fn after(alter: impl FnOnce(String) -> Vec<u8>) -> (Vec<String>, bool) {
    let mut pair = in_third_hand(0);
    let altered = alter(receipts(&pair));
    let warnings = resume(&mut pair, altered).unwrap();
    play_out(&mut pair);
    assert_eq!(verify(&pair.sides.guest.disk.receipts[..]).unwrap().hands, 4);
    (warnings, pair.sides.host.disk.receipts == pair.sides.guest.disk.receipts)
}

#[track_caller]
fn assert_warns(alter: impl FnOnce(String) -> Vec<u8>, words: &str, is_restored: bool) {
    let (warnings, is_whole) = after(alter);
    assert!(matches!(&warnings[..], [only] if only.contains(words)), "{warnings:?}");
    assert_eq!(is_whole, is_restored);
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

#[test]
fn receipts_in_another_text_format_are_restored() {
    let formats: [fn(String) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16(&text, u16::to_be_bytes),
    ];
    for format in formats {
        assert_eq!(verify(&format(receipts(&in_third_hand(0)))[..]).unwrap().hands, 2);
        assert_warns(format, "They are restored", true);
    }
}

#[test]
fn a_line_may_have_8192_bytes_and_no_more() {
    let text = receipts(&in_third_hand(0));
    for ending in ["\n", "\r\n", "\r"] {
        let padded = |width: usize| -> String {
            text.lines().map(|line| format!("{line:width$}{ending}")).collect()
        };
        assert_eq!(verify(padded(8192).as_bytes()).unwrap().hands, 2);
        let long = padded(8192).replacen("{\"receipt\":1,", " {\"receipt\":1,", 1);
        let error = verify(long.as_bytes()).unwrap_err().to_string();
        assert_eq!(error, "line 4 (hand 1): a line may have 8192 bytes at most");
    }
}

#[test]
fn a_files_name_cannot_command_a_terminal() {
    let error = crate::StorageError::new("a\u{1b}b".as_ref(), std::io::Error::other("c\u{9b}d"));
    assert_eq!(error.to_string(), "cannot write ab: cd");
}

#[test]
fn the_hand_in_play_is_written_again_if_it_is_torn_or_changed() {
    let last_line = receipts(&in_third_hand(0)).lines().last().unwrap().len() + 1;
    for lost in [0, 1, 2, 130, last_line - 1, last_line] {
        assert_eq!(after(|text| text[..text.len() - lost].into()), (vec![], true), "{lost}");
    }
    assert_eq!(after(|text| text.replace("\"call\"", "\"fold\"").into()), (vec![], true));
}

#[test]
fn a_line_that_is_torn_within_a_character_is_only_torn() {
    let (warnings, is_restored) = after(|text| [text.as_bytes(), &"é".as_bytes()[..1]].concat());
    assert!(warnings.is_empty() && is_restored, "{warnings:?}");
}

#[test]
fn a_changed_digit_in_a_signed_hand_is_reported() {
    let change = |text: String| text.replacen("\"host\":199", "\"host\":198", 1).into();
    assert_warns(change, "have been changed, and cannot be restored: line 4 (hand 1)", false);
}

#[test]
fn receipts_that_were_cut_or_deleted_are_reported() {
    for (mark, beyond, found) in [
        ("{\"receipt\":2,", 0, 1),
        ("{\"receipt\":2,", 20, 1),
        ("{\"receipt\":1,", 20, 0),
        ("nodealer", 0, 0),
    ] {
        let cut = |text: String| text[..text.find(mark).unwrap() + beyond].into();
        assert_warns(cut, &format!("hold {found} of the 2 hands"), false);
    }
}

#[test]
fn a_match_that_lost_its_receipts_can_be_resumed_a_second_time() {
    for left in ["", "nodeal"] {
        let mut pair = in_third_hand(0);
        resume(&mut pair, left.into()).unwrap();
        let continued = receipts(&pair).into();
        assert_eq!(resume(&mut pair, continued).unwrap().len(), 1);
        play_out(&mut pair);
    }
}

#[test]
fn another_file_in_place_of_the_receipts_is_refused() {
    let others: [(Vec<u8>, &str); 3] = [
        (receipts(&in_third_hand(9)).into(), "another match's receipts"),
        (b"a shopping list\n".into(), "no longer holds receipts"),
        (vec![0x89, b'P', b'N', b'G'], "no longer holds receipts"),
    ];
    for (other, cause) in others {
        let error = resume(&mut in_third_hand(0), other).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

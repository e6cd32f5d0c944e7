//! `nodealer verify`, on files that real matches wrote and on changed copies of them.

use std::collections::HashSet;
use std::fs;

use nodealer_table::{VerifyError, verify};
use serde_json::{Value, json};

use crate::process::{Exit, Process, pair, run};
use crate::resume::{kill, mid_hand, receipts};

fn practice(args: &str) -> (Exit, String) {
    let exit = run(&format!("practice --json --reset-stacks --receipts r {args}"), "").ok();
    let text = fs::read_to_string(exit.path("r")).unwrap();
    (exit, text)
}

fn run_verify(text: &str, args: &str) -> Exit {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("r"), text).unwrap();
    Process::start_in(home, &format!("verify r {args}")).wait()
}

#[track_caller]
fn bad_line(text: &[u8]) -> usize {
    match verify(text) {
        Err(VerifyError::Line { line, .. }) => line as usize,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_file_alone_gives_the_score_and_the_keys() {
    let (exit, text) = practice("--bot random --opponent random --hands 12");
    let (end, keys) = (exit.end(), exit.events("start").remove(0)["keys"].take());
    for text in [text.clone(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
        let verified = run_verify(&text, "--json").ok().json().remove(0);
        assert_eq!([&verified["valid"], &verified["keys"]], [&json!(true), &keys]);
        for field in ["hands", "stacks", "net"] {
            assert_eq!(verified[field], end[field]);
        }
    }
    let report = run_verify(&text, "").ok().text();
    assert!(report.contains("12 hands") && report.contains(keys["guest"].as_str().unwrap()));
    Process::start_in(exit.home, "practice --receipts r").wait().expect(1, "not empty");
}

#[test]
fn changing_any_digit_fails_at_its_line() {
    let (_, text) = practice("--game holdem --stack 2 --bot call --opponent call --hands 2");
    let mut line = 1;
    for (place, byte) in text.bytes().enumerate() {
        line += usize::from(byte == b'\n');
        if byte.is_ascii_digit() {
            let mut changed = text.clone().into_bytes();
            changed[place] = b'0' + (byte - b'0' + 1) % 10;
            assert_eq!(bad_line(&changed), line, "byte {place}");
        }
    }
    assert_eq!(line, 7);
    let changed = text.replace(r#""receipt":2"#, r#""receipt":3"#);
    let exit = run_verify(&changed, "--json").expect(1, "line 6 (hand 2)");
    assert_eq!(exit.json()[0]["valid"], false);
}

#[test]
fn dropping_or_reordering_fails_at_that_place() {
    let (_, text) = practice("--bot call --opponent call --hands 3");
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    for place in 0..lines.len() - 1 {
        let (mut dropped, mut swapped) = (lines.clone(), lines.clone());
        dropped.remove(place);
        swapped.swap(place, place + 1);
        assert_eq!(
            [dropped, swapped].map(|lines| bad_line(lines.concat().as_bytes())),
            [place + 1; 2]
        );
    }
    let hands: Vec<_> =
        lines[2..].split_inclusive(|line| line.starts_with(r#"{"receipt""#)).collect();
    let file = |order: &[usize]| {
        order.iter().fold(lines[..2].concat(), |text, &hand| text + &hands[hand].concat())
    };
    let place = format!("line {} (hand 2)", 3 + hands[0].len());
    for order in [&[0, 2][..], &[0, 2, 1], &[0, 0, 1]] {
        run_verify(&file(order), "").expect(1, &place).expect(1, "missing or out of order");
    }
    assert_eq!(verify(file(&[0, 1]).as_bytes()).unwrap().hands, 2);
    run_verify(&text[..text.len() - 9], "").expect(1, "(hand 3)");
    run_verify("", "").expect(1, "line 1");
}

#[test]
fn actions_without_a_receipt_are_unsettled() {
    let (mut host, _guest) = mid_hand("");
    host.send(&json!({"action": "raise", "to": 50}));
    host.until("turn");
    let host = kill(host);
    let text = fs::read_to_string(receipts(&host.home)).unwrap();
    let report = run_verify(&text, "").ok().text();
    assert!(report.contains("Hand 2 is unsettled") && report.contains("host raises to 50"));
    let verified = run_verify(&text, "--json").ok().json().remove(0);
    assert_eq!([&verified["hands"], &verified["unsettled_actions"]], [1, 3]);
    assert_eq!(verified["stacks"], host.events("result")[0]["stacks"]);
}

fn cards_in(text: &str) -> HashSet<String> {
    let is_card = |word: &&str| word.parse::<nodealer_poker::Card>().is_ok();
    text.split('"').filter(is_card).map(str::to_owned).collect()
}

#[test]
fn receipts_hold_only_the_cards_that_both_saw() {
    for game in ["draw", "holdem", "omaha"] {
        let (host, guest) =
            pair(&format!("--game {game} --bot random --hands 30 --reset-stacks"), "--bot call");
        let (host, _) = (host.wait().ok(), guest.wait().ok());
        let text = fs::read_to_string(receipts(&host.home)).unwrap();
        let (events, mut lines) = (host.json(), text.lines());
        for hand in events.split_inclusive(|event| event["event"] == "result").take(30) {
            let public = hand.iter().filter(|e| e["event"] == "board" || e["event"] == "show");
            let receipt =
                lines.find(|line| line.starts_with(r#"{"receipt""#) || !cards_in(line).is_empty());
            assert_eq!(
                cards_in(receipt.unwrap()),
                cards_in(&public.map(Value::to_string).collect::<String>())
            );
        }
        assert!(!cards_in(&text).is_empty());
    }
}

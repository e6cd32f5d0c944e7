//! The JSON lines, as a bot author meets them.

use serde_json::json;

use crate::process::{Process, host, pair};

#[test]
fn a_bad_answer_is_rejected_and_the_turn_repeats() {
    let mut seat = Process::start("practice --json --opponent call --clock 0");
    let turn = seat.until("turn");
    assert_eq!(turn["options"], json!({"fold": true, "call": 1, "raise": {"min": 4, "max": 200}}));
    assert_eq!((&turn["pot"], &turn["stacks"]), (&json!(3), &json!({"host": 199, "guest": 198})));
    let long = "x".repeat(100_000);
    for line in [
        "call",
        "",
        "{",
        r#"{"action":"check"}"#,
        r#"{"action":"dance"}"#,
        r#"{"action":"raise"}"#,
        r#"{"action":"raise","to":3}"#,
        r#"{"action":"raise","to":-4}"#,
        r#"{"action":"raise","to":18446744073709551615}"#,
        r#"{"action":"draw","discard":["Zz"]}"#,
        r#"{"action":"call","id":2}"#,
        r#"{"action":"chat"}"#,
        &long,
    ] {
        seat.write(&format!("{line}\n"));
        assert_eq!(seat.next_event()["event"], "rejected", "{line}");
        assert_eq!(seat.next_event(), turn);
    }
    seat.send(&json!({"action": "call", "id": 1}));
    seat.until("turn");
    seat.send(&json!({"action": "draw", "discard": [], "id": 1}));
    assert_eq!(seat.next_event()["message"], "turn 1 is over");
}

#[test]
fn a_draw_replaces_just_the_cards_named() {
    let mut seat = Process::start("practice --json --opponent call");
    let before = seat.until("cards")["cards"].as_array().unwrap().clone();
    seat.until("turn");
    seat.send(&json!({"action": "call"}));
    assert_eq!(seat.until("turn")["options"], json!({"draw": true}));
    seat.send(&json!({"action": "draw", "discard": [before[3], before[0]]}));
    let after = seat.until("cards")["cards"].as_array().unwrap().clone();
    let kept: Vec<_> = before.iter().map(|card| after.contains(card)).collect();
    assert_eq!((kept, after.len()), (vec![false, true, true, false, true], 5));
}

#[test]
fn chat_and_quit_need_no_turn_and_leaving_folds() {
    let (mut host, mut guest) = pair("", "");
    host.until("turn");
    guest.until("cards");
    guest.send(&json!({"action": "check"}));
    assert_eq!(guest.next_event()["message"], "it is not your turn");
    guest.send(&json!({"action": "chat", "text": "good\u{1b}[2J\nluck\u{202e}"}));
    assert_eq!(
        host.next_event(),
        json!({"event": "chat", "seat": "guest", "text": "good[2J luck"})
    );
    guest.close_stdin();
    for exit in [host.wait().ok(), guest.wait().ok()] {
        let end = exit.end();
        assert_eq!(
            (&end["reason"], &end["net"]),
            (&json!("left"), &json!({"host": 1, "guest": -1}))
        );
        assert_eq!(exit.history()[0]["_forfeit"].as_str(), Some("p1"));
    }
}

#[test]
fn both_agree_on_the_score_whenever_one_quits() {
    for events in 1..16 {
        let (mut host, guest) = pair("--betting fixed-limit", "--bot random");
        for _ in 0..events {
            let event = host.next_event();
            if event["event"] == "turn" {
                host.send(&crate::process::passive(&event));
            }
        }
        host.send(&json!({"action": "quit"}));
        let (host, guest) = (host.wait().ok(), guest.wait().ok());
        assert_eq!(host.events("result"), guest.events("result"));
        assert_eq!(
            (&host.end()["reason"], &guest.end()["reason"]),
            (&json!("left"), &json!("left"))
        );
    }
}

#[test]
fn a_host_can_quit_before_anyone_joins() {
    let (mut host, _) = host("");
    host.send(&json!({"action": "quit"}));
    assert_eq!(host.wait().ok().end()["hands"], 0);
}

#[test]
fn a_break_holds_the_next_hand_and_a_winner_may_reveal() {
    let (mut host, mut guest) = pair("--clock 60", "");
    let cards = guest.until("cards")["cards"].clone();
    host.until("turn");
    host.send(&json!({"action": "break"}));
    host.send(&json!({"action": "fold"}));
    assert_eq!(guest.until("break")["seat"], "host");
    host.send(&json!({"action": "reveal"}));
    host.until("rejected");
    guest.send(&json!({"action": "reveal"}));
    // No hand has started in between.
    assert_eq!(
        host.next_event(),
        json!({"event": "reveal", "number": 1, "seat": "guest", "cards": cards})
    );
    host.send(&json!({"action": "next"}));
    assert_eq!(host.next_event()["number"], 2);
}

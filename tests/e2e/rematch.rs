//! Playing again on the full screen: rematches, also of a resumed match, and practice.

use std::thread::sleep;
use std::time::Duration;

use serde_json::json;
use tempfile::TempDir;

use crate::process::{Process, hands, host, pair};
use crate::pty::Window;
use crate::resume::{entries, kill};

/// Presses keys once `text` is shown, late enough that they count as an answer to it.
#[track_caller]
fn answer(window: &mut Window, text: &str, keys: &str) {
    window.shows(text);
    sleep(Duration::from_millis(1100));
    window.press(keys);
}

/// The hand of each match, which must be the only one in its file.
fn matches(home: &TempDir) -> Vec<toml::Value> {
    let only_hand = |file| <[_; 1]>::try_from(hands(file)).map(|[hand]| hand).unwrap();
    entries(home.path().join("histories")).into_iter().map(only_hand).collect()
}

fn resumed(home: &TempDir) -> Window {
    Window::open(home, "exec \"$0\" resume", true)
}

#[test]
fn a_resumed_match_has_chat_and_a_rematch_with_the_other_button_and_one_ledger() {
    let (mut host, mut guest) = pair("--hands 1 --name Ada", "--name Bo");
    let turn = host.until("turn");
    host.send(&json!({"action": "raise", "to": 20, "id": turn["id"]}));
    guest.until("turn");
    let homes = [host, guest].map(|process| kill(process).home);
    let [mut host, mut guest] = homes.each_ref().map(resumed);
    answer(&mut guest, "Your turn", "f");

    answer(&mut guest, "[t] Chat", "t");
    answer(&mut guest, "Say:", "one more?\r");
    answer(&mut host, "<Bo> one more?", "r");
    answer(&mut guest, "Ada asks for a rematch.", "r");
    // The button speaks first.
    guest.shows("Your turn");
    drop([host, guest]);
    let [host, mut guest] = homes.each_ref().map(resumed);
    answer(&mut guest, "Your turn", "f");

    let totals = [["you are up 3.", "Bo pays you 3"], ["you are down 3.", "You pay Ada 3"]];
    for ((mut window, home), [total, payment]) in [host, guest].into_iter().zip(&homes).zip(totals)
    {
        answer(&mut window, payment, "q");
        assert_eq!(window.wait(), Some(0));
        assert!(window.output().contains(&format!("Over 2 matches {total}")));
        assert_eq!(matches(home).len(), 2);
    }
}

#[test]
fn a_resumed_ring_table_plays_again() {
    let (mut host, invite) = host("--seats 3 --hands 1 --name Ada");
    let mut guests = Vec::new();
    for name in ["Bo", "Cy"] {
        guests.push(Process::start(&format!("join {invite} --json --name {name}")));
        guests.last_mut().unwrap().until("start");
    }
    host.until("turn");
    let homes: Vec<_> = [host].into_iter().chain(guests).map(|it| kill(it).home).collect();
    let mut windows: Vec<_> = homes.iter().map(resumed).collect();
    for window in &mut windows[..2] {
        answer(window, "Your turn", "f");
    }
    windows[2].shows("Bo pays you 1");
    for window in &mut windows {
        answer(window, "[t] Chat", "r");
    }
    answer(&mut windows[0], "Your turn", "f");
    windows[2].shows("Ada folds.");
}

#[test]
fn practice_can_be_played_again_and_is_marked_as_practice() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Window::open(&home, "exec \"$0\" practice --opponent call --hands 1", true);
    answer(&mut window, "Your turn", "f");
    answer(&mut window, "[r] Play again", "r");
    window.shows("call bot posts 1");
    answer(&mut window, "Your turn", "\x03");
    assert_eq!(window.wait(), Some(0));
    assert!(!window.output().contains("You pay"));
    let practice: Vec<_> = matches(&home).iter().map(|hand| hand["_practice"].as_bool()).collect();
    assert_eq!(practice, [Some(true); 2]);
}

#[test]
fn one_who_leaves_a_ring_table_has_one_row_in_the_ledger() {
    let home = tempfile::tempdir().unwrap();
    let script = "exec \"$0\" practice --seats 3 --opponent call --name Zed";
    let mut window = Window::open(&home, script, true);
    answer(&mut window, "Your turn", "q");
    answer(&mut window, "[y] Leave", "y");
    window.shows("Evening");
    let ours = |row: &&String| row.contains("Zed") || row.starts_with("│ You  ");
    assert_eq!(window.screen().iter().filter(ours).count(), 1);
    answer(&mut window, "[q] Quit", "q");
    assert_eq!(window.wait(), Some(0));
    assert!(window.output().contains(" 0  You"));
}

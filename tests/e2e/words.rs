//! Eight-word invites where no relay answers. `.ci/internet` plays matches by words.

use std::net::TcpListener;

use serde_json::Value;

use crate::process::{Process, run};
use crate::proxy::free_address;

const WORDS: &str = "walrus tulip canyon pretzel dolphin magnet violin cactus";
const HOST: &str = "host --internet --listen 127.0.0.1:0";
const NO_WORDS: &str = "There are no words for the internet.";

fn play_by_address(mut host: Process) -> String {
    let listening = host.next_event();
    assert_eq!(listening.get("words"), Some(&Value::Null), "{listening}");
    run(&format!("join {} --bot call", listening["invite"].as_str().unwrap()), "").ok();
    let host = host.wait().ok();
    assert_eq!((host.events("listening").len(), host.events("line").len()), (1, 0));
    assert_eq!(host.end()["hands"], 1);
    host.stderr
}

#[test]
fn with_no_relays_a_host_says_why_and_plays_by_address() {
    let stderr = play_by_address(Process::start(&format!("{HOST} --json --bot call --hands 1")));
    assert!(stderr.contains(NO_WORDS) && stderr.contains("NODEALER_RELAYS"), "{stderr}");
    run(&format!("join {WORDS} --bot call"), "").expect(3, "NODEALER_RELAYS");
}

#[test]
fn a_silent_relay_does_not_hold_up_a_guest_with_the_address() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let relays = format!("http://{}", silent.local_addr().unwrap());
    let args = format!("{HOST} --json --bot call --hands 1");
    play_by_address(Process::start_with_relays(&relays, &args));
}

#[test]
fn a_dead_relay_is_named_to_both_players() {
    let relays = format!("http://{}", free_address());
    let guest = Process::start_with_relays(&relays, &format!("join {WORDS} --bot call"));
    let mut host = Process::start_with_relays(&relays, HOST);
    let mut lines = std::iter::from_fn(|| host.next_line().map(str::to_owned));
    assert!(lines.nth(2).unwrap().contains("@127.0.0.1:"));
    let why = lines.find(|line| line.starts_with(NO_WORDS)).unwrap();
    assert!(why.contains("relay"), "{why}");
    guest.wait().expect(3, "relay");
}

#[test]
fn a_misspelt_or_missing_word_is_named_before_anything_is_dialled() {
    run(&format!("join {}", WORDS.replace("pretzel", "pretsel")), "")
        .expect(2, "\"pretsel\" is not a word of any invite. The nearest is \"pretzel\"");
    run(&format!("join {}", WORDS.replace("tulip", "")), "")
        .expect(2, "eight words, and that has 7");
}

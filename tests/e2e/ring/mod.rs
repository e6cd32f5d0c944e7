//! Ring tables, with a process for each seat.

mod arrivals;
mod crashes;
mod evening;
mod games;
#[cfg(target_os = "linux")]
mod memory;

use std::collections::BTreeMap;

use serde_json::Value;

use crate::process::{Exit, Process, host};
use crate::resume::{receipts, saves};

/// Joins, and waits to be seated, so that each guest has the next seat.
fn join(invite: &str, args: &str) -> Process {
    let mut guest = Process::start(&format!("join {invite} --json {args}"));
    guest.until("start");
    guest
}

/// A full table in seat order, and its invite. Every seat has `seat_args`.
fn table(seats: usize, table_args: &str, seat_args: &str) -> (Vec<Process>, String) {
    let (host, invite) = host(&format!("--seats {seats} {table_args} {seat_args}"));
    let guests = (1..seats).map(|_| join(&invite, seat_args));
    ([host].into_iter().chain(guests).collect(), invite)
}

fn finish(players: Vec<Process>) -> Vec<Exit> {
    players.into_iter().map(|player| player.wait().ok()).collect()
}

fn total(by_seat: &Value) -> i64 {
    by_seat.as_object().unwrap().values().map(|chips| chips.as_i64().unwrap()).sum()
}

/// Each hand's events of these kinds, as a run last told them.
fn by_hand(exit: &Exit, kinds: &[&str]) -> BTreeMap<u64, Vec<Value>> {
    let (mut hands, mut number) = (BTreeMap::<u64, Vec<Value>>::new(), 0);
    for event in exit.json() {
        if event["event"] == "hand" {
            number = event["number"].as_u64().unwrap();
            hands.insert(number, Vec::new());
        } else if kinds.iter().any(|kind| event["event"] == *kind) {
            hands.get_mut(&number).unwrap().push(event);
        }
    }
    hands
}

/// Checks all that the last runs of a finished table's players must have in common.
#[track_caller]
fn assert_agreed(exits: &[Exit], hands: u64) {
    let (first, mut results) = (exits[0].end(), BTreeMap::new());
    assert_eq!(total(&first["net"]), 0);
    for exit in exits {
        let end = exit.end();
        assert_eq!(
            (end["reason"].as_str(), end["hands"].as_u64()),
            (Some("finished"), Some(hands))
        );
        assert_eq!((&end["stacks"], &end["net"]), (&first["stacks"], &first["net"]));
        for result in exit.events("result") {
            let number = result["number"].as_u64().unwrap();
            assert_eq!(results.entry(number).or_insert(result.clone()), &result);
        }
        for hand in exit.history() {
            assert_saw_only_its_own(&hand);
        }
        assert!(exit.events("convicted").is_empty() && saves(&exit.home).is_empty());
        let file = receipts(&exit.home);
        let verdict = crate::process::run(&format!("verify --json {}", file.display()), "");
        assert_eq!(verdict.ok().json()[0]["net"], end["net"]);
    }
}

#[track_caller]
fn assert_saw_only_its_own(hand: &toml::Value) {
    let sum = |key: &str| -> i64 {
        hand[key].as_array().unwrap().iter().map(|chips| chips.as_integer().unwrap()).sum()
    };
    assert_eq!(sum("starting_stacks"), sum("finishing_stacks"), "{hand}");
    let you = hand.get("_seat").and_then(toml::Value::as_str);
    for action in hand["actions"].as_array().unwrap() {
        let words: Vec<_> = action.as_str().unwrap().split(' ').collect();
        if let ["d", "dh", seat, cards] | [seat, "sd", cards] = words[..] {
            assert_eq!(cards.chars().all(|c| c == '?'), Some(seat) != you, "{hand}");
        }
    }
}

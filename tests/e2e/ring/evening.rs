//! A cash table where players come, buy and go, and its ledger.

use std::fs;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{finish, join};
use crate::ledger::{assert_settles, ledger_in};
use crate::process::{Process, host, passive, run};
use crate::resume::receipts;

/// Sits down, plays and buys at random for a while, and leaves between hands. Also says whether the
/// table plays on.
fn visit(home: TempDir, args: &str, longest: u32, rng: &mut ChaCha8Rng) -> (TempDir, bool) {
    let mut guest = Process::start_in(home, args);
    let (mut hands_left, mut you) = (rng.random_range(1..=longest), String::new());
    while let Some(line) = guest.next_line() {
        let event: Value = serde_json::from_str(line).unwrap();
        let is_dealt_in = || !event["stacks"][&you].is_null();
        let answer = match event["event"].as_str().unwrap() {
            "start" => {
                you = event["you"].as_str().unwrap().to_owned();
                continue;
            }
            "turn" => match &event["options"]["raise"] {
                raise if raise.is_object() && rng.random_bool(0.2) => {
                    json!({"action": "raise", "to": raise["max"], "id": event["id"]})
                }
                _ => passive(&event),
            },
            "broke" if hands_left > 0 => {
                json!({"action": "buy", "chips": rng.random_range(50..=400)})
            }
            "result" if hands_left > 0 && is_dealt_in() => {
                hands_left -= 1;
                match hands_left {
                    0 => json!({"action": "sit_out"}),
                    _ => json!({"action": "buy", "chips": rng.random_range(1..=60)}),
                }
            }
            "result" if hands_left == 0 && !is_dealt_in() => json!({"action": "quit"}),
            _ => continue,
        };
        guest.send(&answer);
    }
    let exit = guest.wait();
    let plays_on = exit.code == Some(0) && exit.end()["reason"] == "left";
    (exit.home, plays_on)
}

fn evening(hands: u32, longest_visit: u32) {
    let bot = "--bot random --rebuy --name";
    let table = format!("--seats 4 --start-at 2 --cash --game holdem --hands {hands}");
    let (host, invite) = host(&format!("{table} {bot} Ada"));
    let regular = join(&invite, &format!("{bot} Bo"));
    let visitors = std::thread::scope(|scope| {
        let visits = |seed, name: &str| {
            let (mut rng, mut home) = (ChaCha8Rng::seed_from_u64(seed), TempDir::new().unwrap());
            let mut plays_on = true;
            while plays_on {
                let args = format!("join {invite} --json --auto-vote --name {name}");
                (home, plays_on) = visit(home, &args, longest_visit, &mut rng);
            }
            home
        };
        let threads =
            [(1, "Cy"), (2, "Di")].map(|(seed, name)| scope.spawn(move || visits(seed, name)));
        threads.map(|thread| thread.join().unwrap())
    });
    let regulars = finish(vec![host, regular]);
    let count = |kind| regulars[0].events(kind).len();
    let stays = visitors.iter().map(|home| fs::read_dir(home.path().join("receipts")).unwrap());
    let stays: usize = stays.map(Iterator::count).sum();
    println!("{} hands, {} purchases, {stays} visits", count("result"), count("bought"));
    assert!(count("bought") > 3 && stays > 3);

    let ledger = ledger_in(&regulars[0].home, "");
    assert_settles(&ledger);
    assert_eq!((&ledger["hands"], &ledger["disputed"]), (&json!(hands), &json!([])));
    assert_eq!(ledger_in(&regulars[1].home, ""), ledger);
    let row = |ledger: &Value, name: &str| {
        let row = ledger["players"].as_array().unwrap().iter().find(|row| row["name"] == name);
        row.map_or(json!(0), |row| row["net"].clone())
    };
    assert_eq!(row(&ledger, "Ada"), regulars[0].end()["net"]["s1"]);
    for (home, name) in visitors.iter().zip(["Cy", "Di"]) {
        let theirs = ledger_in(home, "");
        assert_settles(&theirs);
        assert_eq!(row(&theirs, name), row(&ledger, name), "{theirs}\n{ledger}");
        // The others' results moved on after a visitor left, which a later copy tells them.
        let folders = [home, &regulars[0].home].map(|home| home.path().join("receipts"));
        let folders = folders.map(|folder| folder.display().to_string()).join(" ");
        assert_eq!(ledger_in(home, &folders)["players"], ledger["players"]);
    }
}

#[test]
fn every_ledger_of_an_evening_is_the_same() {
    evening(40, 3);
}

#[test]
#[ignore = "takes minutes"]
fn every_ledger_of_two_thousand_hands_is_the_same() {
    evening(2000, 60);
}

#[test]
fn one_who_leaves_in_a_hand_is_told_what_that_cost() {
    let (mut host, invite) = host("--seats 3 --cash --game holdem --hands 1");
    let (mut leaver, stayer) = (join(&invite, "--name Bo"), join(&invite, "--bot call"));
    let turn = host.until("turn");
    host.send(&passive(&turn));
    leaver.until("turn");
    leaver.send(&json!({"action": "quit"}));
    let own = ledger_in(&leaver.wait().ok().home, "");
    host.play_until("end");
    let last = ledger_in(&finish(vec![host, stayer])[0].home, "");
    let bo = last["players"].as_array().unwrap().iter().find(|row| row["name"] == "Bo").unwrap();
    assert_eq!([&bo["net"], &own["disputed"][1]["chips"]], [-1, 1], "{own}");
}

#[test]
fn a_forged_or_replayed_purchase_fails_verify() {
    let (mut host, invite) = host("--seats 3 --start-at 2 --cash --game holdem --hands 4");
    let guest = join(&invite, "--bot call");
    host.play_until("cards");
    host.send(&json!({"action": "buy", "chips": 37}));
    assert_eq!(host.play_until("bought")["total"], 237);
    host.play_until("end");
    let exits = finish(vec![host, guest]);
    let file = receipts(&exits[1].home);
    let verify = || run(&format!("verify --json {}", file.display()), "");
    assert_eq!(verify().ok().json()[0]["players"][0]["bought"], 237);

    let text = fs::read_to_string(&file).unwrap();
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let purchase = lines.iter().position(|line| line.contains(r#"{"buy":37}"#)).unwrap();
    let next = (purchase + 1..).find(|&line| lines[line].starts_with(r#"{"opening""#)).unwrap();
    let replayed = [&lines[..next], &lines[purchase..]].concat().concat();
    for altered in [text.replace(r#"{"buy":37}"#, r#"{"buy":137}"#), replayed] {
        fs::write(&file, altered).unwrap();
        verify().expect(1, "line");
    }
}

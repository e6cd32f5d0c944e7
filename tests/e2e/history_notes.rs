//! What a history holds besides the play: its time, its chips' value, and cards shown afterwards.

use serde_json::json;

use crate::process::{Exit, Process, host, run};

fn last_action(exit: &Exit, hand: usize) -> String {
    let actions = exit.history()[hand]["actions"].as_array().unwrap().clone();
    actions.last().unwrap().as_str().unwrap().to_owned()
}

#[test]
fn a_hand_says_when_and_for_what_it_was_played() {
    let exit = run("practice --bot call --opponent call --hands 1 --blinds 0.25/0.50", "").ok();
    let hand = &exit.history()[0];
    assert_eq!(hand["_chip_value"].as_float(), Some(0.01));
    assert_eq!(hand["seats"].to_string(), "[2, 1]");
    let counted = |exit: Exit, since: &str| {
        let stats = Process::start_in(exit.home, &format!("stats --json --since {since}")).wait();
        (stats.json()[0]["hands"].clone(), stats)
    };
    // Neither the file's name nor its last change can stand in for the hand's own time.
    let path = crate::resume::entries(exit.path("histories")).remove(0);
    std::fs::rename(path, exit.path("histories/2001-01-01T000000.000Z-1.phhs")).unwrap();
    let (recent, exit) = counted(exit, "10m");
    assert_eq!([recent, counted(exit, "9000-01-01").0], [1, 0]);
}

#[test]
fn a_hand_shown_after_a_fold_is_in_every_history() {
    for seats in [2, 3] {
        let (host, invite) = host(&format!("--seats {seats} --game holdem --hands 2"));
        let mut players = vec![host];
        for _ in 1..seats {
            players.push(Process::start(&format!("join {invite} --json")));
            players.last_mut().unwrap().until("start");
        }
        // The big blind, who sits last, wins.
        let (winner, others) = players.split_last_mut().unwrap();
        let cards = winner.until("cards")["cards"].clone();
        for player in &mut *others {
            player.until("turn");
            player.send(&json!({"action": "fold"}));
        }
        winner.until("result");
        winner.send(&json!({"action": "reveal"}));
        for player in &mut players {
            player.until("reveal");
        }
        let [first, second] = [0, 1].map(|card| cards[card].as_str().unwrap().to_owned());
        for mut player in players {
            player.kill();
            let exit = player.wait();
            assert_eq!(last_action(&exit, 0), format!("p{} sm {first}{second}", seats - 1));
            let told = Process::start_in(exit.home, "replay --hand 1").wait().ok().text();
            assert!(told.contains(" shows "), "{told}");
        }
    }
}

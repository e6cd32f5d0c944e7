//! Who gets in, and when.

use serde_json::json;

use super::{assert_agreed, finish, join};
use crate::process::{Process, host, run};

#[test]
fn a_latecomer_is_dealt_in_and_a_watcher_sees_no_hidden_card() {
    let (mut host, invite) = host("--seats 3 --start-at 2 --game holdem --hands 4 --reset-stacks");
    let early = join(&invite, "--bot call");
    host.play_until("result");
    let turn = host.until("turn");
    let (late, watcher) = (join(&invite, "--bot call"), join(&invite, "--watch"));
    host.send(&crate::process::passive(&turn));
    host.play_until("end");
    let exits = finish(vec![host, early, late]);
    assert_agreed(&exits, 4);
    let dealt_in = |hand: &serde_json::Value| hand["stacks"].as_object().unwrap().len();
    let sizes: Vec<_> = exits[0].events("hand").iter().map(dealt_in).collect();
    assert_eq!((sizes[1], sizes[3]), (2, 3));

    let watcher = watcher.wait().ok();
    assert!(watcher.events("start")[0]["you"].is_null() && watcher.events("cards").is_empty());
    assert_eq!(watcher.events("result").last(), exits[0].events("result").last());
    watcher.history().iter().for_each(super::assert_saw_only_its_own);
}

#[test]
fn a_full_table_turns_a_player_away_and_plays_on() {
    let (mut host, invite) = host("--seats 3 --hands 1");
    let guests = [(); 2].map(|()| join(&invite, "--bot call"));
    let turn = host.until("turn");
    run(&format!("join {invite} --bot call"), "").expect(3, "--watch");
    host.send(&crate::process::passive(&turn));
    host.play_until("end");
    assert_agreed(&finish([host].into_iter().chain(guests).collect()), 1);
}

#[test]
fn a_host_starts_with_those_who_have_come() {
    let (mut host, invite) = host("--seats 5 --hands 1");
    let guests = [(); 2].map(|()| join(&invite, "--bot call"));
    while host.until("lineup")["names"].as_object().unwrap().len() < 3 {}
    host.send(&json!({"action": "start"}));
    host.play_until("end");
    assert_agreed(&finish([host].into_iter().chain(guests).collect()), 1);
}

#[test]
fn a_withdrawn_invite_stays_so_after_a_crash_and_the_players_come_back() {
    let (mut host, invite) = host("--seats 4 --start-at 3 --hands 2 --reset-stacks");
    let guests = [(); 2].map(|()| join(&invite, "--bot call"));
    host.until("turn");
    let wrong = format!("join acorn-acorn-acorn-acorn-acorn@{}", invite.split_once('@').unwrap().1);
    for _ in 0..5 {
        run(&wrong, "").expect(3, "Wrong code");
    }
    run(&format!("join {invite}"), "").expect(3, "withdrawn");
    let killed = crate::resume::kill(host);
    assert!(killed.stderr.contains("withdrawn after 5"), "{}", killed.stderr);
    let mut host = Process::start_in(killed.home, "resume --json");
    let turn = host.until("turn");
    run(&format!("join {invite}"), "").expect(3, "withdrawn");
    host.send(&crate::process::passive(&turn));
    host.play_until("end");
    assert_agreed(&finish([host].into_iter().chain(guests).collect()), 2);
}

#[test]
fn a_watcher_does_not_take_the_seat_of_a_heads_up_match() {
    let (host, invite) = host("--bot call --hands 1");
    run(&format!("join {invite} --watch"), "").expect(3, "match of two players");
    run(&format!("join {invite} --bot call"), "").ok();
    host.wait().ok();
}

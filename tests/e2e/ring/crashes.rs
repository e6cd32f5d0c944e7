//! Seats and hosts that are killed at seeded points.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{assert_agreed, by_hand, finish, join, table, total};
use crate::process::{Exit, Process, host};
use crate::resume::{kill, resume};

const HANDS: u64 = 8;
/// A fixed limit keeps every seat in chips, so that none of them may be lost.
const TERMS: &str = "--betting fixed-limit --stack 1000 --hands 8";

/// The game and a seat's bot for a seed. A bot that calls is in every hand to its end.
fn choices(seed: u64) -> (ChaCha8Rng, &'static str, &'static str) {
    let game = ["holdem", "draw", "omaha"][seed as usize % 3];
    (ChaCha8Rng::seed_from_u64(seed), game, ["call", "random"][seed as usize % 2])
}

/// Kills a player somewhere in the first hands.
fn kill_in_play(mut player: Process, rng: &mut ChaCha8Rng) -> Exit {
    player.until("hand");
    for _ in 0..rng.random_range(0..24) {
        player.next_event();
    }
    std::thread::sleep(std::time::Duration::from_micros(rng.random_range(0..3000)));
    kill(player)
}

/// The cards that each run was dealt first, by hand.
fn first_cards(exit: &Exit) -> Vec<(u64, serde_json::Value)> {
    let hands = by_hand(exit, &["cards"]).into_iter();
    hands.filter_map(|(number, cards)| Some((number, cards.into_iter().next()?))).collect()
}

fn a_killed_seat_resumes(seed: u64, victim: usize) {
    let (mut rng, game, bot) = choices(seed);
    let args = format!("--bot {bot}");
    let (mut players, _) = table(3, &format!("--game {game} {TERMS}"), &args);
    let killed = kill_in_play(players.remove(victim), &mut rng);
    let before = first_cards(&killed);
    players.insert(victim, resume(killed.home, &args));
    let exits = finish(players);
    assert_agreed(&exits, HANDS);
    assert_eq!(total(&exits[0].end()["stacks"]), 3000);
    assert!(exits[0].events("out").is_empty());
    for (number, cards) in first_cards(&exits[victim]) {
        assert!(before.iter().all(|old| old.0 != number || old.1 == cards), "seed {seed}");
    }
}

/// Says whether the seat was put out of a hand, rather than left out between two.
fn a_killed_guest_is_voted_out(seed: u64) -> bool {
    let (mut rng, game, bot) = choices(seed);
    let args = format!("--bot {bot} --auto-vote --timeout 3");
    let (mut players, _) = table(4, &format!("--game {game} {TERMS}"), &args);
    let victim = rng.random_range(1..4);
    kill_in_play(players.remove(victim), &mut rng);
    let exits = finish(players);
    assert_agreed_without_one(&exits);
    assert_eq!(total(&exits[0].end()["stacks"]), 4000);
    let outs = exits[0].events("out");
    assert!(outs.iter().all(|out| out["seats"] == serde_json::json!([format!("s{}", victim + 1)])));
    !outs.is_empty()
}

fn a_killed_host_is_replaced(seed: u64) {
    let (mut rng, game, bot) = choices(seed);
    let args = format!("--bot {bot} --auto-vote --timeout 3");
    let (mut players, _) = table(4, &format!("--game {game} {TERMS}"), &args);
    kill_in_play(players.remove(0), &mut rng);
    let mut homes: Vec<_> =
        players.into_iter().map(|it| it.wait().expect(3, "resume").home).collect();
    let home = homes.remove(rng.random_range(0..3));
    let mut host = resume(home, &format!("--take-over --listen 127.0.0.1:0 {args}"));
    let invite = host.until("listening")["invite"].as_str().unwrap().to_owned();
    let guests = homes.into_iter().map(|home| resume(home, &format!("--invite {invite} {args}")));
    let exits = finish([host].into_iter().chain(guests).collect());
    assert_agreed_without_one(&exits);
    assert_eq!(total(&exits[0].end()["stacks"]), 4000);
}

#[track_caller]
fn assert_agreed_without_one(exits: &[Exit]) {
    assert_agreed(exits, HANDS);
    let last = exits[0].events("result").pop().unwrap();
    assert_eq!(last["stacks"].as_object().unwrap().len(), 3);
}

#[test]
fn a_killed_guest_resumes_with_the_same_cards() {
    (0..3).for_each(|seed| a_killed_seat_resumes(seed, 1 + seed as usize % 2));
}

#[test]
fn a_killed_host_resumes_with_the_same_cards() {
    (3..6).for_each(|seed| a_killed_seat_resumes(seed, 0));
}

#[test]
fn a_killed_guest_is_voted_out_and_the_hand_finishes() {
    assert!((0..20).step_by(2).any(a_killed_guest_is_voted_out));
}

#[test]
fn a_killed_host_is_replaced_by_a_guest() {
    a_killed_host_is_replaced(0);
}

#[test]
fn an_old_host_rejoins_the_hand_at_its_successor() {
    let (mut host, invite) = host("--seats 3 --hands 2 --reset-stacks");
    let guests = [(); 2].map(|()| join(&invite, "--bot call"));
    let cards = host.until("cards");
    host.until("turn");
    let [second, third] = guests.map(|guest| kill(guest).home);
    let first = kill(host).home;
    let mut successor = resume(third, "--take-over --address 127.0.0.1:0 --bot call");
    let invite = successor.until("listening")["invite"].as_str().unwrap().to_owned();
    let mut old = resume(first, &format!("--invite {invite}"));
    assert_eq!(old.until("cards"), cards);
    old.until("reconnected");
    // Its save now leads to the new host.
    let old = resume(kill(old).home, "--bot call");
    let other = resume(second, &format!("--invite {invite} --bot call"));
    assert_agreed(&finish(vec![old, other, successor]), 2);
}

#[test]
fn a_saved_table_is_listed_beside_a_match_and_discarded() {
    let (mut players, _) = table(3, "", "");
    players[1].until("cards");
    let (mut host, invite) = host("");
    let mut guest =
        Process::start_in(kill(players.remove(1)).home, &format!("join {invite} --json"));
    guest.until("cards");
    host.kill();
    let listed = resume(kill(guest).home, "").wait().expect(2, "draw for 3 players, 200 chips");
    let name_of = |kind| listed.stderr.split_whitespace().rfind(|word| word.ends_with(kind));
    let [table, pair] = ["-s2", "-guest"].map(|kind| name_of(kind).unwrap().to_owned());
    let refused = resume(listed.home, &format!("{pair} --take-over")).wait().expect(2, "heads-up");
    let discarded = resume(refused.home, &format!("{table} --discard")).wait().ok();
    assert!(!discarded.path("matches").join(table).exists());
    assert!(discarded.path("matches").join(pair).exists());
}

#[test]
#[ignore = "takes minutes"]
fn many_kills_at_a_ring_table() {
    for seed in 100..130 {
        println!("seed {seed}");
        a_killed_seat_resumes(seed, seed as usize / 6 % 3);
        if seed < 112 {
            a_killed_guest_is_voted_out(seed);
            a_killed_host_is_replaced(seed);
        }
    }
}

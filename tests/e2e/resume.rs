//! Cut connections, killed processes and adjourned matches.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::Duration;

use nodealer_poker::Seat;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::process::{Exit, Process, host, pair, passive};
use crate::proxy::{Proxy, free_address};

/// What a folder holds, in order of name.
pub(crate) fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|e| e.unwrap().path()).collect();
    paths.sort();
    paths
}

/// The files of saved matches that hold anything.
pub(crate) fn saves(home: &TempDir) -> Vec<PathBuf> {
    let folders = entries(home.path().join("matches")).into_iter().filter(|path| path.is_dir());
    folders.flat_map(entries).filter(|file| file.metadata().unwrap().len() > 0).collect()
}

pub(crate) fn receipts(home: &TempDir) -> PathBuf {
    let [file] = entries(home.path().join("receipts")).try_into().unwrap();
    file
}

pub(crate) fn kill(mut process: Process) -> Exit {
    process.kill();
    process.wait()
}

pub(crate) fn resume(home: TempDir, args: &str) -> Process {
    Process::start_in(home, &format!("resume --json {args}"))
}

/// A match of three hands at the host's first turn of the second, with a bot as the guest.
pub(crate) fn mid_hand(guest_args: &str) -> (Process, Process) {
    let (mut host, guest) = pair("--hands 3", &format!("--bot call {guest_args}"));
    host.play_until("result");
    host.until("turn");
    (host, guest)
}

/// Checks all that the two last runs of a finished match must have in common.
#[track_caller]
pub(crate) fn assert_agreed(exits: [&Exit; 2], hands: u64) {
    let [text, other] = exits.map(|exit| fs::read_to_string(receipts(&exit.home)).unwrap());
    assert_eq!(text, other);
    let verified = nodealer_table::verify(text.as_bytes()).unwrap();
    assert_eq!((verified.hands, verified.unsettled.len()), (hands, 0));
    assert_eq!(verified.stacks.host + verified.stacks.guest, 400);
    assert_eq!(verified.net.host + verified.net.guest, 0);
    let histories = exits.map(|exit| {
        // A kill may come between deleting the saved match and saying so.
        if exit.code.is_some() {
            let end = exit.end();
            assert_eq!(
                (exit.code, &end["reason"]),
                (Some(0), &json!("finished")),
                "{}",
                exit.stderr
            );
            assert_eq!(
                [&end["stacks"], &end["net"]],
                [&json!(verified.stacks), &json!(verified.net)]
            );
            assert_eq!(end["hands"], hands);
        }
        assert!(saves(&exit.home).is_empty());
        let history = exit.history();
        let numbers = history.iter().map(|hand| hand["hand"].as_integer().unwrap() as u64);
        assert!(numbers.eq(1..=hands), "{history:#?}");
        history.iter().map(|hand| hand["finishing_stacks"].clone()).collect::<Vec<_>>()
    });
    assert_eq!(histories[0], histories[1]);
}

/// All that one seat has been told of each hand, over all its runs.
#[derive(Default)]
struct Told(BTreeMap<u64, Vec<Value>>);

impl Told {
    /// Fails if a run tells a hand otherwise than an earlier one did: other cards, or other bets.
    fn add(&mut self, exit: &Exit) {
        let (mut hand, mut place) = (0, 0);
        for event in exit.json() {
            match event["event"].as_str().unwrap() {
                "hand" => {
                    let number = event["number"].as_u64().unwrap();
                    assert!(number > hand, "hand {number} began twice");
                    (hand, place) = (number, 0);
                }
                "cards" | "board" | "action" | "show" | "result" => place += 1,
                _ => continue,
            }
            let told = self.0.entry(hand).or_default();
            match told.get(place) {
                Some(earlier) => assert_eq!(earlier, &event, "in hand {hand}"),
                None => told.push(event),
            }
        }
    }
}

pub(crate) fn pair_through_a_proxy(host_args: &str, guest_args: &str) -> (Process, Process, Proxy) {
    let address = free_address();
    let proxy = Proxy::to(address);
    let mut host = Process::start(&format!(
        "host --listen {address} --advertise {} --json {host_args}",
        proxy.address
    ));
    let invite = host.until("listening")["invite"].as_str().unwrap().to_owned();
    let mut guest = Process::start(&format!("join {invite} --json {guest_args}"));
    host.until("start");
    guest.until("start");
    (host, guest, proxy)
}

#[test]
fn a_match_survives_cuts_from_each_side() {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    for game in ["draw", "holdem"] {
        let (mut host, guest, proxy) = pair_through_a_proxy(
            &format!("--game {game} --hands 40 --reset-stacks"),
            "--bot random",
        );
        proxy.cut((0..16).map(|cut| (Seat::BOTH[cut % 2], rng.random_range(0..24))));
        host.play_until("end");
        let exits = [host.wait(), guest.wait()];
        assert_eq!(proxy.cuts_left(), 0);
        for exit in &exits {
            assert!(exit.events("reconnected").len() > 4);
            Told::default().add(exit);
        }
        assert_agreed(exits.each_ref(), 40);
    }
}

#[test]
fn a_bet_that_is_lost_on_the_wire_stands() {
    let (mut host, mut guest, proxy) = pair_through_a_proxy("--hands 1", "--bot call");
    host.until("turn");
    guest.until("cards");
    proxy.cut([(Seat::Host, 0)]);
    host.send(&json!({"action": "raise", "to": 9}));
    assert_eq!(host.until("reconnecting")["seconds"], 30);
    host.play_until("end");
    let (host, guest) = (host.wait().expect(0, "Trying for 30 s more"), guest.wait());
    assert_eq!(guest.events("action")[0]["to"], 9);
    assert_agreed([&host, &guest], 1);
}

#[test]
fn a_leave_that_is_lost_on_the_wire_is_sent_again() {
    let (mut host, mut guest, proxy) = pair_through_a_proxy("--hands 1", "--bot call");
    host.until("turn");
    guest.until("cards");
    proxy.cut([(Seat::Host, 0)]);
    host.send(&json!({"action": "quit"}));
    let texts = [host, guest].map(|process| {
        let exit = process.wait().ok();
        assert_eq!(
            [&exit.end()["reason"], &exit.end()["net"]["host"]],
            [&json!("left"), &json!(-1)]
        );
        assert!(saves(&exit.home).is_empty());
        fs::read_to_string(receipts(&exit.home)).unwrap()
    });
    assert_eq!((proxy.cuts_left(), &texts[0]), (0, &texts[1]));
    assert_eq!(nodealer_table::verify(texts[0].as_bytes()).unwrap().hands, 1);
}

#[cfg(unix)]
#[test]
fn a_leave_that_nobody_heard_keeps_the_match_until_it_is_heard() {
    let (mut host, guest) = mid_hand("");
    guest.signal("STOP");
    host.send(&json!({"action": "quit"}));
    let host = host.wait().expect(3, "adjourned after 1 hand");
    let resumed = [host, kill(guest)].map(|exit| resume(exit.home, "--bot call"));
    let [host, guest] = resumed.map(|process| process.wait().ok());
    assert_eq!([&host.end()["reason"], &guest.end()["reason"]], ["left"; 2]);
    assert_eq!((&host.end()["net"], guest.history().len()), (&guest.end()["net"], 2));
}

/// Plays one match, killing a seat or both up to `most` times, and says how many times it did.
fn play_with_kills(rng: &mut ChaCha8Rng, game: &str, hands: u64, most: usize) -> usize {
    // A seat that is killed just as the other finishes waits this long for it.
    let seat = "--bot random --timeout 8";
    let (host, guest) = pair(&format!("--game {game} --hands {hands} --reset-stacks {seat}"), seat);
    let mut running = [host, guest].map(|mut process| {
        process.until("start");
        Some(process)
    });
    let (mut told, mut over, mut kills) = (<[Told; 2]>::default(), [None, None], 0);
    while kills < most && over.iter().all(Option::is_none) {
        let victims: &[usize] = [&[0][..], &[1], &[0, 1], &[1, 0]][rng.random_range(0..4)];
        // Counting lines spreads the kills over the match however slow the machine is.
        for _ in 0..rng.random_range(0..30) {
            running[victims[0]].as_mut().unwrap().next_line();
        }
        sleep(Duration::from_micros(rng.random_range(0..3000)));
        victims.iter().for_each(|&victim| running[victim].as_mut().unwrap().kill());
        for &victim in victims {
            let exit = running[victim].take().unwrap().wait();
            told[victim].add(&exit);
            kills += usize::from(exit.code.is_none() && victim == victims[0]);
            if saves(&exit.home).is_empty() {
                over[victim] = Some(exit);
            } else {
                assert_eq!(exit.code, None, "{}", exit.stderr);
                running[victim] = Some(resume(exit.home, seat));
            }
        }
    }
    let exits = [0, 1].map(|index| {
        let exit = over[index].take().unwrap_or_else(|| running[index].take().unwrap().wait());
        told[index].add(&exit);
        exit
    });
    assert_agreed(exits.each_ref(), hands);
    kills
}

fn survive_kills(seed: u64, hands: u64, mut kills: usize) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    for game in ["draw", "holdem"].into_iter().cycle() {
        kills -= play_with_kills(rng, game, hands, kills);
        if kills == 0 {
            return;
        }
    }
}

#[test]
fn a_match_survives_kills_of_either_process_or_both() {
    survive_kills(1, 50, 15);
}

#[test]
#[ignore = "slow"]
fn matches_survive_two_hundred_kills() {
    survive_kills(2, 20, 200);
}

#[test]
fn resuming_tells_the_start_and_the_current_hand_again() {
    let (mut host, guest) = mid_hand("");
    host.send(&json!({"action": "raise", "to": 9}));
    host.until("turn");
    let first = kill(host);
    let mut before = first.json();
    before.drain(..before.iter().rposition(|event| event["event"] == "hand").unwrap());
    let mut host = resume(first.home, "");
    assert_eq!(host.next_event()["event"], "reconnecting");
    let start = host.next_event();
    assert_eq!([&start["event"], &start["resumed"]], [&json!("start"), &json!(true)]);
    assert_eq!(host.next_event()["event"], "reconnected");
    let open_turn = before.pop().unwrap();
    for event in before.iter().filter(|event| event["event"] != "turn") {
        assert_eq!(&host.next_event(), event);
    }
    let turn = host.next_event();
    assert_eq!([&turn["options"], &turn["pot"]], [&open_turn["options"], &open_turn["pot"]]);
    host.send(&passive(&turn));
    host.play_until("end");
    assert_agreed([&host.wait(), &guest.wait()], 3);
}

#[test]
fn when_retries_run_out_the_match_goes_on_later_at_a_new_address() {
    let (host, guest) = mid_hand("");
    let (host, guest) = (kill(host), kill(guest));
    let guest = resume(guest.home, "--bot call --timeout 1").wait().expect(3, "nodealer resume");
    assert_eq!(
        [&guest.end()["reason"], &guest.end()["hands"]],
        [&json!("disconnected"), &json!(1)]
    );
    let guest = resume(guest.home, "--address nonsense").wait().expect(2, "");
    let address = free_address().to_string();
    let resumed =
        [host, guest].map(|exit| resume(exit.home, &format!("--bot call --address {address}")));
    assert_agreed(resumed.map(|process| process.wait().expect(0, &address)).each_ref(), 3);
}

#[test]
fn adjourned_matches_are_listed_and_the_opponent_is_known() {
    let adjourn = |mut host: Process, guest: Process| {
        let turn = host.until("turn");
        host.send(&json!({"action": "adjourn"}));
        host.send(&passive(&turn));
        host.play_until("end");
        [host, guest].map(|process| {
            let exit = process.wait().expect(0, "adjourned after 1 hand");
            assert_eq!(exit.end()["reason"], "adjourned");
            exit
        })
    };
    let (first, invite) = host("--hands 2 --name Ada");
    let [host, guest] = adjourn(first, Process::start(&format!("join {invite} --json --bot call")));
    assert!(!guest.stderr.contains("You have played"));
    let name = guest.end()["saved_as"].as_str().unwrap().to_owned();

    let mut host = Process::start_in(host.home, "host --listen 127.0.0.1:0 --json --name Ada");
    let invite = host.until("listening")["invite"].as_str().unwrap().to_owned();
    let guest = Process::start_in(guest.home, &format!("join {invite} --json --bot call"));
    let [host, guest] = adjourn(host, guest);
    let guest = guest.expect(0, "You have played Ada's key").expect(0, "1 time before");

    let guest = resume(guest.home, "").wait().expect(2, "several saved matches").expect(2, &name);
    assert_eq!(guest.stderr.matches("against Ada").count(), 2);
    let guest = resume(guest.home, "zzz").wait().expect(1, "no saved match named");
    let resumed =
        [host, guest].map(|exit| resume(exit.home, &format!("{} --bot call", &name[..8])));
    for exit in resumed.map(|process| process.wait().ok()) {
        assert_eq!([&exit.end()["reason"], &exit.end()["hands"]], [&json!("finished"), &json!(2)]);
        assert_eq!((exit.events("hand").len(), entries(exit.path("matches")).len()), (1, 1));
    }
}

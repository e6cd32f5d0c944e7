//! Whole games that nothing disturbs.

use super::{assert_agreed, finish, join, table, total};
use crate::process::{Process, run};
use crate::relay::{host_at, relay};

#[test]
fn three_six_and_nine_seats_agree_on_every_game_that_fits() {
    for (seats, game, hands) in [
        (3, "draw", 6),
        (3, "holdem", 4),
        (3, "omaha", 4),
        (5, "draw", 2),
        (6, "holdem", 2),
        (6, "omaha", 2),
        (9, "holdem", 2),
        (9, "omaha", 2),
    ] {
        let terms = format!("--game {game} --hands {hands} --reset-stacks");
        let exits = finish(table(seats, &terms, "--bot random").0);
        assert_agreed(&exits, hands);
        for (index, exit) in exits.iter().enumerate() {
            assert_eq!(exit.events("start")[0]["you"], format!("s{}", index + 1));
            assert_eq!(exit.history().len() as u64, hands);
            assert_eq!(exit.end()["signed_hands"], hands);
        }
    }
}

#[test]
fn a_tournament_ends_with_one_stack_and_a_place_for_each() {
    let exits = finish(table(4, "--game holdem --stack 20 --blinds-up 2", "--bot random").0);
    let end = exits[0].end();
    assert_eq!((total(&end["stacks"]), end["places"].as_object().unwrap().len()), (80, 4));
    let winner = end["places"].as_object().unwrap().iter().find(|(_, place)| **place == 1);
    assert_eq!(end["stacks"][winner.unwrap().0], 80);
    assert_agreed(&exits, end["hands"].as_u64().unwrap());
}

#[test]
fn a_table_plays_through_a_relay() {
    let (_relay, address) = relay("--listen 127.0.0.1:0");
    let (host, invite) = host_at(&address, "--seats 3 --bot random --hands 3 --reset-stacks");
    assert!(invite.contains(&format!("@{address}/")), "{invite}");
    let players = vec![host, join(&invite, "--bot random"), join(&invite, "--bot random")];
    assert_agreed(&finish(players), 3);
}

#[test]
fn practice_fills_the_table_with_bots_who_have_their_own_keys_and_names() {
    let args = "practice --seats 4 --game holdem --json --bot call --hands 3 --reset-stacks";
    let exit = run(args, "").ok();
    let lineup = exit.events("lineup").pop().unwrap();
    for field in ["names", "keys"] {
        let values = lineup[field].as_object().unwrap().values().map(ToString::to_string);
        assert_eq!(values.collect::<std::collections::BTreeSet<_>>().len(), 4, "{lineup}");
    }
    assert_eq!((&exit.end()["hands"], exit.history().len()), (&3.into(), 3));
    assert!(!exit.path("matches").exists());
}

#[test]
fn leaving_practice_ends_its_bots() {
    let mut player = Process::start("practice --seats 3 --json");
    player.until("turn");
    player.close_stdin();
    assert_eq!(player.wait().ok().end()["reason"], "left");
}

#[cfg(unix)]
#[test]
fn practice_ends_if_its_opponents_program_does_not_play() {
    let practice = "practice --seats 3 --json --bot call --opponent-exec";
    run(&format!("{practice} false"), "").expect(1, "crashed");
    run(&format!("{practice} true"), "").expect(0, "closed its output");
}

#[test]
fn a_hand_of_nine_stays_within_its_bytes() {
    let figures = run("bench --seats 9 --deals 2 --json", "").ok().json().remove(0);
    let figure = |name: &str| figures[name].as_f64().unwrap();
    // Each guest is sent nine shuffles of 11,936 bytes, and the host serves eight guests.
    assert!((107e3..=150e3).contains(&figure("bytes_per_deal")), "{figures}");
    assert!((8.0 * 107e3..=1.2e6).contains(&figure("host_bytes_per_deal")), "{figures}");
}

#[test]
fn the_bench_delays_every_guest() {
    let figures = run("bench --seats 3 --deals 2 --rtt 40 --json", "").ok().json().remove(0);
    // Two guests each decide at least once in each of four rounds.
    assert!(figures["deal_ms"].as_f64().unwrap() >= 8.0 * 40.0, "{figures}");
    assert!(figures["cards_ms"].as_f64().unwrap() >= 40.0, "{figures}");
}

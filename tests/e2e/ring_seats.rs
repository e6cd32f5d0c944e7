//! A ring table from a script and from a program, and `verify` on its receipts.

use std::fs;

use serde_json::json;

use crate::process::{Process, host, run};

#[test]
fn a_script_plays_a_hand_and_hears_everyones_place() {
    let args = "practice --seats 3 --game holdem --opponent call --hands 1 --clock 0";
    let text = run(args, "who\nvote nobody\nall in\n").ok().text();
    for expected in [
        "You play no-limit Texas hold'em at a table of 3 seats.",
        "host (you, host)",
        "The line-up's code is ",
        "Name one player",
        "You raise to 200, all in.",
        "The match is over after 1 hand.",
        "\n  1st ",
    ] {
        assert!(text.contains(expected), "{expected:?} is not in {text}");
    }
    assert!(!text.contains("pponent"), "{text}");
}

#[test]
fn a_program_turns_a_guest_away_starts_the_table_and_sits_out() {
    let (mut hosting, invite) = host("--seats 4 --game holdem --hands 3 --reset-stacks");
    let mut seat = |name: &str, seat: &str| {
        let guest = Process::start(&format!("join {invite} --json --bot call --name {name}"));
        while hosting.until("lineup")["names"][seat] != name {}
        guest
    };
    let [stays, goes] = [seat("Bo", "s2"), seat("Cy", "s3")];
    hosting.send(&json!({"action": "turn_away", "seat": "s3"}));
    assert_eq!(goes.wait().expect(3, "turned you away").end()["cause"], "turned_away");
    let comes = Process::start(&format!("join {invite} --json --bot call --name Di"));
    while hosting.until("lineup")["names"]["s3"] != "Di" {}
    hosting.send(&json!({"action": "sit_out"}));
    while hosting.until("lineup")["sitting_out"] != json!(["s1"]) {}
    hosting.send(&json!({"action": "start"}));
    hosting.until("end");
    let exit = hosting.wait().ok();
    assert!(exit.events("cards").is_empty() && exit.events("result").len() == 3);
    assert!(exit.history().iter().all(|hand| hand.get("_seat").is_none()));
    for guest in [stays, comes] {
        assert_eq!(guest.wait().ok().end()["net"], exit.end()["net"]);
    }
}

#[test]
fn verify_goes_on_past_a_bad_file_and_keys_a_rings_net_by_seat() {
    let args = "practice --seats 4 --json --bot random --hands 5 --reset-stacks --receipts r";
    let exit = run(args, "").ok();
    let (end, text) = (exit.end(), fs::read_to_string(exit.path("r")).unwrap());
    fs::write(exit.path("bad"), text.replacen(r#""hand":1,"#, r#""hand":2,"#, 1)).unwrap();
    let checked = Process::start_in(exit.home, "verify bad r --json").wait().expect(1, "bad");
    let [bad, good] = &checked.json()[..] else { panic!("{}", checked.text()) };
    assert_eq!([&bad["file"], &bad["valid"]], [&json!("bad"), &json!(false)]);
    assert_eq!([&good["net"], &good["hands"]], [&end["net"], &end["hands"]]);
    let report = Process::start_in(checked.home, "verify r").wait().ok().text();
    assert_eq!(report.matches("signed    every hand").count(), 4, "{report}");
}

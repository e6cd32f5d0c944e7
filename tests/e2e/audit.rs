//! `nodealer audit`. A fair shuffle may fail by chance, so only fixed deals are expected to pass.

use std::fs;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::process::{Exit, Process, run};

fn audit_text(deals: &str, flags: &str) -> Exit {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("deals.txt"), deals).unwrap();
    Process::start_in(home, &format!("audit --from deals.txt {flags}")).wait()
}

#[test]
fn seeded_fair_deals_pass_and_are_drawn() {
    let orders = ["0 1 2\n", "0 2 1\n", "1 0 2\n", "1 2 0\n", "2 0 1\n", "2 1 0\n"];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let deals: String = (0..600).map(|_| orders[rng.random_range(0..6)]).collect();
    let exit = audit_text(&deals, "--deck 3 --out plots").ok();
    for words in ["600 deals of 3 cards from 3", "PASS", "nine times in ten", "poker hands"] {
        assert!(exit.text().contains(words), "{}", exit.text());
    }
    for plot in ["plots/heatmap.svg", "plots/histogram.svg"] {
        assert!(fs::read_to_string(exit.path(plot)).unwrap().contains("600 deals"));
    }
}

#[test]
fn a_biased_shuffle_fails_and_so_does_its_dump() {
    let dealt = run("audit --shuffle sattolo --deals 3001 --dump deals.txt --json", "")
        .expect(1, "The audit failed");
    let dump = fs::read_to_string(dealt.path("deals.txt")).unwrap();
    let read = audit_text(&dump, "--json").expect(1, "never");
    let (dealt, read) = (dealt.json().remove(0), read.json().remove(0));
    assert_eq!((&read["deals"], &read["pass"]), (&3001.into(), &false.into()));
    assert_eq!(dealt["tests"], read["tests"]);
    assert_eq!(read["skipped"][0]["reason"], "needs at least 13,260 deals");
}

#[test]
fn too_few_secure_deals_get_no_verdict() {
    let exit = run("audit --secure --fix host --deck 6 --deals 21 --dump deals.txt", "")
        .expect(1, "Too few deals");
    assert!(exit.text().contains("NO VERDICT"));
    let dump = fs::read_to_string(exit.path("deals.txt")).unwrap();
    assert_eq!(dump.lines().count(), 21);
    assert!(dump.lines().any(|deal| !dump.starts_with(deal)), "the guest still shuffles");
}

#[test]
fn a_ring_table_deals_the_cards_of_its_game_and_seats() {
    for (flags, deck, cards) in [
        ("--seats 3 --game holdem", 52, 11),
        ("--seats 5 --game draw --fix guest", 52, 50),
        ("--seats 9 --deck 6 --secure", 6, 6),
        ("--seats 3 --deck 30 --cards 25", 30, 25),
    ] {
        let exit = run(&format!("audit {flags} --deals 2 --dump deals.txt --json"), "")
            .expect(1, "Too few deals");
        let verdict = exit.json().remove(0);
        assert_eq!((&verdict["deck"], &verdict["cards"]), (&deck.into(), &cards.into()));
        assert!(verdict["source"].as_str().unwrap().contains("seats, dealt by verifiable shuffle"));
        let dump = fs::read_to_string(exit.path("deals.txt")).unwrap();
        assert_eq!(dump.split_whitespace().count(), 2 * cards);
    }
}

#[test]
fn an_impossible_deal_is_named() {
    audit_text("a b\n4c 2d\nAs As\n", "--json").expect(1, "deal 2 (line 3) holds card As twice");
    audit_text("4 0\n7 52\n", "--json").expect(1, "deal 2 (line 2) holds card 52");
}

#[test]
fn bad_usage_of_audit_names_its_cause() {
    run("audit --from missing.txt", "").expect(1, "Cannot read missing.txt");
    run("audit --from deals.txt --secure", "").expect(2, "cannot be used with");
    run("audit --from deals.txt --deck 1", "").expect(2, "deck of 2 to 1024");
    run("audit --deals 0", "").expect(2, "--deals");
    run("audit --seats 10", "").expect(2, "give a number from 2 to 9");
    run("audit --seats 6 --game draw", "").expect(2, "draw takes 5 seats at most");
    run("audit --seats 3 --shuffle naive", "").expect(2, "has no circuit");
    run("audit --seats 3 --key-bits 8", "").expect(2, "--key-bits is for two seats");
    run("audit --seats 3 --circuit a.txt", "").expect(2, "--circuit is for two seats");
    run("audit --seats 3 --deck 4 --cards 5", "").expect(2, "cannot come from a deck of 4");
    run("audit --seats 3 --from deals.txt", "").expect(2, "cannot be used with");
}

#[test]
fn a_verdict_shows_the_first_deal_as_it_was_read() {
    let deals = "DQ\n10♠\nAs\n2c\n";
    audit_text(deals, "").expect(1, "--cards");
    assert!(audit_text(deals, "--cards 2").text().contains("First deal: Qd Ts"));
    let verdict = audit_text(deals, "--cards 2 --json").json().remove(0);
    assert_eq!(verdict["first_deal"], serde_json::json!(["Qd", "Ts"]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_name_reaches_neither_the_terminal_nor_a_plot_raw() {
    let (home, name) = (tempfile::tempdir().unwrap(), "a\u{1b}b\u{ffff}c");
    fs::write(home.path().join(name), "4 2\n").unwrap();
    let exit = Process::start_in(home, &format!("audit --from {name} --out plots")).wait();
    assert!(exit.text().starts_with("abc: 1 deal"), "{:?}", exit.text());
    assert!(fs::read_to_string(exit.path("plots/heatmap.svg")).unwrap().contains("abc: 1 deal"));
    run(&format!("audit --from {name}"), "").expect(1, "Cannot read abc");
}

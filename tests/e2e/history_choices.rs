//! The flags by which `replay`, `stats` and `export` choose among hands.

use serde_json::json;

use crate::histories::{ADA_BO, FOLD, hand, numbered, run_on};

const DECEMBER: &str = "histories/2026-12-01T120000.000Z-7.phhs";
const JUNE: &str = "histories/2026-06-01T120000.000Z-7.phhs";

/// Bo, who writes it, folds a small blind at noon on `day` of December 2026.
fn dated(opponent: &str, day: u8, more: &str) -> String {
    let date = format!("year = 2026\nmonth = 12\nday = {day}\ntime = 12:00:00\ntime_zone = 'UTC'");
    hand("NT", [opponent, "Bo"], FOLD, &format!("{date}\n_seat = 'p2'\n{more}"))
}

fn december() -> String {
    numbered(&[
        dated("Ada", 1, "_chip_value = 0.25"),
        dated("Cy", 10, ""),
        dated("bot", 20, "_practice = true"),
    ])
}

#[test]
fn stats_and_export_take_the_same_filters() {
    let (undated, december) = (hand("NT", ADA_BO, FOLD, "_seat = 'p2'"), december());
    let files = [(JUNE, undated.as_str()), (DECEMBER, &december)];
    for (flags, hands, net) in [
        ("", 4, json!(-3.25)),
        ("--no-practice", 3, json!(-2.25)),
        ("--against ada", 2, json!(-1.25)),
        ("--against Bo", 0, json!(null)),
        ("--since 2026-05-30", 4, json!(-3.25)),
        ("--since 2026-06-03", 3, json!(-2.25)),
        ("--since 2026-12-05 --no-practice", 1, json!(-1)),
    ] {
        let report = run_on(&files, &format!("stats --json {flags}")).ok().json().remove(0);
        assert_eq!([&report["hands"], &report["filtered_hands"]], [hands, 4 - hands], "{flags}");
        assert_eq!(report["games"][0]["net"], net, "{flags}");
        let text = run_on(&files, &format!("export {flags}")).ok().text();
        assert_eq!(text.matches("PokerStars Hand #").count(), hands, "{flags}");
    }
    let report = run_on(&files, "stats --json --player Cy --against Bo").ok().json().remove(0);
    assert_eq!(report["hands"], 1);
    run_on(&files, "stats --since 01/02/2026").expect(2, "such as 2026-12-01");
}

#[test]
fn replay_picks_a_hand_of_the_latest_match() {
    let (undated, december) = (hand("NT", ADA_BO, FOLD, ""), december());
    let files = [(DECEMBER, december.as_str()), (JUNE, &undated)];
    let picked = |flags: &str| -> Vec<_> {
        let lines = run_on(&files, &format!("replay --json {flags}")).ok().json();
        lines.iter().map(|line| line["hand"].as_u64().unwrap()).collect()
    };
    assert_eq!([picked(""), picked("--hand 2"), picked("--last")], [&[1, 2, 3][..], &[2], &[3]]);
    assert_eq!(picked(&format!("{DECEMBER} {JUNE} --last")), [1]);
    run_on(&files, "replay --hand 9").expect(1, "There is no hand 9. The highest is 3.");
    run_on(&[], "replay").expect(0, "There are no hands");
}

#[test]
fn a_match_that_was_resumed_since_is_the_latest() {
    let home = tempfile::tempdir().unwrap();
    std::fs::create_dir(home.path().join("histories")).unwrap();
    std::fs::write(home.path().join(DECEMBER), december()).unwrap();
    std::fs::write(home.path().join(JUNE), dated("Dee", 24, "")).unwrap();
    let earlier = std::fs::File::options().write(true).open(home.path().join(DECEMBER)).unwrap();
    earlier.set_modified(std::time::UNIX_EPOCH).unwrap();
    let text = crate::process::Process::start_in(home, "replay").wait().ok().text();
    assert!(text.contains("Dee wins") && !text.contains("Ada"), "{text}");
}

//! `export`. `.ci/export` has another program read what it writes.

use std::fs;
use std::path::Path;

use insta::assert_snapshot;

use crate::histories::{ADA_BO, DRAW, FOLD, NO_SHOW, hand, numbered, run_on};
use crate::process::Process;
use crate::saves::copy_of;

const NOTES: &str = "year = 2026\nmonth = 7\nday = 1\ntime = 02:30:00\ntime_zone = 'UTC'\n\
                     hand = 12\n_match = '0123456789abcdef'";

fn exported(hands: &[String]) -> String {
    run_on(&[("a.phhs", &numbered(hands))], "export a.phhs --format pokerstars").ok().text()
}

/// Four players with antes and unequal stacks, in seats 7, 9, 2 and 4.
fn ring(variant: &str, actions: &str, more: &str) -> String {
    let actions: Vec<_> = actions.split(", ").collect();
    format!(
        "variant = '{variant}'\nantes = [1, 1, 1, 1]\nblinds_or_straddles = [1, 2, 0, 0]\n\
         min_bet = 2\nstarting_stacks = [20, 50, 90, 100]\nplayers = ['Ada', 'Bo', 'Cy', 'Dee']\n\
         seats = [7, 9, 2, 4]\nseat_count = 9\nactions = {actions:?}\n{NOTES}\n{more}\n"
    )
}

#[test]
fn side_pots_are_shared_out_in_money_after_the_uncalled_bet() {
    let actions = "d dh p1 ????, d dh p2 ????, d dh p3 KdKc, d dh p4 ????, p3 cbr 6, p4 cbr 99, \
                   p1 cc, p2 cc, p3 cc, p4 sm QsQh, p1 sm AsAh, p2 sm KsKh, p3 sm KdKc, \
                   d db 2c7d9h, d db Js, d db 3s";
    assert_snapshot!(exported(&[ring("NT", actions, "_seat = 'p3'\n_chip_value = 0.05")]));
}

#[test]
fn a_draw_gives_only_the_writers_cards() {
    let limit =
        hand("F5CD", ADA_BO, &DRAW.replace("cbr 6", "cbr 4"), &format!("{NOTES}\n_seat = 'p2'"));
    assert_snapshot!(exported(&[limit.replace("min_bet = 2", "small_bet = 2\nbig_bet = 4")]));
}

#[test]
fn leaving_and_being_put_out_are_folds_and_a_winner_may_show() {
    let dealt = "d dh p1 ????????, d dh p2 ????????, d dh p3 ????????, d dh p4 ????????";
    let out = format!("{dealt}, p3 cbr 6, p4 f, p1 f, # p3 is put out, p2 sm AsKs2c3c");
    let left = "d dh p1 ????, d dh p2 8s3h, p2 cbr 10";
    assert_snapshot!(exported(&[
        ring("PO", &out, "_put_out = ['p3']"),
        hand("NT", ADA_BO, left, &format!("{NOTES}\n_forfeit = 'p2'")),
    ]));
}

#[test]
fn names_forge_no_line_and_stay_apart() {
    let forged = "Bo: folds\nSeat 3: Cy (9 in chips)\nBo collected 9 from pot";
    let plain = exported(&[hand("NT", ADA_BO, FOLD, NOTES)]);
    for (names, [first, second]) in [
        ([forged, "Bo"], ["Bo__folds_Seat_3__Cy__9_in_chips", "Bo"]),
        (["Bo", "bo"], ["Bo", "bo_s2"]),
        (["a b", "a_b"], ["a_b_s1", "a_b"]),
        (["folds", ""], ["_folds", "_"]),
    ] {
        let expected = plain.replace("Ada", "\0").replace("Bo", second).replace('\0', first);
        assert_eq!(exported(&[hand("NT", names, FOLD, NOTES)]), expected);
    }
}

#[test]
fn a_hand_with_no_text_is_named_and_the_rest_are_written() {
    let file = numbered(&[
        hand("NT", ADA_BO, NO_SHOW, ""),
        hand("NT", ADA_BO, FOLD, "").replace("[200, 200]", "[inf, 200]"),
        hand("NT", ADA_BO, FOLD, "_chip_value = 1e27"),
        hand("NT", ADA_BO, "# void", "_void = []\nfinishing_stacks = [200, 200]"),
        hand("NT", ADA_BO, FOLD, ""),
    ]);
    let exit = run_on(&[("a.phhs", &file)], "export a.phhs --out a.txt")
        .expect(1, "hand 1 (line 1): the result is unknown")
        .expect(1, "an `inf` stack")
        .expect(1, "too many digits")
        .expect(1, "Left out 1 void hand")
        .expect(1, "Wrote 1 hand to a.txt");
    assert_eq!(fs::read_to_string(exit.path("a.txt")).unwrap().matches("SUMMARY").count(), 1);
}

#[test]
fn no_slip_overwrites_a_history_or_the_last_export() {
    let file = hand("NT", ADA_BO, FOLD, "");
    let files = [("a.toml", file.as_str()), ("b.phhs", &file), ("last.txt", &file)];
    for (args, code, kept) in [
        ("a.toml --out ./a.toml", 2, "a.toml"),
        ("a.toml --out b.phhs", 2, "b.phhs"),
        ("typo.phhs --out last.txt", 1, "last.txt"),
    ] {
        let exit = run_on(&files, &format!("export {args}")).expect(code, kept);
        assert_eq!(fs::read_to_string(exit.path(kept)).unwrap(), file);
    }
    run_on(&files, "export a.toml --out no/such.txt").expect(1, "Cannot write no/such.txt");
}

#[test]
fn earlier_releases_histories_count_and_keep_their_id_from_any_seat() {
    for seats in [["1/host", "1/guest"], ["table-1/s1", "table-1/s3"]] {
        let ids = seats.map(|seat| {
            let home = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(seat);
            let run = |args| Process::start_in(copy_of(&home), args).wait().ok();
            assert_eq!(run("stats --json --no-practice --since 2001-01-01").json()[0]["hands"], 1);
            let text = run("export --format pokerstars").text();
            assert_eq!(text.matches("*** SUMMARY ***").count(), 1);
            text.split_once(':').unwrap().0.to_owned()
        });
        assert_eq!(ids[0], ids[1]);
    }
}

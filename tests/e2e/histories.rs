//! `replay` and `stats`.

use std::fs;

use serde_json::{Value, json};

use crate::process::{Exit, Process, run};

/// A no-limit hand with blinds of 1 and 2. `actions` is split at its commas.
pub(crate) fn hand(variant: &str, players: [&str; 2], actions: &str, more: &str) -> String {
    let actions: Vec<_> = actions.split(", ").collect();
    format!(
        "variant = '{variant}'\nantes = [0, 0]\nblinds_or_straddles = [1, 2]\nmin_bet = 2\n\
         starting_stacks = [200, 200]\nplayers = {}\nactions = {}\n{more}\n",
        json!(players),
        json!(actions)
    )
}

fn holdem(players: [&str; 2], actions: &str) -> String {
    hand("NT", players, actions, "")
}

pub(crate) fn numbered(hands: &[String]) -> String {
    hands.iter().zip(1..).map(|(hand, number)| format!("[{number}]\n{hand}")).collect()
}

pub(crate) fn run_on(files: &[(&str, &str)], args: &str) -> Exit {
    let home = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = home.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    Process::start_in(home, args).wait()
}

fn counts(game: &Value) -> Vec<u64> {
    game["dealt"].as_array().unwrap().iter().map(|row| row["count"].as_u64().unwrap()).collect()
}

pub(crate) const ADA_BO: [&str; 2] = ["Ada", "Bo"];
pub(crate) const FOLD: &str = "d dh p1 Qd6c, d dh p2 8s3h, p2 f";
const ALL_IN: &str = "d dh p1 AsAh, d dh p2 9d8d, p2 cc, p1 cc, d db 2d7dKc, p1 cbr 198, p2 cc, \
                      p1 sm -, p2 sm -, d db 3s, d db Jd";
pub(crate) const NO_SHOW: &str = "d dh p1 ????, d dh p2 ????, p2 cbr 200, p1 cc, d db 2d7dKc, d db 3s, \
                       d db Jd, p1 sm ????, p2 sm ????";
pub(crate) const DRAW: &str = "d dh p1 ??????????, d dh p2 AsTd7c7h2s, p2 cbr 6, p1 cc, p1 sd ????, \
                    p2 sd Td2s, d dh p1 ????, d dh p2 7d4c, p1 cc, p2 cc, p1 sm KsKh9d5c3c, p2 sm -";

#[test]
fn replay_tells_each_street() {
    let file = numbered(&[holdem(ADA_BO, ALL_IN), hand("N5CD", ADA_BO, DRAW, "")]);
    let expected = "\
a.phhs, hand 1
  Game      no-limit Texas hold'em, blinds 1/2
  Players   Ada 200, Bo 200 (button)
  Preflop   Ada is dealt As Ah
            Bo is dealt 9d 8d
            Bo calls 1
            Ada checks
  Flop      2d 7d Kc (pot 4)
            Ada bets 198, all in
            Bo calls 198, all in
  Showdown  Ada shows As Ah (pair of aces)
            Bo shows 9d 8d (king high)
  Turn      2d 7d Kc 3s (pot 400)
  River     2d 7d Kc 3s Jd (pot 400)
  Result    Bo wins the pot of 400 with jack-high flush
  Stacks    Ada 0 (-200), Bo 400 (+200)

a.phhs, hand 2
  Game      no-limit five-card draw, blinds 1/2
  Players   Ada 200, Bo 200 (button)
  Deal      Ada is dealt 5 cards
            Bo is dealt As Td 7h 7c 2s
            Bo raises to 6
            Ada calls 4
  Draw      (pot 12)
            Ada discards 2 cards
            Bo discards Td 2s
            Ada draws 2 cards
            Bo draws 7d 4c
            Ada checks
            Bo checks
  Showdown  Ada shows Ks Kh 9d 5c 3c (pair of kings)
            Bo shows As 7h 7d 7c 4c (three sevens)
  Result    Bo wins the pot of 12 with three sevens
  Stacks    Ada 194 (-6), Bo 206 (+6)
";
    assert_eq!(run_on(&[("a.phhs", &file)], "replay a.phhs").ok().text(), expected);
}

#[test]
fn replay_names_each_error_and_goes_on() {
    let illegal = "d dh p1 Qd6c, d dh p2 8s3h, p2 cbr 3";
    let file = numbered(&[illegal, NO_SHOW, FOLD].map(|actions| holdem(ADA_BO, actions)));
    let cause = r#"action 3 ("p2 cbr 3"): the raise is too small: the minimum is 4"#;
    let text = run_on(&[("a.phhs", &file)], "replay gone.phh a.phhs")
        .expect(1, "Cannot read gone.phh")
        .expect(1, &format!("a.phhs, hand 1 (line 1): {cause}."))
        .expect(1, "a.phhs, hand 2 (line 10): the result is unknown")
        .expect(1, "2 hands could not be worked out. 1 file could not be read.");
    assert!(text.text().contains("Ada wins the pot of 2"));

    let lines = run_on(&[("a.phhs", &file)], "replay a.phhs --json").expect(1, "2 hands").json();
    assert_eq!(lines[0], json!({"file": "a.phhs", "hand": 1, "error": cause}));
    assert!(lines[1]["error"].as_str().unwrap().contains("unknown"));
    let pots = json!([{"amount": 2, "winners": [0]}]);
    assert_eq!(lines[2], json!({"file": "a.phhs", "hand": 3, "stacks": [201, 199], "pots": pots}));
}

#[test]
fn replay_keeps_every_digit() {
    let with_stacks =
        |stacks| holdem(ADA_BO, FOLD).replace("[1, 2]", "[0.01, 2]").replace("200, 200", stacks);
    let file = numbered(&["900000000000000.07, 0.3", "inf, 5"].map(with_stacks));
    assert_eq!(
        run_on(&[("a.phhs", &file)], "replay a.phhs --json").ok().lines,
        [
            r#"{"file":"a.phhs","hand":1,"stacks":[900000000000000.08,0.29],"pots":[{"amount":0.02,"winners":[0]}]}"#,
            r#"{"file":"a.phhs","hand":2,"stacks":[null,4.99],"net":[0.01,-0.01],"pots":[{"amount":0.02,"winners":[0]}]}"#
        ]
    );
}

#[cfg(unix)]
#[test]
fn no_name_reaches_the_terminal_with_a_control_character() {
    let file = holdem(["A\u{1b}[2Jda", "B\u{ffff}o"], FOLD);
    let files = [("in/\u{1b}a.phh", file.as_str()), ("in/\u{1b}b.phh", "")];
    for args in ["replay in", "stats in", "stats in --player Bo"] {
        let exit = run_on(&files, args);
        let all = exit.text() + &exit.stderr;
        assert!(all.contains("Bo") && all.contains("in/b.phh") && !all.contains('\u{1b}'), "{all}");
    }
}

#[test]
fn a_folder_is_read_in_order_of_name() {
    let file = holdem(ADA_BO, FOLD);
    let names = ["in/10.phh", "in/2.PHH", "in/11/a.phhs", "in/notes.txt", "in/._2.phh"];
    let lines = run_on(&names.map(|name| (name, file.as_str())), "replay in --json").ok().json();
    let read: Vec<_> =
        lines.iter().map(|line| line["file"].as_str().unwrap().replace('\\', "/")).collect();
    assert_eq!(read, ["in/2.PHH", "in/10.phh", "in/11/a.phhs"]);
    run("replay .", "").expect(1, "no .phh or .phhs file");
}

#[test]
fn stats_counts_the_writers_hands_by_game() {
    let file = numbered(&[
        hand("NT", ADA_BO, ALL_IN, "_seat = 'p2'"),
        hand("NT", ADA_BO, ALL_IN, "_seat = 'p1'"),
        hand("NT", ADA_BO, FOLD, "_seat = 'p2'"),
        hand("NT", ADA_BO, NO_SHOW, "_seat = 'p2'"),
        hand("N5CD", ADA_BO, DRAW, "_seat = 'p2'"),
        hand("NT", ADA_BO, "p1 f", "_seat = 'p2'"),
    ]);
    let files = [("histories/a.phhs", file.as_str())];
    let report = run_on(&files, "stats --json").expect(1, "a.phhs, hand 6").json().remove(0);
    assert_eq!((&report["hands"], &report["bad_hands"]), (&json!(5), &json!(1)));
    let (holdem, draw) = (&report["games"][0], &report["games"][1]);
    let fields = ["hands", "net", "unrated", "played", "raised", "showdowns", "showdowns_won"];
    assert_eq!(fields.map(|field| holdem[field].as_i64().unwrap()), [4, -1, 1, 2, 1, 2, 1]);
    assert_eq!(holdem["bb_per_100"]["mean"], -16.67);
    assert_eq!(counts(holdem), [1, 1, 1]);
    assert_eq!(holdem["dealt"][1], json!({"hand":"suited", "count":1, "ways":312, "out_of":1326}));
    // The pair that was dealt counts, and not the three sevens that it became.
    assert_eq!(counts(draw), [0, 1, 0, 0, 0, 0, 0, 0, 0]);

    let page = run_on(&files, "stats").expect(1, "1 hand could not be worked out");
    assert!(page.lines.iter().all(|line| line.len() <= 80), "{}", page.text());
    for figure in ["4 hands of Texas hold'em", "50.0% (2 hands)", "+100.0 |", "42.2569%"] {
        assert!(page.text().contains(figure), "{figure} is not in {}", page.text());
    }
}

#[test]
fn stats_guesses_who_you_are_only_when_it_is_clear() {
    let stats = |hands: &[String], flags: &str| {
        run_on(&[("a.phhs", &numbered(hands))], &format!("stats a.phhs --json {flags}"))
    };
    let (ada_bo, cy_ada) = (holdem(ADA_BO, FOLD), holdem(["Cy", "Ada"], FOLD));
    let both_known = [ada_bo.clone()];
    stats(&both_known, "").expect(2, "Pass --player NAME").expect(2, r#""Bo" (1 hand)"#);
    stats(&both_known, "--player Cy").expect(2, r#"No player is called "Cy""#);
    let one_known = [ada_bo.replace("Qd6c", "????")];
    assert_eq!(stats(&one_known, "").ok().json()[0]["player"], "Bo");
    let two_opponents = [ada_bo, cy_ada];
    assert_eq!(stats(&two_opponents, "").ok().json()[0]["player"], "Ada");
    let cy = stats(&two_opponents, "--player Cy").ok().json().remove(0);
    assert_eq!([&cy["hands"], &cy["other_hands"], &cy["games"][0]["net"]], [&json!(1); 3]);
    stats(&[holdem(["Bo"; 2], FOLD)], "--player Bo").expect(1, "both players have the same name");
}

#[test]
fn stats_keeps_the_marked_hands_around_those_that_name_you() {
    let marked = hand("NT", ["Cy", "Di"], FOLD, "_seat = 'p1'");
    let unmarked = [holdem(ADA_BO, FOLD), holdem(["Cy", "Bo"], NO_SHOW)];
    let file = numbered(&[[marked.clone(), marked.clone()], unmarked].concat()) + "[5]\n" + &marked;
    let report = run_on(&[("a.phhs", &file)], "stats a.phhs --json").ok().json().remove(0);
    assert_eq!(report["player"], "Bo");
    let figures = ["hands", "net", "showdowns"].map(|field| report["games"][0][field].as_i64());
    assert_eq!(figures, [5, 2, 0].map(Some));
}

#[test]
fn stats_with_no_histories_says_how_to_get_some() {
    assert!(run("stats", "").expect(0, "nodealer practice").lines.is_empty());
    assert_eq!(run("stats --json", "").ok().json()[0]["hands"], 0);
}

#[test]
fn a_match_is_replayed_and_counted_as_it_was_played() {
    let played = run("practice --bot random --opponent random --json --reset-stacks --hands 8", "");
    let played = played.ok();
    let net = played.end()["net"]["host"].clone();
    let stats = Process::start_in(played.home, "stats --json").wait().ok();
    let game = &stats.json()[0]["games"][0];
    assert_eq!((&game["hands"], &game["net"]), (&json!(8), &net));
    let written: Vec<_> = stats.history().iter().map(|h| json!(h["finishing_stacks"])).collect();
    let replay = Process::start_in(stats.home, "replay histories --json").wait().ok();
    let stacks: Vec<_> = replay.json().iter().map(|line| line["stacks"].clone()).collect();
    assert_eq!(stacks, written);
}

/// A hand of four with blinds of 1 and 2, whose stacks grow from Ada's to Di's.
fn ring(variant: &str, actions: &[&str], more: &str) -> String {
    hand(variant, ADA_BO, &actions.join(", "), more)
        .replace("[0, 0]", "[0, 0, 0, 0]")
        .replace("[1, 2]", "[1, 2, 0, 0]")
        .replace("[200, 200]", "[20, 50, 90, 200]")
        .replace(r#""Bo"]"#, r#""Bo","Cy","Di"]"#)
}

const FOUR: &str = "d dh p1 AsAh, d dh p2 KsKh, d dh p3 QsQh, d dh p4 ????";
const SIDE_POT: &str = "p3 cc, p4 f, p1 cc, p2 cc, d db 2c7d8c, p1 cc, p2 cc, p3 cc, d db 3d, \
                        p1 cbr 18, p2 cbr 48, p3 cc, p2 sm -, p3 sm -, p1 sm -, d db Kc";

fn first_game(hands: &[String], player: &str) -> Value {
    let args = format!("stats a.phhs --json --player {player}");
    run_on(&[("a.phhs", &numbered(hands))], &args).ok().json()[0]["games"][0].clone()
}

#[test]
fn replay_tells_a_ring_hand_pot_by_pot() {
    let file = ring("NT", &[FOUR, &SIDE_POT.replace("Kc", "Jc").replace("p4 f", "p4 cc")], "")
        .replace("[1, 2, 0, 0]", "[1, 2, 0, -2]")
        .replace(r#""d db 3d""#, r#""p4 f","d db 3d""#);
    let expected = "\
a.phh, hand 1
  Game      no-limit Texas hold'em, blinds 1/2
  Players   Ada 20 (small blind)
            Bo 50 (big blind)
            Cy 90
            Di 200 (button, posts 2)
  Preflop   Ada is dealt As Ah
            Bo is dealt Ks Kh
            Cy is dealt Qs Qh
            Cy calls 2
            Di checks
            Ada calls 1
            Bo checks
  Flop      2c 7d 8c (pot 8)
            Ada checks
            Bo checks
            Cy checks
            Di folds
  Turn      2c 7d 8c 3d (pot 8)
            Ada bets 18, all in
            Bo raises to 48, all in
            Cy calls 48
  Showdown  Bo shows Ks Kh (pair of kings)
            Cy shows Qs Qh (pair of queens)
            Ada shows As Ah (pair of aces)
  River     2c 7d 8c 3d Jc (pot 122)
  Result    Ada wins the main pot of 62 with pair of aces
            Bo wins the side pot of 60 with pair of kings
  Stacks    Ada 62 (+42)
            Bo 60 (+10)
            Cy 40 (-50)
            Di 198 (-2)
";
    assert_eq!(run_on(&[("a.phh", &file)], "replay a.phh").ok().text(), expected);
    let line = run_on(&[("a.phh", &file)], "replay a.phh --json").ok().json().remove(0);
    assert_eq!(line["stacks"], json!([62, 60, 40, 198]));
    assert_eq!(line["pots"], json!([{"amount":62, "winners":[0]}, {"amount":60, "winners":[1]}]));
}

#[test]
fn an_omaha_hand_plays_two_cards_and_is_counted_by_its_suits() {
    let actions = "d dh p1 Ah3c3d4c, d dh p2 KsKdQsQd, p2 cbr 200, p1 cc, p2 sm -, p1 sm -, \
                   d db 2h9h8h, d db 7h, d db Jc";
    let hands = [hand("NO", ADA_BO, actions, "")];
    let text = run_on(&[("a.phh", &hands[0])], "replay a.phh").ok().text();
    assert!(text.contains("Bo wins the pot of 400 with pair of kings"), "{text}");
    assert_eq!(counts(&first_game(&hands, "Bo")), [1, 0, 0, 0, 0]);
}

#[test]
fn stats_counts_three_bets_and_continuation_bets_against_their_chances() {
    let flop = "d db 2c7d8c";
    for (actions, player, three_bets, continuation_bets) in [
        (&["p3 cbr 6, p4 cbr 18, p1 f, p2 f, p3 f"][..], "Di", [1, 1], [0, 0]),
        // The blinds face two raises, and the opener a re-raise.
        (&["p3 cbr 6, p4 cbr 18, p1 f, p2 f, p3 f"], "Bo", [0, 0], [0, 0]),
        (&["p3 cbr 6, p4 cbr 18, p1 f, p2 f, p3 f"], "Cy", [0, 0], [0, 0]),
        (&["p3 cc, p4 cbr 8, p1 f, p2 f, p3 f"], "Cy", [0, 1], [0, 0]),
        // Ada has too little to raise.
        (&["p3 cbr 30, p4 f, p1 f, p2 f"], "Ada", [0, 0], [0, 0]),
        (&["p3 cbr 6, p4 f, p1 f, p2 cc", flop, "p2 cc, p3 cbr 8, p2 f"], "Cy", [0, 0], [1, 1]),
        (&["p3 cbr 6, p4 f, p1 f, p2 cc", flop, "p2 cbr 4, p3 cbr 8, p2 f"], "Cy", [0, 0], [0, 0]),
        (&["p3 cbr 6, p4 f, p1 f, p2 cc", flop, "p2 cbr 4, p3 f"], "Bo", [0, 1], [0, 0]),
        (&["p3 cbr 6, p4 cc, p1 f, p2 f", flop, "p3 cc, p4 cbr 8, p3 f"], "Cy", [0, 0], [0, 1]),
    ] {
        let game = first_game(&[ring("NT", &[&[FOUR], actions].concat(), "")], player);
        let found = ["three_bets", "continuation_bets"].map(|field| game[field].clone());
        let expected = [three_bets, continuation_bets].map(|[m, c]| json!({"made":m, "chances":c}));
        assert_eq!(found, expected, "{player}: {actions:?}");
    }
}

#[test]
fn stats_gives_positions_and_all_ins_beside_their_expected_value() {
    let steal = ring("NT", &[FOUR, "p3 f, p4 cbr 6, p1 f, p2 f"], "");
    let hands = [ring("NT", &[FOUR, SIDE_POT], ""), steal.clone(), steal, holdem(ADA_BO, FOLD)];
    let bo = first_game(&hands, "Bo");
    let row = |row: &Value| ["position", "hands", "net", "played"].map(|field| row[field].clone());
    let rows: Vec<_> = bo["positions"].as_array().unwrap().iter().map(row).collect();
    assert_eq!(json!(rows), json!([["button", 1, -1, 0], ["big blind", 3, 66, 0]]));
    // For 50, Bo gets the main pot of 60 on 2 rivers of 42, and the side pot of 60 on 40.
    assert_eq!(bo["all_ins"], json!({"hands":1, "net":70, "expected_net":10.0, "luck_bb":30.0}));
    let di = first_game(&hands, "Di");
    assert_eq!([&di["all_ins"]["hands"], &di["showdowns"], &bo["showdowns_won"]], [0, 0, 1]);

    let page = run_on(&[("a.phhs", &numbered(&hands))], "stats a.phhs --player Bo").ok().text();
    for line in [
        "Three-bet 0.0% (0 of 2 chances to raise the first raise)",
        "All in    1 hand: net +70, expected +10.00",
        "30.0 big blinds above expectation",
        "big blind           3    0.0%    0.0%         +66  +1100.0 +/- 5163.2",
    ] {
        assert!(page.contains(line), "{line} is not in {page}");
    }
}

#[test]
fn stats_finds_you_at_a_ring_table_and_leaves_out_the_hands_that_you_watched() {
    let unseen = "d dh p1 ????, d dh p2 ????, d dh p3 ????, d dh p4 ????, p3 f, p4 f, p1 f";
    let watched = ring("NT", &[unseen], "_nodealer_format = 1");
    let theirs = ring("NT", &[&unseen.replace("p3 ????", "p3 7c2d")], "");
    let file = numbered(&[watched, theirs]);
    let report = run_on(&[("a.phhs", &file)], "stats a.phhs --json").ok().json().remove(0);
    assert_eq!(report["player"], "Cy");
    assert_eq!([&report["hands"], &report["other_hands"]], [1, 1]);
}

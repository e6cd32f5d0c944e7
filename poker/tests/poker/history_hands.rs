//! Written hands put through the rules: ours, other programs', and illegal ones.

use nodealer_poker::{
    Betting, Ending, Event, Game, HistoryWriter, PerSeat, Play, Replay, ReplayError, Seat,
    read_history,
};

use crate::{
    play::{random_decks, random_hand},
    table::{rng, stacked_numbers},
};

const DEFAULTS: [&str; 5] = [
    "variant = 'NT'",
    "antes = [0, 0]",
    "blinds_or_straddles = [2, 4]",
    "min_bet = 4",
    "starting_stacks = [90, 60]",
];
const DRAW: &str = "variant = 'N5CD'";
const DEALT: &str = "d dh p1 9c9d, d dh p2 Kh4s";
const UNSEEN: &str = "d dh p1 ????, d dh p2 ????";
const DRAWING: &str = "d dh p1 ??????????, d dh p2 2c5d8hJsKc, p2 cc, p1 cc";
const CHECKED_DOWN: &str =
    "p2 cc, p1 cc, d db 2h7sJd, p1 cc, p2 cc, d db 3c, p1 cc, p2 cc, d db Qs, p1 cc, p2 cc";
const TIED: &str = "p1 sm -, p2 sm -, d db AsKsQs, d db Js, d db Ts";

/// A hand with `fields` in place of the defaults, and comma-separated `actions`.
pub(crate) fn hand(fields: &[&str], actions: &[&str]) -> String {
    let key = |line: &str| line.split(' ').next().unwrap().to_owned();
    let defaults = DEFAULTS.iter().filter(|line| fields.iter().all(|own| key(own) != key(line)));
    let lines: Vec<_> = defaults.chain(fields).copied().collect();
    format!("{}\nactions = ['{}']\n", lines.join("\n"), actions.join(", ").replace(", ", "', '"))
}

fn read(text: &str) -> Result<Replay, ReplayError> {
    read_history(text.as_bytes()).unwrap().next().unwrap().1
}

/// What `p1` won.
fn won(fields: &[&str], actions: &[&str]) -> String {
    read(&hand(fields, actions)).unwrap().net.map_or("unknown".into(), |net| net[0].to_string())
}

#[track_caller]
fn assert_refused(fields: &[&str], actions: &[&str], ending: &str) {
    let message = read(&hand(fields, actions)).unwrap_err().to_string();
    assert!(message.ends_with(ending), "{message}");
}

#[test]
fn what_either_seat_writes_replays_to_the_same_stacks() {
    let mut random = rng(2);
    for &game in Game::ALL {
        let decks = random_decks(game, &mut random);
        let hands = stacked_numbers(6, &decks).into_iter().zip(Betting::ALL.iter().cycle());
        for (deals, &betting) in hands {
            let table = random_hand(game, betting, deals, &mut random);
            for seat in Seat::BOTH {
                let names = PerSeat::from_fn(|seat| seat.to_string());
                let mut writer = HistoryWriter::new(seat, game, betting, names);
                let events = &table.events[seat];
                let text: String = events.iter().filter_map(|e| writer.observe(e)).collect();
                let replay = read(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
                let Some(Event::Result { stacks, pot, .. }) = events.last() else { panic!() };
                let us = replay.writer.unwrap();
                assert_eq!((replay.game, replay.betting), (game, betting));
                assert_eq!(replay.players[us], seat.to_string());
                let found = [us, 1 - us].map(|p| replay.finishing_stacks[p].unwrap().to_string());
                assert_eq!(found, [seat, seat.peer()].map(|s| stacks[s].to_string()), "{text}");
                assert_eq!(replay.pot.to_string(), pot.to_string());
            }
        }
    }
}

#[test]
fn steps_say_who_did_what_on_which_street() {
    let actions = [DEALT, "# no action, p2 cc, p1 cc, d db 2h7s, d db Jd, p1 cbr 70 # big, p2 cc"];
    let replay = read(&hand(&["_forfeit = 'p2'"], &actions)).unwrap();
    let told: Vec<_> = replay.steps[2..]
        .iter()
        .map(|step| {
            let play = match &step.play {
                Play::Call { amount, all_in } => format!("call {amount} {all_in}"),
                Play::Raise { to, opening, all_in } => format!("raise {to} {opening} {all_in}"),
                other => format!("{other:?}"),
            };
            format!("{} {:?} {play}", step.street, step.player)
        })
        .collect();
    let expected = [
        "0 Some(1) call 2 false",
        "0 Some(0) Check",
        "1 None Deal([Some(2h), Some(7s)])",
        "1 None Deal([Some(Jd)])",
        "1 Some(0) raise 70 true false",
        "1 Some(1) call 56 true",
        "1 Some(1) Forfeit",
    ];
    assert_eq!(told, expected);
    assert_eq!((replay.ending, replay.showdown), (Ending::Won(0), false));
    assert_eq!(replay.blinds.map(|blind| blind.to_f64()), [4.0, 2.0]);
}

#[test]
fn other_programs_showdowns_are_read() {
    for (showdown, expected) in [
        ("p2 sm 4sKh, p1 sm -", "4"),
        ("p1 sm", "-4"),
        ("p2 sm, p1 sm 9c9d", "4"),
        ("p1 sm, p2 sm", "-4"),
        ("p1 sm ????, p2 sm -", "-4"),
        ("p1 sm -, p2 sm Kh??", "4"),
        ("p1 sm ????, p2 sm ????", "unknown"),
    ] {
        assert_eq!(won(&[], &[DEALT, CHECKED_DOWN, showdown]), expected, "{showdown}");
    }
    let all_in = "p2 cbr 60, p1 cc, p1 sm ????, p2 sm ????, d db 2h7sJd, d db 3c, d db Qs";
    assert_eq!(won(&[], &[UNSEEN, all_in, "p2 sm QdQc, p1 sm AcAd"]), "-60");
    assert_eq!(won(&[], &[UNSEEN, "p2 cc, p1 f, p2 sm 6c6d"]), "-4");
}

#[test]
fn decimals_are_exact_and_inf_stacks_have_a_net() {
    let stakes = ["blinds_or_straddles = [0.1, 0.2]", "min_bet = 2e-1"];
    let fields = [&stakes[..], &["starting_stacks = [1_000_000_000_000.07, inf]"]].concat();
    let replay = read(&hand(&fields, &[UNSEEN, "p2 cbr 0.7, p1 cbr 1.2, p2 f"])).unwrap();
    let stacks = replay.finishing_stacks.map(|stack| stack.map(|stack| stack.to_string()));
    assert_eq!(stacks, [Some("1000000000000.77".to_owned()), None]);
    let [gain, loss] = replay.net.unwrap();
    assert_eq!(format!("{gain:+} {loss} {}", gain.checked_add(loss).unwrap()), "+0.7 -0.7 0");
    assert_refused(&stakes, &[UNSEEN, "p2 cbr 0.39"], "the minimum is 0.4");
    assert_refused(&["starting_stacks = [1e18, 5]"], &[], "more than 17 digits");
    assert_refused(&["min_bet = 1e-18"], &[], "more than 17 digits");
}

#[test]
fn an_odd_pot_is_halved_only_if_a_decimal_went_into_it() {
    let all_in = [DEALT, "p2 cbr 60, p1 cc", TIED];
    assert_eq!(won(&["antes = [0, 1]"], &all_in), "0");
    assert_eq!(won(&["antes = [0, 1.0]"], &all_in), "-0.5");
    assert_eq!(won(&["antes = [0, 1]", "starting_stacks = [90.5, 60]"], &all_in), "0");
    assert_eq!(won(&["antes = [0, 1]", "starting_stacks = [61.0, 70]"], &all_in), "-0.5");
}

#[test]
fn antes_are_reversed_and_trimmed_and_min_bet_sets_the_smallest_raise() {
    let folded = [UNSEEN, "p2 f"];
    assert_eq!(won(&["antes = [5, 1]"], &folded), "7");
    assert_eq!(won(&["antes = [5, 1]", "ante_trimming_status = true"], &folded), "3");
    assert_eq!(won(&["min_bet = 1"], &[UNSEEN, "p2 cbr 5, p1 f"]), "-4");
}

#[test]
fn illegal_bets_are_named_with_their_position() {
    let error = read(&hand(&[], &[DEALT, "p1 f"])).unwrap_err();
    assert_eq!(error.to_string(), "action 3 (\"p1 f\"): out of turn: p2 is to act");
    for (actions, cause) in [
        ("p2 cbr 7", "the minimum is 8"),
        ("p2 cbr 61", "the maximum is 60"),
        ("p2 cbr -8", "\"-8\" is not an amount"),
        ("p2 cbr 60, p1 cbr 90", "p1 cannot raise a player who is all in"),
        ("p2 cc, p1 cbr 70, p2 cbr 60", "p2 has too little to raise"),
        ("p2 cc, p1 cc, p1 cc", "the board is to be dealt"),
        ("p2 f, p1 cc", "the hand is over"),
        ("p2 sm Kh4s", "p2 is to act"),
        ("p2 sm", "p2 is to act"),
        ("p3 f", "write p1 or p2"),
        ("p2 dances", "this is not an action"),
        ("p2 cc", "unfinished: p1 is to act"),
    ] {
        assert_refused(&[], &[DEALT, actions], cause);
    }
    let fixed = ["variant = 'FT'", "small_bet = 4", "big_bet = 8"];
    let war = "p2 cbr 8, p1 cbr 12, p2 cbr 16, p1 cbr 20, p2 cbr 24";
    assert_refused(&fixed, &[DEALT, war], "no more raises");
    assert_refused(&["_forfeit = 'p1'"], &[DEALT, "p2 f"], "cannot be forfeited");
}

#[test]
fn impossible_cards_are_refused() {
    assert_refused(&[], &["d dh p1 9c9c"], "9c is dealt twice");
    assert_refused(&[], &["d dh p1 9c9d9h"], "3, with 2 due");
    assert_refused(&[], &["d dh p1 9c9é"], "is not a card");
    for (dealt, showdown, cause) in [
        (DEALT, "p1 sm 9c9h", "p1 does not hold 9h"),
        (DEALT, "p1 sm 9c9c", "9c is listed twice"),
        (DEALT, "p1 sm 9c", "1, with 2 due"),
        (DEALT, "p1 sm -", "unfinished: p2 is to show or muck"),
        (DEALT, "p1 sm -, p2 sm -, p1 sm", "the hand is over"),
        (UNSEEN, "p1 sm QsQd", "Qs is dealt twice"),
    ] {
        assert_refused(&[], &[dealt, CHECKED_DOWN, showdown], cause);
    }
    for (draw, cause) in [
        ("p2 sd", "p1 is to draw"),
        ("p1 sd Kc", "Kc is dealt twice"),
        ("p1 sd ????????????", "that many unseen cards"),
        ("p1 sd, p2 sd 3c", "p2 does not hold 3c"),
        ("p1 sd ??, p2 sd 2c, d dh p1 2c", "2c is dealt twice"),
        ("p1 sd ??, p2 sd, p1 cc", "p1 is to be dealt cards"),
    ] {
        assert_refused(&[DRAW], &[DRAWING, draw], cause);
    }
}

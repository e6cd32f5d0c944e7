//! Written hands of more than two players.

use nodealer_poker::{
    Action, Amount, Betting, Card, Game, HandEvent, HandTerms, HandView, HistoryRecorder, LiveHand,
    Move, Options, RecordedHand, ReplayError, SeatId, SeatSet, Stakes, read_hands,
};
use rand::{RngExt, seq::SliceRandom};

use crate::{history_hands::hand, table::rng};

const THREE: [&str; 3] =
    ["antes = [0, 0, 0]", "blinds_or_straddles = [2, 4, 0]", "starting_stacks = [20, 50, 90]"];
const DEALT: &str = "d dh p1 AsAh, d dh p2 KsKh, d dh p3 QsQh";
const UNSEEN: &str = "d dh p1 ????, d dh p2 ????, d dh p3 ????";
const ALL_IN: &str = "p3 cbr 90, p1 cc, p2 cc";
const SHOWN: &str = "p3 sm -, p1 sm -, p2 sm -";
const BOARD: &str = "d db 2c7d8c, d db 3d, d db Jc";

fn read(fields: &[&str], actions: &[&str]) -> Result<RecordedHand, ReplayError> {
    let key = |line: &str| line.split(' ').next().unwrap().to_owned();
    let defaults = THREE.iter().filter(|line| fields.iter().all(|own| key(own) != key(line)));
    let text = hand(&defaults.chain(fields).copied().collect::<Vec<_>>(), actions);
    read_hands(text.as_bytes()).unwrap().next().unwrap().1
}

fn spaced(amounts: impl IntoIterator<Item = Option<Amount>>) -> String {
    let words = amounts.into_iter().map(|amount| amount.map_or("?".into(), |a| a.to_string()));
    words.collect::<Vec<_>>().join(" ")
}

/// What each won, or the error.
fn nets(fields: &[&str], actions: &[&str]) -> String {
    match read(fields, actions) {
        Ok(hand) => spaced(hand.players.iter().map(|player| player.net)),
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn assert_refused(fields: &[&str], actions: &[&str], cause: &str) {
    let message = read(fields, actions).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn each_pot_has_its_winners_and_each_street_its_pot() {
    let hand = read(&[], &[DEALT, ALL_IN, SHOWN, BOARD]).unwrap();
    let pots: Vec<_> =
        hand.pots.iter().map(|pot| (pot.amount.to_f64(), &pot.winners[..])).collect();
    assert_eq!(pots, [(60.0, &[0][..]), (60.0, &[1])]);
    assert_eq!(spaced(hand.street_pots.into_iter().map(Some)), "6 120 120 120");
    assert_eq!(spaced(hand.players.iter().map(|player| player.finishing_stack)), "60 60 40");
}

#[test]
fn a_straddle_moves_the_first_turn_and_a_post_does_not() {
    let four = ["antes = [0, 4]", "starting_stacks = [90, 90, 90, 90]"];
    let dealt = [UNSEEN, "d dh p4 ????"].join(", ");
    let straddle = [four[0], four[1], "blinds_or_straddles = [2, 4, 8, 0]"];
    assert_eq!(nets(&straddle, &[&dealt, "p4 f, p1 f, p2 f"]), "-2 -8 10 0");
    assert_eq!(read(&straddle, &[&dealt, "p4 f, p1 f, p2 f"]).unwrap().big_blind().to_f64(), 4.0);
    let post = [four[0], four[1], "blinds_or_straddles = [2, 4, 0, -4]"];
    assert_eq!(nets(&post, &[&dealt, "p3 f, p4 cc, p1 f, p2 cbr 12, p4 f"]), "-2 6 0 -4");
    assert_refused(&post, &[&dealt, "p1 f"], "p3 is to act");
}

#[test]
fn a_short_stack_wins_whole_antes_unless_they_are_trimmed() {
    let short = ["antes = [5, 5, 5]", "starting_stacks = [3, 50, 50]"];
    let actions = [DEALT, "p3 f, p2 cc", "p1 sm -, p2 sm -", BOARD];
    assert_eq!(nets(&short, &actions), "10 -5 -5");
    assert_eq!(nets(&[short[0], short[1], "ante_trimming_status = true"], &actions), "6 -1 -5");
}

#[test]
fn only_the_unmatched_part_of_one_rounds_bets_goes_back() {
    let uneven = ["antes = [0, 3, 3]", "ante_trimming_status = true"];
    assert_eq!(nets(&uneven, &[DEALT, "p3 f, p1 cc, p2 cc, d db 2c7d8c, p1 f"]), "-4 7 -3");
    let flop = read(&uneven, &[DEALT, "p3 f, p1 cc, p2 cc, d db 2c7d8c, p1 f"]).unwrap();
    assert_eq!(flop.street_pots[1].to_f64(), 14.0);
    assert_eq!(nets(&["blinds_or_straddles = [2, 4, -6]"], &[DEALT, "p3 f, p1 f"]), "-2 6 -4");
}

#[test]
fn a_split_leaves_the_odd_part_to_the_first_winner() {
    let actions = [DEALT, "p3 cbr 60, p1 cc, p2 cc", SHOWN, "d db 2c3c4c, d db 5c, d db 6c"];
    assert_eq!(nets(&["antes = [0, 0, 2]"], &actions), "2 0 -2");
    assert_eq!(nets(&["antes = [0, 0, 0.03]"], &actions), "0.01 0.01 -0.02");
    assert_eq!(nets(&["antes = [0, 0, 0.01]"], &actions), "0.00334 0.00333 -0.00667");
}

#[test]
fn a_hand_that_is_not_shown_loses_only_the_pots_that_another_contests() {
    for (showdown, expected) in [
        ("p1 sm, p2 sm 4h5h, p3 sm AdAc", "-20 -50 70"),
        ("p1 sm AsAh, p2 sm, p3 sm", "40 -50 10"),
        ("p1 sm ????, p2 sm 4h5h, p3 sm ????", "-20 70 -50"),
        ("p1 sm AsAh, p2 sm, p3 sm ????", "40 -50 10"),
        ("p1 sm AsAh, p2 sm ????, p3 sm ????", "? ? ?"),
        ("p1 sm AsAh, p2 sm", "the hand is unfinished: p3 is to show or muck"),
    ] {
        assert_eq!(nets(&[], &[UNSEEN, ALL_IN, BOARD, showdown]), expected, "{showdown}");
    }
}

#[test]
fn illegal_ring_hands_are_named() {
    let short = "p3 cbr 15, p1 cbr 20, p2 cc, p3 cbr 40";
    assert_refused(&[], &[DEALT, short], "does not reopen the betting");
    let covered = ["starting_stacks = [50, 90, 50]"];
    assert_refused(&covered, &[DEALT, "p3 cbr 50, p1 cc, p2 cbr 90"], "nobody else could put in");
    assert_refused(&[], &[DEALT, "p4 f"], "write p1 to p3");
    assert_refused(&[], &[DEALT, "p3 f, p1 cbr 20, p2 cc, p3 sm -"], "out of turn");
    assert_refused(&["_forfeit = 'p1'"], &[DEALT], "write `_put_out`");
    assert_refused(&["antes = [0, 0, 0, 0]"], &[], "`antes` must be");
    assert_refused(&["players = ['A', 'B']"], &[], "a name for each player");
    let stacks = |players| format!("starting_stacks = {:?}", vec![9; players]);
    assert_refused(&[&stacks(11)], &[], "11 players, and hold'em takes 10 at most");
    assert_refused(&[&stacks(6), "variant = 'N5CD'"], &[], "five-card draw takes 5 at most");
}

#[test]
fn ten_of_the_largest_stacks_are_counted() {
    let dealt: Vec<_> = (1..=10).map(|player| format!("d dh p{player} ????")).collect();
    let folds: Vec<_> = (4..=10).chain(1..=2).map(|player| format!("p{player} f")).collect();
    for stack in ["inf", "99999999999999999"] {
        let stacks = format!("starting_stacks = [{}]", [stack; 10].join(", "));
        let actions = [&dealt.join(", "), "p3 cbr 99999999999999999", &folds.join(", ")];
        assert_eq!(nets(&[&stacks], &actions), "-2 -4 6 0 0 0 0 0 0 0");
    }
    assert_refused(&["starting_stacks = [1e14, 5, 5]"], &[], "more than 14 digits");
}

#[test]
fn a_fresh_stub_repeats_only_the_cards_of_a_folded_hand() {
    let (fresh, bets) = (["_fresh_stub = true"], "p3 f, p1 cc, p2 cc");
    assert_eq!(nets(&fresh, &[DEALT, bets, "d db Qs2c3c, p1 f"]), "-4 4 0");
    assert_refused(&[], &[DEALT, bets, "d db Qs2c3c"], "Qs is dealt twice");
    assert_refused(&fresh, &[DEALT, bets, "d db Ks2c3c"], "Ks is dealt twice");
    assert_refused(&fresh, &[DEALT, bets, "d db QsQs3c"], "Qs is dealt twice");
}

#[test]
fn a_player_who_is_put_out_keeps_only_an_uncontested_pot() {
    assert_eq!(nets(&["_put_out = ['p3', 'p1']"], &[DEALT, "p3 cbr 10"]), "-2 12 -10");
    assert_refused(&["_put_out = ['p3']"], &[DEALT], "unfinished");
    assert_eq!(nets(&["_put_out = ['p1']"], &[DEALT, ALL_IN, SHOWN, BOARD]), "-20 70 -50");
    let side_pot = "p3 cbr 30, p1 cc, p2 cc, d db 2c7d8c, p2 cbr 10";
    let out = ["_put_out = ['p2']"];
    assert_eq!(nets(&out, &[DEALT, side_pot, "p3 f"]), "40 -10 -30");
    assert_eq!(nets(&out, &[DEALT, side_pot, "# p2 is put out, p3 f"]), "40 -30 -10");
    assert_refused(&out, &[DEALT, "# p2 is put out, p3 cc, p1 cc, p2 cc"], "can only fold");
    assert_eq!(nets(&[], &[DEALT, "# p2 is put out, p3 f, p1 f"]), "-2 2 0");
}

#[test]
fn in_a_void_hand_only_the_absent_pay() {
    let void = |stacks, actions| nets(&["_void = ['p2']", stacks], &[actions]);
    assert_eq!(void("finishing_stacks = [23, 44, 93]", ""), "3 -6 3");
    assert!(void("finishing_stacks = [23, 44, 94]", "").contains("the same chips"));
    assert!(void("finishing_stacks = [19, 44, 97]", "").contains("the same chips"));
    assert!(void("finishing_stacks = [23, 44, 93]", DEALT).contains("empty in a void hand"));
}

#[test]
fn an_all_in_is_worth_its_share_of_each_pot() {
    let to_turn = "p3 cc, p1 cc, p2 cc, d db 2c7d8c, p1 cc, p2 cc, p3 cc, d db 3d";
    let shove = "p1 cbr 16, p2 cbr 46, p3 cc";
    let hand = read(&[], &[DEALT, to_turn, shove, SHOWN, "d db Jc"]).unwrap();
    // Two of the 42 rivers are kings, and two are queens. Each pot is 60.
    let shares = [(38.0, 20.0), (2.0 + 40.0, 50.0), (2.0 + 2.0, 50.0)];
    for (player, (rivers, paid)) in shares.into_iter().enumerate() {
        assert!((hand.expected_net(player).unwrap() - (60.0 * rivers / 42.0 - paid)).abs() < 1e-9);
    }
    let on_river = [DEALT, to_turn, "p1 cc, p2 cc, p3 cc, d db Jc", shove, SHOWN];
    assert_eq!(read(&[], &on_river).unwrap().expected_net(0), None);
    let mucked = [UNSEEN, ALL_IN, BOARD, "p1 sm AsAh, p2 sm KsKh, p3 sm"];
    assert_eq!(read(&[], &mucked).unwrap().expected_net(0), None);
}

fn random_move(options: Options, random: &mut impl RngExt) -> Move {
    match (options.raise, random.random_range(0..6), options.passive()) {
        (Some(range), 0, _) => Move::Raise { to: range.min },
        (Some(range), 1, _) => Move::Raise { to: range.max },
        (_, 2, Action::Fold) => Move::Fold,
        (_, 2, Action::Show) => Move::Muck,
        (_, _, Action::Fold) => Move::Call,
        (_, _, Action::Show) => Move::Show,
        (_, _, Action::Check) => Move::Check,
        _ => Move::Draw { places: random.random_range(0..32) },
    }
}

#[test]
fn what_a_seat_or_a_watcher_writes_replays_to_the_same_stacks() {
    let mut random = rng(4);
    let mut deck: Vec<_> = (0..Card::COUNT).filter_map(Card::from_number).collect();
    for number in 0..3000 {
        let (game, betting) = (Game::ALL[number % 3], Betting::ALL[number / 3 % 3]);
        let players = random.random_range(2..=game.spec().max_players());
        let stakes = Stakes::new(game, betting, [1, 2], random.random_range(0..2));
        let stacks = SeatSet::first(players).map(|_| random.random_range(1..60));
        let [button, you] = [players, players + 1].map(|end| random.random_range(0..end));
        let you = SeatId::new(you).filter(|_| you < players);
        let terms = HandTerms::new(1, stakes, SeatId::new(button).unwrap(), stacks).unwrap();
        let mut live = LiveHand::start(terms, you);
        deck.shuffle(&mut random);
        (0..game.spec().deck_cards(players)).for_each(|at| live.learn(at, deck[at]));
        while live.result().is_none() {
            match live.decision() {
                _ if random.random_range(0..25) == 0 => {
                    live.put_out(SeatId::new(random.random_range(0..players)).unwrap().into());
                }
                Some(open) => live.play(open.seat, random_move(open.options, &mut random)).unwrap(),
                None => live.turn_up(),
            }
        }
        let (mut view, mut recorder) = (HandView::new(terms, you), HistoryRecorder::default());
        let (mut has_cards, mut is_out) = (false, false);
        let write = |event: HandEvent| {
            has_cards |=
                matches!(&event, HandEvent::Dealt { cards: Some(cards), .. } if !cards.is_empty());
            is_out |=
                matches!((&event, you), (HandEvent::Out(seats), Some(you)) if seats.contains(you));
            view.apply(&event);
            recorder.observe(&view, &event, |seat| seat.to_string())
        };
        let text: String = std::iter::from_fn(|| live.next_event()).filter_map(write).collect();
        let hand = read_hands(text.as_bytes()).unwrap().next().unwrap().1;
        let hand = hand.unwrap_or_else(|error| panic!("{error}\n{text}"));
        // A seat that is put out before its cards has only watched.
        assert_eq!(hand.is_watched, you.is_none() || is_out && !has_cards, "{text}");
        for player in hand.players {
            let played = live.result().unwrap().stacks[player.name.parse().unwrap()];
            assert_eq!(player.finishing_stack.unwrap().to_string(), played.to_string(), "{text}");
        }
    }
}

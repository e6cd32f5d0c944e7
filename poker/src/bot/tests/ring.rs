//! Tables of any size.

use rand::RngExt;

use super::*;
use crate::bot::holding::{is_drawing, showdown_score};
use crate::bot::notes::{Notebook, Spot};
use crate::{MAX_STACK, Move};

fn assert_beats(kind: BotKind, seats: usize, hands: usize) {
    for &game in Game::ALL {
        let table = Table::strong_against(kind, seats.min(game.spec().max_players()));
        table.assert_first_wins(&kind.to_string(), game, Betting::NoLimit, hands);
    }
}

#[test]
fn beats_a_table_of_call() {
    assert_beats(BotKind::Call, 6, 300);
}

#[test]
#[ignore = "a long measurement"]
fn beats_call_over_20_000_hands() {
    [6, 2].into_iter().for_each(|seats| assert_beats(BotKind::Call, seats, 20_000));
}

#[test]
#[ignore = "a long measurement"]
fn beats_random_over_20_000_hands() {
    [6, 2].into_iter().for_each(|seats| assert_beats(BotKind::Random, seats, 20_000));
}

/// The same players meet throughout, while the game, the stakes and who is dealt in all change.
#[test]
fn every_bot_acts_legally_at_any_table() {
    let mut random = rng(4);
    let kinds = BotKind::ALL.iter().cycle().take(9);
    let mut table = Table::new(kinds.zip(10..).map(|(kind, seed)| kind.strategy(rng(seed))));
    let mut seats: Vec<SeatId> = table.players.seats().into();
    for players in (2..=9).cycle().take(32) {
        for &game in Game::ALL.iter().filter(|game| players <= game.spec().max_players()) {
            for &betting in Betting::ALL {
                seats.shuffle(&mut random);
                let mut chips = || {
                    let most = [3, 20, 500, MAX_STACK][random.random_range(0..4)];
                    random.random_range(1..=most)
                };
                let stacks = seats[..players].iter().map(|&seat| (seat, chips())).collect();
                let big = chips().min(chips()).min(chips());
                let stakes = Stakes::new(game, betting, [big / 2, big], chips().min(big) - 1);
                let net = table.play(HandTerms::new(1, stakes, seats[0], stacks).unwrap());
                assert_eq!(net.values().sum::<i64>(), 0);
            }
        }
    }
}

/// Plays `moves` of a no-limit hand with the button in `s1`, in which `us` holds `held`. Gives
/// `observe` the events, and returns the view and the open decision.
fn play_moves(
    (game, seats): (Game, SeatSet),
    (us, held, board): (usize, &str, &str),
    moves: &[Move],
    mut observe: impl FnMut(&HandView, &HandEvent),
) -> (HandView, Option<Decision>) {
    let stakes = Stakes::new(game, Betting::NoLimit, BLINDS, 0);
    let terms = HandTerms::new(1, stakes, SeatId::FIRST, seats.map(|_| STACK)).unwrap();
    let us = SeatId::new(us);
    let (mut hand, mut view) = (LiveHand::start(terms, us), HandView::new(terms, us));
    let (mut deck, mut moves) = (cards(held).into_iter().chain(cards(board)), moves.iter());
    loop {
        if hand.due().next().is_some() {
            hand.due_for(us).into_iter().for_each(|at| hand.learn(at, deck.next().unwrap()));
            hand.turn_up();
        }
        while let Some(event) = hand.next_event() {
            view.apply(&event);
            observe(&view, &event);
        }
        let Some(&chosen) = moves.next() else { return (view, hand.decision()) };
        hand.play(hand.decision().unwrap().seat, chosen).unwrap();
    }
}

/// How many times in 100 a new `strong` stays in after `moves`, and how many of those it raises.
fn answers(game: Game, seats: usize, ours: (usize, &str, &str), moves: &[Move]) -> (usize, usize) {
    let mut bot = BotKind::Strong.strategy(rng(7));
    let observe = |view: &HandView, event: &HandEvent| bot.observe(view, event);
    let (view, decision) = play_moves((game, SeatSet::first(seats)), ours, moves, observe);
    let decision = decision.filter(|decision| decision.seat.index() == ours.0).unwrap();
    let actions: Vec<Action> = (0..100).map(|_| bot.decide(&view, &decision)).collect();
    let raises = actions.iter().filter(|action| matches!(action, Action::Raise { .. })).count();
    (actions.iter().filter(|&action| *action != Action::Fold).count(), raises)
}

#[test]
fn opens_more_hands_on_the_button_than_first_to_act() {
    let (early, _) = answers(Game::Holdem, 9, (3, "Kc 8d", ""), &[]);
    let (late, _) = answers(Game::Holdem, 9, (0, "Kc 8d", ""), &[Move::Fold; 6]);
    assert!(early < 20 && late > 80, "{early} and {late}");
    assert_eq!(answers(Game::Holdem, 9, (3, "Kc Kd", ""), &[]).0, 100);
}

/// The moves by which all of `seats` reach the river, and check it to the button.
fn checked_to_the_button(seats: usize) -> Vec<Move> {
    [vec![Move::Call; seats - 1], vec![Move::Check; 3 * seats]].concat()
}

#[test]
fn bets_a_middling_hand_against_one_but_not_against_many() {
    let ours = (0, "5d 4d", "Kh Js 8d 5c 2h");
    let bets = |seats| answers(Game::Holdem, seats, ours, &checked_to_the_button(seats)).1;
    assert!(bets(2) > 70 && bets(9) < 20, "{} and {}", bets(2), bets(9));
}

#[test]
fn plays_exactly_two_cards_in_omaha() {
    let mut moves = checked_to_the_button(2);
    moves.pop();
    moves.push(Move::Raise { to: 4 });
    let stays = |game, held| answers(game, 2, (0, held, "2h 7h 9h Jh Kc"), &moves).0;
    assert_eq!(stays(Game::Holdem, "Ah 3c"), 100);
    assert_eq!(stays(Game::Omaha, "Ah 3h 4d 5s"), 100);
    assert!(stays(Game::Omaha, "Ah 3c 4d 5s") < 20);

    let draws = |game: Game, held, board| is_drawing(game.spec(), &cards(held), &cards(board));
    assert!(draws(Game::Holdem, "Ah 3c", "7h 9h Kh") && draws(Game::Holdem, "6h 2c", "7s 8d 9c"));
    assert!(!draws(Game::Omaha, "Ah 3c 3d Ks", "7h 9h Kh"));
    assert!(!draws(Game::Omaha, "6h 2c 2d Ks", "7s 8d 9c"));
    assert!(draws(Game::Omaha, "Ah 3h 3d Ks", "7h 9h Kc"));
    assert!(draws(Game::Omaha, "6h 7c 2d Ks", "As 8d 9c"));
}

#[test]
fn orders_hands_as_the_rules_do() {
    let mut deck: Vec<Card> = (0..Card::COUNT).filter_map(Card::from_number).collect();
    let mut random = rng(8);
    for spec in Game::ALL.iter().map(|game| game.spec()) {
        for dealt in (0..=spec.board_cards()).cycle().take(3_000) {
            deck.shuffle(&mut random);
            let (board, rest) = deck.split_at(dealt);
            let hands = [0, 1].map(|hand| &rest[5 * hand..][..spec.hole_cards()]);
            let [ours, theirs] = hands.map(|hole| showdown_score(spec, hole, board));
            let [left, right] = hands.map(|hole| spec.strength(hole, board));
            assert_eq!(ours.cmp(&theirs), left.cmp(&right), "{hands:?} on {board:?}");
        }
    }
}

#[test]
fn keeps_notes_on_each_seat_until_it_is_empty() {
    let mut notebook = Notebook::default();
    let mut watch = |seats, moves: &[Move]| {
        let observe = |view: &HandView, event: &HandEvent| notebook.observe(view, event);
        play_moves((Game::Holdem, SeatSet::first(seats)), (0, "2c 7d", ""), moves, observe);
        let raised = Spot { round: 0, raises: 1 };
        [1, 2].map(|seat| notebook.on(SeatId::new(seat).unwrap()).fold_rate(raised))
    };
    let [usual, _] = watch(3, &[]);
    let moves = [Move::Raise { to: 6 }, Move::Fold, Move::Raise { to: 20 }];
    let [folder, raiser] = (0..30).map(|_| watch(3, &moves)).last().unwrap();
    assert!(folder > 0.85 && raiser < 0.15, "{folder} and {raiser}");
    watch(2, &[]);
    assert_eq!(watch(3, &[]), [folder, usual]);
}

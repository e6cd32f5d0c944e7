//! `strong` at a table of two, through the two-seat types.

use std::sync::{Arc, Mutex};

use nodealer_mpc::Seat;

use super::*;
use crate::{Bot, Event, Options, PerSeat, RaiseRange, SeenAction, Turn, View};

const STACKS: PerSeat<Chips> = PerSeat { host: STACK, guest: STACK };

/// `strong` as a [`Bot`] in the host's seat, with one [`View`] for the whole match.
#[derive(Clone)]
struct TwoSeatHost(Arc<Mutex<(Box<dyn Bot>, View)>>);

impl TwoSeatHost {
    fn new(game: Game) -> TwoSeatHost {
        let (bot, view) = (BotKind::Strong.build(rng(1)), View::new(Seat::Host, game));
        TwoSeatHost(Arc::new(Mutex::new((bot, view))))
    }
}

impl Strategy for TwoSeatHost {
    fn observe(&mut self, _: &HandView, event: &HandEvent) {
        self.0.lock().unwrap().1.apply(&Event::narrowed(event.clone()).unwrap());
    }

    fn decide(&mut self, _: &HandView, decision: &Decision) -> Action {
        let (bot, view) = &mut *self.0.lock().unwrap();
        let turn = Turn::narrowed(decision);
        if turn.options.fold || turn.options.check {
            assert_eq!(
                (view.pot(), view.bets(), view.stacks()),
                (turn.pot, turn.bets, turn.stacks)
            );
        }
        bot.decide(view, &turn)
    }
}

fn assert_beats(name: &str, hands: usize, opponent: impl Fn() -> Box<dyn Strategy>) {
    for &game in Game::ALL {
        let table = Table::new([Box::new(TwoSeatHost::new(game)), opponent()]);
        table.assert_first_wins(name, game, Betting::NoLimit, hands);
    }
}

#[test]
fn beats_call() {
    assert_beats("call", 200, || BotKind::Call.strategy(rng(3)));
}

#[test]
fn beats_random() {
    assert_beats("random", 900, || BotKind::Random.strategy(rng(3)));
}

#[test]
fn beats_a_player_who_always_raises() {
    assert_beats("a raiser", 400, || Box::new(AlwaysRaise));
}

#[test]
fn a_bot_plays_just_as_its_strategy_does() {
    for &game in Game::ALL {
        let guest = BotKind::Random.strategy(rng(3));
        let tables = [
            Table::new([Box::new(TwoSeatHost::new(game)), guest]),
            Table::strong_against(BotKind::Random, 2),
        ];
        let [adapted, plain] = tables.map(|mut table| table.winnings(game, Betting::PotLimit, 60));
        assert_eq!(adapted, plain, "{game}");
    }
}

#[test]
fn a_bot_catches_up_with_a_view_that_it_has_not_seen() {
    let mut bot = BotKind::Strong.build(rng(1));
    let mut folds = |action: SeenAction, [host, guest]: [Chips; 2]| {
        let (mut view, button) = (View::new(Seat::Host, Game::Holdem), Seat::Guest);
        view.apply(&Event::Hand { number: 1, button, blinds: BLINDS, ante: 0, stacks: STACKS });
        view.apply(&Event::Cards { cards: cards("Kc 8d") });
        let (pot, bets) = (host + guest, PerSeat { host, guest });
        let stacks = PerSeat::from_fn(|seat| STACK - bets[seat]);
        view.apply(&Event::Action { seat: button, action, pot, bets, stacks });
        let options = Options { fold: true, call: Some(guest - host), ..Options::default() };
        let turn = Turn { pot, bets, stacks, options };
        (0..20).filter(|_| bot.decide(&view, &turn) == Action::Fold).count()
    };
    // Both views have had three events. Against any two cards, this hand would call.
    assert_eq!(folds(SeenAction::Raise { to: 4 }, [2, 4]), 0);
    assert_eq!(folds(SeenAction::Raise { to: STACK }, [2, STACK]), 20);
}

/// What `strong` does with `held` once the opponent has shown `shown`, if it has.
fn decide(held: &str, shown: Option<&str>, options: Options) -> Action {
    let mut view = View::new(Seat::Host, Game::Draw);
    view.apply(&Event::Cards { cards: cards(held) });
    if let Some(shown) = shown {
        view.apply(&Event::Show { seat: Seat::Guest, cards: cards(shown) });
    }
    let turn = Turn { pot: 4, bets: PerSeat::default(), stacks: STACKS, options };
    BotKind::Strong.build(rng(6)).decide(&view, &turn)
}

#[test]
fn draws_sensibly() {
    for (held, expected) in [
        ("5c 4d 3h 2s Ac", ""),
        ("Kh 9h 7h 4h 2h", ""),
        ("8c 8d 3h 3s 8h", ""),
        ("Qc 2d Qh As Qs", "As 2d"),
        ("Jc 4d Ah 4s Js", "Ah"),
        ("7c As 7h Td 2s", "As Td 2s"),
        ("9h 9c 7h 4h 2h", "7h 4h 2h"),
        ("Ac 9h 7h 4h 2h", "Ac"),
        ("9c Kd 8h 7s 6c", "Kd"),
        ("9c 8h 7h 6h 2h", "9c"),
        ("Ac Kd Qh Js 3c", "Kd Qh Js 3c"),
        ("9c Kd 8h 6s 5c", "9c 8h 6s 5c"),
    ] {
        let action = decide(held, None, Options { draw: true, ..Options::default() });
        assert_eq!(action, Action::Draw { discard: cards(expected) }, "{held}");
    }
}

#[test]
fn mucks_only_a_beaten_hand() {
    let options = Options { show: true, muck: true, ..Options::default() };
    for (shown, expected) in [
        ("8c 8d 4h 3s 2c", Action::Muck),
        ("7d 7s Ac Th 2d", Action::Show),
        ("6c 6d Ah Ks Qc", Action::Show),
    ] {
        assert_eq!(decide("7c 7h As Td 2s", Some(shown), options), expected, "{shown}");
    }
}

/// Plays `hands` hands of draw against `opponent`, then deals `strong` `held` on the button. Both
/// put in the big blind and draw three, and the opponent bets `bet` or checks. Returns how many
/// times in 100 `strong`'s answer is `counted`.
fn last_round_answers(
    opponent: Box<dyn Strategy>,
    hands: usize,
    held: &str,
    bet: Chips,
    counted: fn(&Action) -> bool,
) -> usize {
    let host = TwoSeatHost::new(Game::Draw);
    Table::new([Box::new(host.clone()), opponent]).winnings(Game::Draw, Betting::NoLimit, hands);
    let (bot, view) = &mut *host.0.lock().unwrap();
    let button = Seat::Host;
    view.apply(&Event::Hand { number: 0, button, blinds: BLINDS, ante: 0, stacks: STACKS });
    view.apply(&Event::Cards { cards: cards(held) });
    let draw = SeenAction::Draw { count: 3, discard: None };
    let opening = if bet > 0 { SeenAction::Raise { to: bet } } else { SeenAction::Check };
    for (seat, action, [host, guest], extra) in [
        (Seat::Host, SeenAction::Call, [2, 2], 0),
        (Seat::Guest, SeenAction::Check, [2, 2], 0),
        (Seat::Guest, draw.clone(), [0, 0], 0),
        (Seat::Host, draw, [0, 0], 0),
        (Seat::Guest, opening, [0, bet], bet),
    ] {
        let (bets, stacks) = (PerSeat { host, guest }, PerSeat { host: 198, guest: 198 - extra });
        view.apply(&Event::Action { seat, action, pot: 4 + extra, bets, stacks });
    }
    let options = Options {
        fold: bet > 0,
        check: bet == 0,
        call: (bet > 0).then_some(bet),
        raise: Some(RaiseRange { min: bet + bet.max(2), max: 198 }),
        ..Options::default()
    };
    let turn = Turn { pot: view.pot(), bets: view.bets(), stacks: view.stacks(), options };
    (0..100).filter(|_| counted(&bot.decide(view, &turn))).count()
}

#[test]
fn bluffs_sometimes_until_it_finds_that_the_opponent_never_folds() {
    let bluffs = |hands| {
        let bets = |action: &Action| matches!(action, Action::Raise { .. });
        last_round_answers(BotKind::Call.strategy(rng(3)), hands, "8c 6d 4h 3s 2c", 0, bets)
    };
    assert!((10..60).contains(&bluffs(0)));
    assert_eq!(bluffs(100), 0);
}

#[test]
fn respects_a_large_bet_until_it_finds_that_the_opponent_always_raises() {
    let folds = |hands| {
        let folds = |action: &Action| *action == Action::Fold;
        last_round_answers(Box::new(AlwaysRaise), hands, "Qc Qd 7h 4s 2c", 8, folds)
    };
    assert!(folds(0) > 90);
    assert!(folds(60) < 10);
}

#[test]
fn sizes_a_value_bet_by_the_pot() {
    let half_to_whole_pot = |action: &Action| matches!(action, Action::Raise { to: 2..=4 });
    let opponent = BotKind::Call.strategy(rng(3));
    assert_eq!(last_round_answers(opponent, 0, "Ac Ad Ah Ks Kc", 0, half_to_whole_pot), 100);
}

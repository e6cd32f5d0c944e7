//! The `strong` bot, played on the bare rules with a seeded shuffle in place of the secure one.

use nodealer_mpc::Seat;
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha20Rng;

use super::{Bot, BotKind, stay_in};
use crate::{
    Action, Betting, Card, Chips, Event, Game, HandSetup, MAX_STACK, Move, Options, PerSeat,
    RaiseRange, SeenAction, Turn, View,
    old::rules::{Reveal, Rules},
};

const BLINDS: [Chips; 2] = [1, 2];
const STACKS: PerSeat<Chips> = PerSeat { host: 200, guest: 200 };

fn rng(seed: u64) -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(seed)
}

fn cards(text: &str) -> Vec<Card> {
    text.split_whitespace().map(|card| card.parse().unwrap()).collect()
}

/// Raises by this share of the pot whenever it can, whatever it holds.
struct AlwaysRaise(Chips);

impl Bot for AlwaysRaise {
    fn decide(&mut self, view: &View, turn: &Turn) -> Action {
        let Some(legal) = turn.options.raise else { return stay_in(&turn.options) };
        let pot = turn.pot + turn.options.call.unwrap_or(0);
        let to = turn.bets[view.seat().peer()] + pot * self.0 / 100;
        Action::Raise { to: to.clamp(legal.min, legal.max) }
    }
}

/// `strong` as the host, against some guest. Any illegal action panics.
struct Table {
    game: Game,
    betting: Betting,
    bots: PerSeat<Box<dyn Bot>>,
    views: PerSeat<View>,
    shuffler: ChaCha20Rng,
    hands: u64,
}

impl Table {
    fn new(game: Game, betting: Betting, guest: Box<dyn Bot>) -> Table {
        let bots = PerSeat { host: BotKind::Strong.build(rng(1)), guest };
        let views = PerSeat::from_fn(|seat| View::new(seat, game));
        Table { game, betting, bots, views, shuffler: rng(2), hands: 0 }
    }

    fn tell(&mut self, event: &Event) {
        for seat in Seat::BOTH {
            self.views[seat].apply(event);
        }
    }

    /// Plays a hand, and returns the big blinds that `strong` won.
    fn play(&mut self, blinds: [Chips; 2], ante: Chips, stacks: PerSeat<Chips>) -> f64 {
        self.hands += 1;
        let (number, button) = (self.hands, Seat::BOTH[self.hands as usize % 2]);
        let setup = HandSetup::new(number, self.game, self.betting, button, blinds, ante, stacks);
        let mut rules = Rules::new(crate::old::terms(setup.unwrap()));
        let mut deck: Vec<Card> = (0..Card::COUNT).filter_map(Card::from_number).collect();
        deck.shuffle(&mut self.shuffler);
        for (position, &card) in deck[..self.game.cards()].iter().enumerate() {
            rules.learn(position, card);
        }
        self.tell(&Event::Hand { number, button, blinds, ante, stacks });
        loop {
            for reveal in rules.advance() {
                let cards = |positions: &[usize]| rules.cards(positions).unwrap();
                match reveal {
                    Reveal::Deal(seat, _) => {
                        self.views[seat].apply(&Event::Cards { cards: cards(rules.held(seat)) });
                    }
                    Reveal::Board(_) => self.tell(&Event::Board { cards: cards(rules.board()) }),
                    Reveal::Show(seat, held) => {
                        self.tell(&Event::Show { seat, cards: cards(&held) })
                    }
                }
            }
            let Some((seat, options)) = rules.decision() else {
                let won = rules.outcome().unwrap().stacks.host as f64 - stacks.host as f64;
                return won / blinds[1] as f64;
            };
            self.act(&mut rules, seat, options);
        }
    }

    fn act(&mut self, rules: &mut Rules, seat: Seat, options: Options) {
        let pot = rules.pot();
        let turn = Turn { pot: pot.total(), bets: pot.bets, stacks: pot.stacks, options };
        let view = &self.views[seat];
        let (chosen, action) = match self.bots[seat].decide(view, &turn) {
            Action::Fold => (Move::Fold, SeenAction::Fold),
            Action::Check => (Move::Check, SeenAction::Check),
            Action::Call => (Move::Call, SeenAction::Call),
            Action::Raise { to } => (Move::Raise { to }, SeenAction::Raise { to }),
            Action::Draw { discard } => {
                let place = |card| view.cards().iter().position(|held| held == card).unwrap();
                let places = discard.iter().fold(0u8, |places, card| places | 1 << place(card));
                let count = discard.len();
                assert_eq!(places.count_ones() as usize, count, "a card was discarded twice");
                (Move::Draw { places }, SeenAction::Draw { count, discard: Some(discard) })
            }
            Action::Muck => (Move::Muck, SeenAction::Muck),
            Action::Show => return rules.play(seat, Move::Show).unwrap(),
        };
        rules.play(seat, chosen).unwrap();
        let pot = rules.pot();
        for viewer in Seat::BOTH {
            let mut action = action.clone();
            if let SeenAction::Draw { discard, .. } = &mut action {
                discard.take_if(|_| viewer != seat);
            }
            let (bets, stacks) = (pot.bets, pot.stacks);
            self.views[viewer].apply(&Event::Action {
                seat,
                action,
                pot: pot.total(),
                bets,
                stacks,
            });
        }
    }

    /// Big blinds won per 100 hands, and the half-width of its 95% interval.
    fn win_rate(&mut self, hands: u32) -> (f64, f64) {
        let wins: Vec<f64> = (0..hands).map(|_| self.play(BLINDS, 0, STACKS)).collect();
        let count = f64::from(hands);
        let mean = wins.iter().sum::<f64>() / count;
        let variance = wins.iter().map(|won| (won - mean).powi(2)).sum::<f64>() / (count - 1.0);
        (100.0 * mean, 196.0 * (variance / count).sqrt())
    }
}

fn assert_beats(betting: Betting, hands: u32, opponent: impl Fn() -> Box<dyn Bot>) {
    for &game in Game::ALL {
        let (rate, margin) = Table::new(game, betting, opponent()).win_rate(hands);
        assert!(rate > margin, "{betting} {game}: {rate:.0} ± {margin:.0} big blinds per 100");
    }
}

#[test]
fn beats_call() {
    assert_beats(Betting::NoLimit, 200, || BotKind::Call.build(rng(3)));
}

#[test]
fn beats_random() {
    assert_beats(Betting::NoLimit, 900, || BotKind::Random.build(rng(3)));
}

#[test]
fn beats_a_player_who_always_raises() {
    assert_beats(Betting::NoLimit, 300, || Box::new(AlwaysRaise(100)));
}

#[test]
fn acts_legally_at_any_stakes() {
    let mut random = rng(4);
    for &game in Game::ALL {
        for &betting in Betting::ALL {
            let mut table = Table::new(game, betting, BotKind::Random.build(rng(5)));
            for _ in 0..60 {
                let mut chips = || {
                    let most = [3, 20, 500, MAX_STACK][random.random_range(0..4)];
                    random.random_range(1..=most)
                };
                let stacks = PerSeat { host: chips(), guest: chips() };
                let big = chips().min(chips()).min(chips());
                let ante = chips().min(big) - 1;
                let won = table.play([big / 2, big], ante, stacks);
                assert!(won >= -(stacks.host as f64) / big as f64);
            }
        }
    }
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
    opponent: Box<dyn Bot>,
    hands: u32,
    held: &str,
    bet: Chips,
    counted: fn(&Action) -> bool,
) -> usize {
    let mut table = Table::new(Game::Draw, Betting::NoLimit, opponent);
    for _ in 0..hands {
        table.play(BLINDS, 0, STACKS);
    }
    let view = &mut table.views.host;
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
    (0..100).filter(|_| counted(&table.bots.host.decide(view, &turn))).count()
}

#[test]
fn bluffs_sometimes_until_it_finds_that_the_opponent_never_folds() {
    let bluffs = |hands| {
        let bets = |action: &Action| matches!(action, Action::Raise { .. });
        last_round_answers(BotKind::Call.build(rng(3)), hands, "8c 6d 4h 3s 2c", 0, bets)
    };
    assert!((10..60).contains(&bluffs(0)));
    assert_eq!(bluffs(100), 0);
}

#[test]
fn respects_a_large_bet_until_it_finds_that_the_opponent_always_raises() {
    let folds = |hands| {
        let folds = |action: &Action| *action == Action::Fold;
        last_round_answers(Box::new(AlwaysRaise(100)), hands, "Qc Qd 7h 4s 2c", 8, folds)
    };
    assert!(folds(0) > 90);
    assert!(folds(60) < 10);
}

#[test]
fn sizes_a_value_bet_by_the_pot() {
    let half_to_whole_pot = |action: &Action| matches!(action, Action::Raise { to: 2..=4 });
    let opponent = BotKind::Call.build(rng(3));
    assert_eq!(last_round_answers(opponent, 0, "Ac Ad Ah Ks Kc", 0, half_to_whole_pot), 100);
}

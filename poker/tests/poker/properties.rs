//! What holds for every hand, at every size of table, however it is played.

use nodealer_poker::{
    Act, Action, Betting, Card, Chips, Decision, Game, HandEvent, HandResult, HandTerms, HandView,
    LiveHand, Move, Options, SeatId, SeatSet, Seats, Stakes,
};
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

const HANDS_PER_SIZE: u64 = 1_500;

fn random_terms(players: usize, rng: &mut ChaCha20Rng) -> HandTerms {
    let games = Game::ALL.iter().filter(|game| game.spec().max_players() >= players);
    let (big, ante) = (*[2, 3, 10].choose(rng).unwrap(), *[0, 0, 1, 4].choose(rng).unwrap());
    let (game, betting) = (*games.choose(rng).unwrap(), *Betting::ALL.choose(rng).unwrap());
    let seats: SeatSet = SeatSet::first(9).iter().sample(rng, players).into();
    let stacks = seats.map(|_| {
        let depth = *[2, 10, 100].choose(rng).unwrap();
        rng.random_range(1..=big * depth)
    });
    let stakes = Stakes::new(game, betting, [big / 2, big], ante);
    HandTerms::new(1, stakes, seats.iter().choose(rng).unwrap(), stacks).unwrap()
}

/// Every kind of move, each with whether `options` offers it.
fn candidates(options: Options, rng: &mut ChaCha20Rng) -> Vec<(Move, bool)> {
    let mut moves = vec![
        (Move::Fold, options.fold),
        (Move::Check, options.check),
        (Move::Call, options.call.is_some()),
        (Move::Draw { places: rng.random_range(0..32) }, options.draw),
        (Move::Show, options.show),
        (Move::Muck, options.muck),
    ];
    let raise = |to, is_offered| (Move::Raise { to }, is_offered);
    match options.raise {
        Some(range) => moves.extend([
            raise(range.min - 1, false),
            raise(range.min, true),
            raise(rng.random_range(range.min..=range.max), true),
            raise(range.max, true),
            raise(range.max + 1, false),
        ]),
        None => moves.push(raise(rng.random_range(0..100), false)),
    }
    moves
}

/// Tries each kind of move on a copy, and gives one of those that were offered.
fn checked_move(hand: &LiveHand, decision: Decision, rng: &mut ChaCha20Rng) -> Move {
    let Decision { seat, options, .. } = decision;
    let mut moves = candidates(options, rng);
    for &(chosen, is_offered) in &moves {
        assert_eq!(hand.clone().play(seat, chosen).is_ok(), is_offered, "{chosen:?}, {decision:?}");
    }
    moves.retain(|&(_, is_offered)| is_offered);
    let other = (hand.terms().seats() - seat).iter().choose(rng).unwrap();
    assert!(hand.clone().play(other, moves[0].0).is_err(), "{other} acted out of turn");
    match options.passive() {
        Action::Check if rng.random() => Move::Check,
        Action::Fold if rng.random() => Move::Call,
        _ => moves.choose(rng).expect("something is offered").0,
    }
}

/// Plays a hand at random. Gives its result, its last view, and the most that each had put in.
fn play(
    terms: HandTerms,
    puts_out: bool,
    rng: &mut ChaCha20Rng,
) -> (HandResult, HandView, Seats<Chips>) {
    let you = terms.seats().iter().choose(rng);
    let mut deck: Vec<Card> = (0..52).filter_map(Card::from_number).collect();
    deck.shuffle(rng);
    let (mut hand, mut view) = (LiveHand::start(terms, you), HandView::new(terms, you));
    let (total, mut put_in) = (terms.stacks().values().sum::<Chips>(), terms.seats().map(|_| 0));
    // Each step but a raise moves the hand on, and a raise takes at least a chip.
    for _ in 0..(total + 20) * 9 {
        while let Some(event) = hand.next_event() {
            view.apply(&event);
            let chips = view.chips();
            assert_eq!(chips.stacks.values().sum::<Chips>() + chips.pot, total, "{event:?}");
            let in_pots: Chips = view.pots().iter().map(|pot| pot.amount).sum();
            assert_eq!(in_pots + chips.bets.values().sum::<Chips>(), chips.pot, "{event:?}");
            if let HandEvent::End(result) = event {
                return (result, view, put_in);
            }
            put_in = put_in.map(|seat, &most| (terms.stacks()[seat] - view.stack(seat)).max(most));
            if let HandEvent::Acted { seat, act: Act::Draw { discard, .. }, .. } = event {
                assert!(discard.is_none() || Some(seat) == you);
            }
        }
        assert_eq!(view.contenders(), hand.contenders());
        if puts_out && rng.random_ratio(1, 12) {
            hand.put_out(hand.contenders().iter().choose(rng).unwrap().into());
        } else if let Some(decision) = hand.decision() {
            // A draw's first discard is the first news that the bets were collected.
            assert!(*view.chips() == decision.chips || decision.options.draw, "{decision:?}");
            hand.play(decision.seat, checked_move(&hand, decision, rng)).unwrap();
        } else {
            hand.due_for(you).into_iter().for_each(|position| hand.learn(position, deck[position]));
            hand.turn_up();
        }
    }
    panic!("the hand never ended: {terms:?}");
}

fn for_random_hands(puts_out: bool, mut check: impl FnMut(HandResult, HandView, Seats<Chips>)) {
    for players in 2..=9 {
        let rng = &mut ChaCha20Rng::seed_from_u64(players as u64);
        for _ in 0..HANDS_PER_SIZE {
            let (result, view, put_in) = play(random_terms(players, rng), puts_out, rng);
            check(result, view, put_in);
        }
    }
}

fn assert_fair(result: &HandResult, view: &HandView, put_in: &Seats<Chips>) {
    assert_eq!(result.net.values().sum::<i64>(), 0);
    assert_eq!(result.won.values().sum::<Chips>(), result.pot());
    let antes = view.terms().stacks().map(|_, &stack| stack.min(view.terms().stakes().ante));
    let bet = |seat: SeatId| put_in[seat] - antes[seat];
    for (seat, &net) in result.net.iter() {
        let others = (view.terms().seats() - seat).iter();
        let matched: Chips = others.map(|other| antes[other] + bet(other).min(bet(seat))).sum();
        assert!(net <= matched.cast_signed(), "{seat} won more than it matched: {view:?}");
        assert!(-net <= put_in[seat].cast_signed(), "{seat} lost more than it put in: {view:?}");
    }
}

#[test]
fn every_hand_ends_keeps_its_chips_and_pays_only_what_was_matched() {
    let (mut side_pots, mut splits) = (0, 0);
    for_random_hands(false, |result, view, put_in| {
        assert_fair(&result, &view, &put_in);
        assert!(view.contenders().includes(result.won.seats()));
        side_pots += u32::from(result.pots.len() > 1);
        splits += u32::from(result.pots.iter().any(|pot| pot.seats.len() > 1));
    });
    assert!(side_pots > 1_000 && splits > 100, "{side_pots} side pots, {splits} splits");
}

#[test]
fn the_same_holds_when_seats_are_put_out() {
    let mut kept = 0;
    for_random_hands(true, |result, view, mut put_in| {
        // A player who is left alone is taken to call.
        if let Some(last) = view.contenders().sole() {
            let most = put_in.values().copied().max().unwrap();
            put_in[last] = most.min(view.terms().stacks()[last]);
        }
        assert_fair(&result, &view, &put_in);
        assert!(view.contenders().includes(result.pots[0].seats));
        kept += u32::from(!view.contenders().includes(result.won.seats()));
    });
    assert!(kept > 0, "no seat that was put out kept a side pot");
}

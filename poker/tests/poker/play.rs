//! Honest play: scripted hands, and random bots over every variant.

use std::{collections::HashSet, mem};

use nodealer_circuit_gen::{Player, Shuffle};
use nodealer_mpc::Deal;
use nodealer_poker::{
    Action, Betting, BotKind, Card, Chips, Event, Game, HandSetup, IllegalAction, MAX_STACK,
    Message, Move, PerSeat, Seat, SeenAction, SetupError,
};
use rand::{RngExt, seq::SliceRandom};
use rand_chacha::ChaCha20Rng;

use crate::table::{Table, cards, deal, discard, rng, setup, stacked_numbers};

fn total(chips: PerSeat<Chips>) -> Chips {
    chips.host + chips.guest
}

/// Plays a hand between random bots, on random terms and with messages delayed at random. One
/// hand in a few is cut short by a player who leaves.
pub(crate) fn random_hand(
    game: Game,
    betting: Betting,
    deals: PerSeat<Deal>,
    random: &mut ChaCha20Rng,
) -> Table {
    let big = random.random_range(1..=10);
    let blinds = [random.random_range(0..big), big];
    let stacks = PerSeat::from_fn(|_| {
        let depth = [2, 10, 100, 100][random.random_range(0..4)];
        random.random_range(1..=big * depth)
    });
    let ante = [0, 0, 1, 4][random.random_range(0..4)];
    let button = Seat::BOTH[random.random_range(0..2)];
    let setup = HandSetup::new(1, game, betting, button, blinds, ante, stacks).unwrap();
    let mut table = Table::start(game, setup, deals);
    let mut bot = BotKind::Random.build(rng(random.random()));
    let leaves_at = random.random_range(0..200);
    for step in 0.. {
        let seat = Seat::BOTH[random.random_range(0..2)];
        if step == leaves_at {
            Seat::BOTH.into_iter().for_each(|hand| table.hands[hand].forfeit(seat));
        } else if let Some(turn) = table.hands[seat].turn() {
            let view = &table.views[seat];
            assert_eq!(turn.pot + total(turn.stacks), total(stacks));
            if !turn.options.draw {
                assert_eq!(
                    (view.pot(), view.bets(), view.stacks()),
                    (turn.pot, turn.bets, turn.stacks)
                );
            }
            assert!(!table.hands[seat].peer_is_deciding());
            assert_eq!(table.hands[seat.peer()].turn(), None);
            table.hands[seat].act(bot.decide(view, &turn)).unwrap();
        } else {
            table.deliver(seat);
        }
        table.drain();
        if let (Some(host), Some(guest)) = (table.hands.host.result(), table.hands.guest.result()) {
            assert_eq!([total(host), total(guest)], [total(stacks); 2]);
            assert!(host == guest || step == leaves_at);
            break;
        }
    }
    table
}

/// Checks that every card in `seat`'s events comes from a position that it had a right to see.
fn assert_sees_only_its_due(table: &Table, seat: Seat, game: Game, deck: &[Card]) {
    let view = &table.views[seat];
    let dealt_to = |seat: Seat| match game {
        Game::Holdem => deck[2 * seat.index()..][..2].to_vec(),
        Game::Omaha => deck[4 * seat.index()..][..4].to_vec(),
        Game::Draw => {
            let replacements = &deck[10 + 5 * seat.index()..][..view.drew(seat).unwrap_or(0)];
            [&deck[5 * seat.index()..][..5], replacements].concat()
        }
        other => panic!("{other} has no layout here"),
    };
    let all_dealt = |cards: &[Card], seat| cards.iter().all(|card| dealt_to(seat).contains(card));
    for event in &table.events[seat] {
        match event {
            Event::Cards { cards } => assert!(all_dealt(cards, seat)),
            Event::Board { cards } => {
                assert_eq!(*cards, deck[2 * game.spec().hole_cards()..][..cards.len()])
            }
            Event::Show { seat: shower, cards } => {
                let mut held = dealt_to(*shower);
                held.retain(|card| !table.views[*shower].discards().contains(card));
                assert_eq!(*cards, held);
            }
            Event::Action { seat: drawer, action: SeenAction::Draw { discard, .. }, .. } => {
                assert_eq!(discard.is_some(), *drawer == seat);
                assert!(all_dealt(discard.as_deref().unwrap_or_default(), seat));
            }
            _ => {}
        }
    }
}

/// The cards of 300 hands of `game`.
pub(crate) fn random_decks(game: Game, random: &mut ChaCha20Rng) -> Vec<Vec<u16>> {
    let shuffled = |_| {
        let mut deck: Vec<u16> = (0..Card::COUNT).collect();
        deck.shuffle(random);
        deck[..game.cards()].to_vec()
    };
    (0..300).map(shuffled).collect()
}

#[test]
fn random_play_conserves_chips_and_leaks_no_card() {
    let mut random = rng(1);
    let (mut kinds, mut draws) = (HashSet::new(), HashSet::new());
    for &game in Game::ALL {
        let decks = random_decks(game, &mut random);
        let hands = decks.iter().zip(stacked_numbers(6, &decks)).zip(Betting::ALL.iter().cycle());
        for ((deck, deals), &betting) in hands {
            let deck: Vec<_> = deck.iter().filter_map(|&card| Card::from_number(card)).collect();
            let table = random_hand(game, betting, deals, &mut random);
            for seat in Seat::BOTH {
                assert_sees_only_its_due(&table, seat, game, &deck);
                draws.extend(table.views[seat].drew(seat));
            }
            kinds.extend(table.events.host.iter().filter_map(|event| match event {
                Event::Action { action, .. } => Some(mem::discriminant(action)),
                _ => None,
            }));
        }
    }
    assert_eq!((kinds.len(), draws.len()), (6, 6), "the bot tries every action and size of draw");
}

#[test]
fn call_bots_are_dealt_the_cards_that_the_shuffle_picked() {
    for (game, hole, board) in [(Game::Draw, 5, 0..0), (Game::Holdem, 2, 4..9)] {
        let shuffle = Shuffle::cheapest(52, game.cards()).unwrap();
        let inputs = PerSeat {
            host: shuffle.sample_input(Player::Host, &mut rng(2)).to_vec(),
            guest: shuffle.sample_input(Player::Guest, &mut rng(3)).to_vec(),
        };
        let deck = shuffle.deal_in_clear(&inputs.host, &inputs.guest);
        let deck: Vec<_> = deck.into_iter().filter_map(Card::from_number).collect();
        let mut table =
            Table::start(game, setup(game), deal(shuffle.circuit(), &[inputs]).remove(0));
        let mut bot = BotKind::Call.build(rng(4));
        table.deliver_all();
        while let Some(seat) = table.actor() {
            assert!(table.hands[seat.peer()].peer_is_deciding());
            let action = bot.decide(&table.views[seat], &table.hands[seat].turn().unwrap());
            table.hands[seat].act(action).unwrap();
            table.drain();
            table.deliver_all();
        }
        for view in [&table.views.host, &table.views.guest] {
            assert_eq!(view.shown(Seat::Host), Some(&deck[..hole]));
            assert_eq!(view.shown(Seat::Guest), Some(&deck[hole..2 * hole]));
            assert_eq!(view.board(), &deck[board.clone()]);
        }
    }
}

#[test]
fn an_all_in_takes_one_opening_each_way() {
    let mut table = Table::scripted(Game::Holdem, &[Action::Raise { to: 100 }, Action::Call]);
    let sent = table.inboxes.host.make_contiguous();
    assert!(matches!(sent, [Message::Move(Move::Call), Message::Open(_)]));
    assert!(!table.hands.guest.peer_is_deciding());
    while table.deliver(Seat::Host) {}
    assert_eq!(table.inboxes.guest.len(), 1);
    table.deliver(Seat::Guest);
    assert_eq!(table.hands.guest.result(), Some(PerSeat { host: 0, guest: 200 }));
    assert_eq!(table.hands.host.result(), table.hands.guest.result());
}

#[test]
fn discards_travel_as_places_and_nothing_opens_until_both_have_drawn() {
    let mut table = Table::scripted(Game::Draw, &[Action::Call, Action::Check, discard("6s 3c")]);
    let sent = table.inboxes.host.make_contiguous();
    assert!(matches!(sent, [Message::Move(Move::Draw { places: 0b10100 })]));
    table.deliver_all();
    assert_eq!(table.views.guest.cards(), cards("8h 8d Jc"));
    assert_eq!(table.views.guest.discards(), cards("3c 6s"));
}

#[test]
fn a_refused_action_sends_nothing_and_keeps_the_turn() {
    let mut table = Table::scripted(Game::Draw, &[Action::Call, Action::Check]);
    table.deliver_all();
    assert_eq!(table.hands.host.act(discard("")), Err(IllegalAction::OutOfTurn));
    let guest = &mut table.hands.guest;
    let turn = guest.turn();
    let mut refusal = |action| guest.act(action).unwrap_err().to_string();
    assert_eq!(refusal(discard("8h Qs")), "you do not hold Qs");
    assert_eq!(refusal(discard("3c 6s 3c")), "you can discard 3c only once");
    assert_eq!(refusal(Action::Fold), "cannot fold now, only draw");
    assert!(guest.next_output().is_none());
    assert_eq!(guest.turn(), turn);
}

#[test]
fn an_expired_clock_folds_checks_stands_pat_or_shows() {
    use Action::{Call, Check, Fold, Show};
    let script = [Call, Check, discard(""), discard(""), Check, Check];
    for (played, expected) in [(0, Fold), (1, Check), (2, discard("")), (6, Show)] {
        let mut table = Table::scripted(Game::Draw, &script[..played]);
        table.deliver_all();
        assert_eq!(table.hands[table.actor().unwrap()].turn().unwrap().options.passive(), expected);
    }
}

#[test]
fn leaving_at_any_stage_ends_the_hand_once() {
    use Action::{Call, Check, Raise, Show};
    let script =
        [Raise { to: 6 }, Call, discard("3c"), discard(""), Check, Raise { to: 9 }, Call, Show];
    for (played, matched) in [1, 2, 6, 6, 6, 6, 6, 15].into_iter().enumerate() {
        let mut table = Table::scripted(Game::Draw, &script[..played]);
        table.deliver_all();
        table.hands.host.forfeit(Seat::Guest);
        table.hands.host.forfeit(Seat::Host);
        table.drain();
        let stacks = PerSeat { host: 100 + matched, guest: 100 - matched };
        let (winner, left) = (Some(Seat::Host), Some(Seat::Guest));
        let result = Event::Result { number: 1, stacks, pot: 2 * matched, winner, left };
        assert_eq!(table.events.host.last(), Some(&result));
        assert!(table.hands.host.turn().is_none() && !table.hands.host.peer_is_deciding());
    }
}

#[test]
fn unplayable_terms_are_refused() {
    let error = |blinds, ante, host, guest| {
        let stacks = PerSeat { host, guest };
        HandSetup::new(1, Game::Draw, Betting::NoLimit, Seat::Host, blinds, ante, stacks).err()
    };
    assert_eq!(error([2, 2], 0, 9, 9), Some(SetupError::BlindsOutOfOrder));
    assert_eq!(error([1, MAX_STACK + 1], 0, 9, 9), Some(SetupError::StakesTooHigh));
    assert_eq!(error([1, 2], MAX_STACK + 1, 9, 9), Some(SetupError::StakesTooHigh));
    assert_eq!(error([1, 2], 0, 9, 0), Some(SetupError::Broke(Seat::Guest)));
    assert_eq!(error([1, 2], 0, Chips::MAX, 9), Some(SetupError::TooManyChips));
    assert_eq!(error([1, 2], 0, 2 * MAX_STACK - 1, 1), None);
}

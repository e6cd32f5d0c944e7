//! A caller's mistakes are errors, and are not taken for cheating.

use crate::harness::{BLINDING, TAGS, Table, context, labels, small_stub};
use crate::{Error, Held, Mixer, Progress};

#[track_caller]
fn assert_misuse<T>(result: Result<T, Error>, error: Error) {
    assert_eq!(result.err(), Some(error));
    assert!(!error.is_cheating());
}

#[test]
fn a_deck_needs_players_and_different_cards_within_the_limits() {
    for players in [0, 17] {
        assert_misuse(Mixer::new(context(0, players), &[1]), Error::PlayerCount);
    }
    for cards in [vec![], vec![4, 2, 4], labels(1025)] {
        assert_misuse(Mixer::new(context(0, 2), &cards), Error::BadCards);
    }
}

#[test]
fn only_those_who_owe_a_message_can_give_one() {
    let (mut table, start) = small_stub(1);
    for (round, owing) in [&[0, 1][..], &[0], &[1], &[0, 1], &[0, 1]].into_iter().enumerate() {
        let mut mixer = table.advance(start.clone(), round);
        assert_eq!(mixer.owing(), owing);
        let message = table.message(&mixer, owing[0]);
        for player in [0, 1, 2, usize::MAX].into_iter().filter(|player| !owing.contains(player)) {
            assert_misuse(mixer.check(player, &message), Error::NotOwing);
            let made = mixer.message(player, &table.keys[0], None, &mut table.rng);
            assert_misuse(made, Error::NotOwing);
        }
    }
}

#[test]
fn a_round_closes_only_on_its_own_messages_in_order() {
    let mut table = Table::new(2, 2);
    let (mixer, other) = (table.mixer(&[1, 2]), table.mixer(&[1, 3]));
    let mut check = |mixer: &Mixer, player| mixer.check(player, &table.message(mixer, player));
    let checked = [check(&mixer, 0), check(&mixer, 1), check(&other, 1)].map(Result::unwrap);
    let pick = |indexes: &[usize]| indexes.iter().map(|&index| checked[index].clone()).collect();
    for wrong in [&[][..], &[0], &[1, 0], &[0, 0], &[0, 1, 1], &[0, 2]] {
        assert_misuse(mixer.clone().close_round(pick(wrong)), Error::WrongRound);
    }
    let Ok(Progress::Next(next)) = mixer.close_round(pick(&[0, 1])) else { panic!("no shuffle") };
    assert_misuse(next.close_round(pick(&[0])), Error::WrongRound);
}

#[test]
fn a_message_needs_its_players_keys() {
    let (mut table, start) = small_stub(3);
    for round in [1, BLINDING, TAGS] {
        let mut mixer = table.advance(start.clone(), round);
        let made = mixer.message(0, &table.keys[1], table.old_keys.first(), &mut table.rng);
        assert_misuse(made, Error::WrongKey);
    }
    let mut mixer = table.advance(start, TAGS);
    for old_key in [None, table.old_keys.last()] {
        assert_misuse(mixer.message(0, &table.keys[0], old_key, &mut table.rng), Error::WrongKey);
    }
    assert!(mixer.message(1, &table.keys[1], None, &mut table.rng).is_ok());
}

#[test]
fn a_deck_refuses_other_players_positions_and_keys() {
    let mut table = Table::new(2, 4);
    let deck = table.deck(&labels(2));
    let (key, rng) = (&table.keys[0], &mut table.rng);
    for (player, position, error) in
        [(2, 0, Error::NoSuchPlayer), (0, 2, Error::NoSuchPosition), (1, 0, Error::WrongKey)]
    {
        assert_misuse(deck.share(player, key, &[position], rng), error);
        assert_misuse(deck.peek(player, key, position), error);
    }
    assert_misuse(deck.check(2, &[0], &[0; 96]), Error::NoSuchPlayer);
    assert_misuse(deck.check(0, &[2], &[0; 96]), Error::NoSuchPosition);
    assert_misuse(deck.open(2), Error::NoSuchPosition);
}

#[test]
fn a_stub_refuses_held_cards_that_were_not_dealt_so() {
    let mut table = Table::new(2, 5);
    let mut old = table.deck(&labels(3));
    let card = table.deal(&mut old, 0, 0);
    table.deal(&mut old, 1, 1);
    let stub = |cards: &[u16], held: &[(usize, usize, usize)]| {
        let named = |&(player, old_player, position)| Held { player, old_player, position };
        Mixer::stub(context(6, 1), cards, &old, &held.iter().map(named).collect::<Vec<_>>())
    };
    for (held, error) in [
        (&[(1, 0, 0)][..], Error::NoSuchPlayer),
        (&[(0, 2, 0)], Error::NoSuchPlayer),
        (&[(0, 0, 3)], Error::NoSuchPosition),
        (&[(0, 0, 1)], Error::MissingShare),
        (&[(0, 0, 0), (0, 0, 0)], Error::BadHeld),
        (&[(0, 0, 0), (0, 1, 1)], Error::BadHeld),
    ] {
        assert_misuse(stub(&labels(3), held), error);
    }

    let mut rest = table.of(&[0], 6);
    let mixer = rest.advance(stub(&[card + 1], &[(0, 0, 0)]).unwrap(), 3);
    let checked = mixer.check(0, &rest.message(&mixer, 0)).unwrap();
    assert_misuse(mixer.close_round(vec![checked]), Error::HeldCardMissing);
}

//! Honest players get a whole deck, and a stub without the cards that are out.

use crate::harness::{Table, labels, sorted};
use crate::{Deck, Error, Held, MAX_CARDS, Progress};

#[test]
fn a_deck_opens_to_its_cards_in_another_order() {
    let mut table = Table::new(3, 1);
    let mut deck = table.deck(&labels(52));
    let cards = table.open_all(&mut deck);
    assert_ne!(cards, labels(52));
    assert_eq!(sorted(cards), labels(52));
}

#[test]
fn any_labels_and_one_to_sixteen_players_will_do() {
    for (players, cards) in [(1, &[9][..]), (2, &[0, 255, 256, u16::MAX]), (16, &[3, 4])] {
        let mut table = Table::new(players, 2);
        let mut deck = table.deck(cards);
        assert_eq!(sorted(table.open_all(&mut deck)), cards);
    }
}

#[test]
fn a_dealt_card_is_its_owners_until_it_is_shown() {
    let mut table = Table::new(3, 3);
    let mut deck = table.deck(&labels(5));
    let card = table.deal(&mut deck, 1, 4);
    assert_eq!(deck.open(4), Err(Error::MissingShare));
    assert_eq!(deck.peek(0, &table.keys[0], 4), Err(Error::MissingShare));

    let before = deck.clone();
    for _ in 0..2 {
        table.share(&mut deck, 1, &[4]);
        assert_eq!(deck.open(4), Ok(card));
        assert_eq!(deck.peek(1, &table.keys[1], 4), Ok(card));
    }
    assert_eq!(before.open(4), Err(Error::MissingShare));
}

#[test]
fn a_stub_deals_every_card_but_the_held_and_the_board() {
    for seed in 0..4 {
        let mut table = Table::new(4, seed);
        let mut old = table.deck(&labels(9));
        let held = [(2, 3, 0), (0, 1, 1), (2, 3, 5)].map(|(player, old_player, position)| Held {
            player,
            old_player,
            position,
        });
        let kept = held.map(|held| table.deal(&mut old, held.old_player, held.position));
        table.deal(&mut old, 0, 2);
        let board = table.deal(&mut old, 0, 3);

        // Player 0 vanishes, and player 2 stays without a card.
        let mut rest = table.of(&[1, 2, 3], 100 + seed);
        let mut cards = labels(9);
        cards.retain(|&card| card != board);
        let stub = rest.stub(&cards, &old, &held);
        let mut read = Deck::from_bytes(rest.context.clone(), &cards, &stub.to_bytes()).unwrap();
        cards.retain(|card| !kept.contains(card));
        assert_eq!(sorted(rest.open_all(&mut read)), cards);
    }
}

#[test]
fn a_stub_can_follow_a_stub() {
    let mut table = Table::new(3, 4);
    let first = table.deck(&labels(4));
    let mut two = table.of(&[0, 2], 5);
    let mut second = two.stub(&labels(4), &first, &[]);
    assert_eq!((second.len(), second.is_empty()), (4, false));

    let kept = two.deal(&mut second, 1, 3);
    let mut one = two.of(&[1], 6);
    let held = [Held { player: 0, old_player: 1, position: 3 }];
    assert!(one.stub(&[kept], &second, &held).is_empty());
    let mut third = one.stub(&labels(4), &second, &held);
    let dealt = [one.open_all(&mut third), vec![kept]].concat();
    assert_eq!(sorted(dealt), labels(4));
}

#[test]
fn the_largest_deck_opens_to_its_cards() {
    let (mut table, cards) = (Table::new(1, 7), labels(MAX_CARDS as u16));
    let mut deck = table.deck(&cards);
    assert_eq!(sorted(table.open_all(&mut deck)), cards);
}

#[test]
fn a_mixer_takes_its_own_shuffle_as_the_others_do_and_checks_every_other() {
    let mut table = Table::new(1, 8);
    let watcher = table.advance(table.mixer(&labels(3)), 1);
    let mut own = watcher.clone();
    let mut message = own.message(0, &table.keys[0], None, &mut table.rng).unwrap();
    let decks = [&own, &watcher].map(|mixer| {
        match mixer.clone().close_round(vec![mixer.check(0, &message).unwrap()]).unwrap() {
            Progress::Done(deck) => deck.to_bytes(),
            Progress::Next(_) => panic!("one player shuffles once"),
        }
    });
    assert_eq!(decks[0], decks[1]);

    message[..128].rotate_left(64);
    assert_eq!(own.check(0, &message).err(), Some(Error::BadShuffleProof));
}

//! The deck on its own, with other sizes than poker's.

use nodealer_poker::{Deck, DeckError, Game, Hand, HandError, PerSeat, Seat};

use crate::table::{setup, stacked, stacked_numbers};

/// Both halves of a deck of 300, whose cards take nine wires.
fn decks(cards: &[u16]) -> PerSeat<Deck> {
    let PerSeat { host, guest } = stacked_numbers(9, &[cards.to_vec()]).remove(0);
    let deck = |deal| Deck::new(deal, 300, cards.len()).unwrap();
    PerSeat { host: deck(host), guest: deck(guest) }
}

fn open(decks: &mut PerSeat<Deck>, positions: &[usize]) -> Result<Vec<u16>, DeckError> {
    Ok(decks.host.read(positions, &decks.guest.reveal(positions)?)?.to_vec())
}

#[test]
fn positions_open_in_the_order_asked() {
    let mut decks = decks(&[299, 0, 256, 77]);
    assert_eq!(open(&mut decks, &[2, 0]).unwrap(), [256, 299]);
    assert_eq!(open(&mut decks, &[1, 2]).unwrap(), [0, 256]);
    assert!(matches!(open(&mut decks, &[4]), Err(DeckError::NoSuchPosition(4))));
}

#[test]
fn a_card_outside_the_deck_is_refused() {
    assert!(matches!(open(&mut decks(&[1, 300]), &[1]), Err(DeckError::OutOfRange)));
}

#[test]
fn a_repeated_card_is_refused() {
    assert!(matches!(open(&mut decks(&[8, 8]), &[0, 1]), Err(DeckError::Repeated)));
    let mut decks = decks(&[8, 8]);
    open(&mut decks, &[1]).unwrap();
    assert!(matches!(open(&mut decks, &[0]), Err(DeckError::Repeated)));
}

#[test]
fn a_deal_for_another_game_is_refused() {
    let error = Hand::start(setup(Game::Draw), stacked(Game::Holdem).host).unwrap_err();
    assert!(matches!(error, HandError::Deck(DeckError::WrongShape { wires: 54, .. })));
}

#[test]
fn a_deal_must_have_the_shape_of_its_deck() {
    let fits = |width, size, cards| {
        let deal = stacked_numbers(width, &[vec![0; 2]]).remove(0).guest;
        match Deck::new(deal, size, cards) {
            Ok(deck) => deck.seat() == Seat::Guest,
            Err(DeckError::WrongShape { .. }) => false,
            Err(error) => panic!("{error}"),
        }
    };
    // The smallest deck, dealt whole, and the sizes at which a card takes another wire.
    assert!(fits(1, 2, 2) && fits(2, 3, 2) && fits(2, 4, 2) && fits(3, 5, 2));
    assert!(!fits(2, 5, 2) && !fits(3, 4, 2));
    assert!(!fits(1, 1, 1) && !fits(1, 0, 0));
    assert!(!fits(2, 2, 4), "more cards than the deck holds");
}

#[test]
fn a_position_past_the_end_is_not_read() {
    let mut decks = decks(&[1, 2]);
    let opening = decks.guest.reveal(&[1]).unwrap();
    assert!(matches!(decks.host.read(&[2], &opening), Err(DeckError::NoSuchPosition(2))));
}

#[test]
fn an_opening_of_another_position_is_refused_and_seals_the_deck() {
    let mut decks = decks(&[1, 2]);
    let opening = decks.guest.reveal(&[1]).unwrap();
    let errors = [decks.host.read(&[0], &opening).err(), decks.host.reveal(&[1]).err()];
    for error in errors {
        assert!(matches!(error, Some(DeckError::Opening(nodealer_mpc::Error::BadOpening))));
    }
}

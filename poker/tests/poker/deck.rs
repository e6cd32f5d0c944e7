//! The deck on its own, with other sizes than poker's.

use nodealer_poker::{Deck, DeckError, Game, Hand, HandError, PerSeat};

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

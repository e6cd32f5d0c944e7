//! What all the other seats together can open, with their keys and every message of the table.

use nodealer_mix::{Context, Deck, SecretKey};
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::SeedableRng;

use super::*;
use crate::ring::terms::whole_deck;

const HONEST: usize = 1;

/// The positions that open with the others' keys and the shares that the honest seat has sent.
fn open_to_the_others(table: &TestTable, positions: usize) -> Vec<(usize, Card)> {
    let hand = |index| table.participant(index).unwrap().hand.as_ref().unwrap();
    let Entry::Opening(opening) = &hand(0).log()[0] else {
        panic!("a log begins with its opening")
    };
    let keys: Vec<_> = (0..3).map(|index| key_of(index).public_key().to_bytes()).collect();
    let context =
        Context::new(table.participant(0).unwrap().table.id.0, opening.deck_name.0, &keys);
    let mut deck = Deck::from_bytes(context, &whole_deck(), &opening.deck.0).unwrap();
    let (all, rng) = ((0..52).collect::<Vec<_>>(), &mut ChaCha20Rng::seed_from_u64(0));
    for other in [0, 2] {
        let key = SecretKey::from_bytes(&hand(other).deck_keys()[0].1).unwrap();
        let shares = deck.share(other, &key, &all, rng).unwrap();
        deck.add(&deck.check(other, &all, &shares).unwrap());
    }
    // No message says which positions it is for, so try each that has its length.
    let guesses =
        [&[4, 5, 0, 1][..], &[2, 3], &[6, 7, 8], &[9], &[10], &[6, 7, 8, 9, 10], &[9, 10]];
    for entry in hand(0).log() {
        let Entry::Said(Signed { seat, body: Statement::Step(step), .. }) = entry else { continue };
        let (Step::Shares(shares) | Step::Decide { shares, .. }) = step else { continue };
        for message in shares.iter().filter(|_| *seat == seat_of(HONEST)) {
            let found = guesses.iter().find_map(|guess| deck.check(HONEST, guess, &message.0).ok());
            deck.add(&found.expect("the honest seat sent a share that no rule calls for"));
        }
    }
    let open = |position| Some((position, Card::from_number(deck.open(position).ok()?)?));
    (0..positions).filter_map(open).collect()
}

#[test]
fn all_the_others_together_open_neither_an_honest_seats_cards_nor_an_early_board() {
    let mut table = dealt(Game::Holdem, 3, 2);
    let open =
        |table: &TestTable| open_to_the_others(table, 52).iter().map(|it| it.0).collect::<Vec<_>>();
    assert_eq!(open(&table), [0, 1, 4, 5]);
    (0..2).for_each(|_| _ = table.stay_in());
    assert_eq!(open(&table), [0, 1, 4, 5], "the big blind has yet to act");
    table.stay_in();
    assert_eq!(open(&table), [0, 1, 4, 5, 6, 7, 8]);
    let flop: Vec<_> = open_to_the_others(&table, 9)[4..].iter().map(|it| it.1).collect();
    assert_eq!(flop, table.hand(HONEST).board());

    // A fold gives up the board, and still not the folder's cards.
    table.stay_in();
    table.act(Action::Raise { to: 2 });
    table.stay_in();
    table.act(Action::Fold);
    assert_eq!(open(&table), [0, 1, 4, 5, 6, 7, 8, 9, 10]);
}

#[test]
fn a_hands_key_leaves_the_save_when_the_next_hand_opens() {
    let mut table = dealt(Game::Holdem, 3, 3);
    let key = table.participant(HONEST).unwrap().hand.as_ref().unwrap().deck_keys()[0].1.clone();
    let is_saved = |table: &TestTable| {
        table.players[HONEST].disk.save.concat().windows(32).any(|it| it == *key)
    };
    assert!(is_saved(&table));
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    assert!(!is_saved(&table));
}

//! Honest messages, offered where they were not made. The keys and secrets are the same throughout,
//! so that only the hashes tell the places apart.

use super::key_of;
use crate::harness::{BLINDING, Seeded, TAGS, Table, labels, next};
use crate::hash::Sender;
use crate::mixer::Round;
use crate::{Context, Deck, Error, Held, Mixer};

const IDENTITIES: [[u8; 32]; 2] = [[1; 32], [2; 32]];

/// A context, then another table, another deck, another player and another order of players.
fn contexts() -> [Context; 5] {
    [
        Context::new([0; 32], [0; 32], &IDENTITIES),
        Context::new([9; 32], [0; 32], &IDENTITIES),
        Context::new([0; 32], [9; 32], &IDENTITIES),
        Context::new([0; 32], [0; 32], &[[1; 32], [9; 32]]),
        Context::new([0; 32], [0; 32], &[[2; 32], [1; 32]]),
    ]
}

/// Two players with one key, in a stub that holds nothing, after so many rounds.
fn twins(context: Context, rounds: usize) -> (Table, Mixer) {
    let mut table = Table::new(2, 1);
    table.keys[1] = key_of(*table.keys[0].secret);
    let old = table.deck(&labels(2));
    let mixer = table.advance(Mixer::stub(context, &labels(2), &old, &[]).unwrap(), rounds);
    (table, mixer)
}

const ROUNDS: [(usize, Error); 4] = [
    (0, Error::BadKeyProof),
    (1, Error::BadShuffleProof),
    (BLINDING, Error::BadBlindingProof),
    (TAGS, Error::BadTagProof),
];

#[test]
fn a_proof_replayed_from_another_table_deck_or_line_up_is_refused() {
    for (rounds, error) in ROUNDS {
        let [(mut table, mixer), others @ ..] = contexts().map(|context| twins(context, rounds));
        let message = table.message(&mixer, 0);
        assert!(mixer.check(0, &message).is_ok());
        for (_, other) in others {
            assert_eq!(other.check(0, &message).err(), Some(error));
        }
    }
}

#[test]
fn a_proof_replayed_from_another_seat_is_refused() {
    for (rounds, error) in ROUNDS {
        let (mut table, mixer) = twins(contexts()[0].clone(), rounds);
        let message = match &*mixer.round {
            Round::Shuffle(round) => {
                let sender = Sender { player: 1, ..mixer.sender(0).unwrap() };
                round.shuffle(sender).message(&mut table.rng)
            }
            _ => table.message(&mixer, 1),
        };
        assert_eq!(mixer.check(0, &message).err(), Some(error));
    }
}

#[test]
fn our_own_shuffle_sent_back_by_the_next_player_is_refused() {
    let mut table = Table::new(2, 3);
    let mut mixer = table.advance(table.mixer(&labels(2)), 1);
    let ours = mixer.message(0, &table.keys[0], None, &mut table.rng).unwrap();
    let checked = mixer.check(0, &ours).unwrap();
    let mixer = next(mixer.close_round(vec![checked]).unwrap());
    assert_eq!(mixer.check(1, &ours).err(), Some(Error::BadShuffleProof));
}

#[test]
fn a_key_serves_only_its_own_cards_and_held_cards() {
    let mut table = Table::new(1, 2);
    let (old, context) = (table.deck(&labels(2)), table.context.clone());
    let stub = |positions: &[usize]| {
        let held = positions.iter().map(|&position| Held { player: 0, old_player: 0, position });
        Mixer::stub(context.clone(), &labels(2), &old, &held.collect::<Vec<_>>()).unwrap()
    };
    let mixers = [table.mixer(&[0, 1]), table.mixer(&[0, 2]), stub(&[]), stub(&[0]), stub(&[1])];
    for (made_for, mixer) in mixers.iter().enumerate() {
        let message = table.message(mixer, 0);
        for (offered_to, other) in mixers.iter().enumerate() {
            let expected = (made_for != offered_to).then_some(Error::BadKeyProof);
            assert_eq!(other.check(0, &message).err(), expected);
        }
    }
}

#[test]
fn shares_replayed_from_another_table_deck_seat_or_position_are_refused() {
    let (mut table, mixer) = twins(contexts()[0].clone(), 0);
    let mut bytes = table.finish(mixer).to_bytes();
    // Both positions get the same pair, and so the same shares.
    bytes.copy_within(66..130, 130);
    let read = |context, bytes: &[u8]| Deck::from_bytes(context, &labels(2), bytes).unwrap();
    let [deck, others @ ..] = contexts().map(|context| read(context, &bytes));
    let message = deck.share(0, &table.keys[0], &[0], &mut Seeded::new(0)).unwrap();
    let shares = deck.check(0, &[0], &message).unwrap();

    assert_eq!(deck.check(1, &[0], &message).err(), Some(Error::BadShareProof));
    assert_eq!(deck.check(0, &[1], &message).err(), Some(Error::BadShareProof));
    bytes[130..].rotate_left(32);
    for mut other in others.into_iter().chain([read(contexts()[0].clone(), &bytes)]) {
        assert_eq!(other.check(0, &[0], &message).err(), Some(Error::BadShareProof));
        other.add(&shares);
        assert_eq!(other.peek(1, &table.keys[1], 0), Err(Error::MissingShare));
    }
}

//! Shares that would open a position to another card.

use curve25519_dalek::constants::RISTRETTO_BASEPOINT_POINT as G;
use curve25519_dalek::{RistrettoPoint, Scalar};

use super::{encode, key_of, prove_altered};
use crate::group::card;
use crate::harness::{Table, labels};
use crate::{Deck, Error, SecretKey};

const POSITIONS: [usize; 2] = [2, 0];

fn refusal(deck: &Deck, key: &SecretKey, alter: impl Fn(&mut [RistrettoPoint])) -> Option<Error> {
    let message = prove_altered(&deck.multiples(0, &POSITIONS).unwrap(), key, alter);
    deck.check(0, &POSITIONS, &message).err()
}

#[test]
fn a_false_share_is_refused() {
    let mut table = Table::new(2, 1);
    let (deck, key) = (table.deck(&labels(3)), &table.keys[0]);
    assert_eq!(refusal(&deck, key, |_| {}), None);
    for index in 0..POSITIONS.len() {
        let another_card = |shares: &mut [_]| shares[index] += card(0).point - card(1).point;
        assert_eq!(refusal(&deck, key, another_card), Some(Error::BadShareProof));
    }
}

#[test]
fn shares_under_another_key_are_refused() {
    let mut table = Table::new(2, 2);
    let deck = table.deck(&labels(3));
    let other = SecretKey { public: table.keys[0].public, ..key_of(Scalar::ONE) };
    assert_eq!(refusal(&deck, &other, |_| {}), Some(Error::BadShareProof));
}

#[test]
fn two_false_shares_that_cancel_are_refused() {
    let mut table = Table::new(2, 3);
    let (deck, key) = (table.deck(&labels(3)), &table.keys[0]);
    let multiples = deck.multiples(0, &POSITIONS).unwrap();
    let honest: Vec<_> = multiples.bases.iter().map(|base| base.point * *key.secret).collect();
    let z = multiples.weights(&multiples.statement(&key.public, &encode(&honest)));
    // These would pass under equal weights, and under weights that left out the shares.
    for [first, second] in [[G; 2], [z[1] * G, z[0] * G]] {
        let cancelling = |shares: &mut [_]| {
            shares[0] += first;
            shares[1] -= second;
        };
        assert_eq!(refusal(&deck, key, cancelling), Some(Error::BadShareProof));
    }
}

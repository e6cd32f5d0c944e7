//! Keys that would let their sender open the deck alone.

use curve25519_dalek::{RistrettoPoint, Scalar};

use super::{add_to_scalar, key_of};
use crate::harness::{Table, labels};
use crate::{Error, wire};

#[test]
fn a_key_chosen_to_cancel_the_others_is_refused() {
    let mut table = Table::new(3, 1);
    let mixer = table.mixer(&labels(2));
    let theirs: RistrettoPoint =
        table.keys[..2].iter().map(|key| wire::element(&key.public).unwrap().point).sum();
    // The sum of the keys would then be the one whose secret the cheater knows.
    let cheater = &mut table.keys[2];
    cheater.public = (RistrettoPoint::mul_base(&cheater.secret) - theirs).compress().to_bytes();
    assert_eq!(mixer.check(2, &table.message(&mixer, 2)).err(), Some(Error::BadKeyProof));
}

#[test]
fn a_key_with_a_false_challenge_or_response_is_refused() {
    let mut table = Table::new(1, 2);
    let mixer = table.mixer(&labels(2));
    for field in [1, 2] {
        let mut message = table.message(&mixer, 0);
        add_to_scalar(&mut message, field, Scalar::ONE);
        assert_eq!(mixer.check(0, &message).err(), Some(Error::BadKeyProof));
    }
}

#[test]
fn a_key_of_zero_is_refused_despite_its_proof() {
    let mut table = Table::new(2, 3);
    table.keys[1] = key_of(Scalar::ZERO);
    let mixer = table.mixer(&labels(2));
    assert_eq!(mixer.check(1, &table.message(&mixer, 1)).err(), Some(Error::IdentityKey));
}

#[test]
fn keys_that_sum_to_zero_make_no_deck() {
    let mut table = Table::new(2, 4);
    table.keys[1] = key_of(-*table.keys[0].secret);
    let mixer = table.mixer(&labels(2));
    let checked = [0, 1].map(|player| mixer.check(player, &table.message(&mixer, player)).unwrap());
    assert_eq!(mixer.close_round(checked.into()).err(), Some(Error::IdentityKey));
}

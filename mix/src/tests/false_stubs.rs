//! Blindings and tags that would strike the wrong cards out of a stub.

use curve25519_dalek::constants::RISTRETTO_BASEPOINT_POINT as G;
use curve25519_dalek::{RistrettoPoint, Scalar};

use super::{key_of, prove_altered};
use crate::harness::{BLINDING, TAGS, Table, small_stub};
use crate::mixer::Round;
use crate::{Error, Mixer, SecretKey};

fn stub_after(rounds: usize) -> (Table, Mixer) {
    let (mut table, mixer) = small_stub(1);
    let mixer = table.advance(mixer, rounds);
    (table, mixer)
}

fn blind(
    mixer: &Mixer,
    player: usize,
    t: Scalar,
    alter: impl Fn(&mut [RistrettoPoint]),
) -> Vec<u8> {
    let Round::Blinding(round) = &*mixer.round else { panic!("no blinding is due") };
    let (multiples, t) = (round.multiples(mixer.sender(player).unwrap()), key_of(t));
    [t.public.to_vec(), prove_altered(&multiples, &t, alter)].concat()
}

/// The holder's tags, in which the share numbered `false_share` is false. Three are of new cards.
fn tags(mixer: &Mixer, keys: [&SecretKey; 2], false_share: Option<usize>) -> Vec<u8> {
    let Round::Tags(round) = &*mixer.round else { panic!("no tags are due") };
    let sender = mixer.sender(0).unwrap();
    let alter = |first: usize| {
        move |shares: &mut [RistrettoPoint]| {
            let mut numbered = (first..).zip(shares);
            if let Some((_, share)) = numbered.find(|(index, _)| Some(*index) == false_share) {
                *share += G;
            }
        }
    };
    let of_new = prove_altered(&round.of_new(sender), keys[0], alter(0));
    [of_new, prove_altered(&round.of_held(sender).unwrap().1, keys[1], alter(3))].concat()
}

#[test]
fn a_false_blinding_is_refused() {
    let ((_, mixer), t) = (stub_after(BLINDING), Scalar::from(5_u8));
    assert!(mixer.check(1, &blind(&mixer, 1, t, |_| {})).is_ok());
    // Both halves of three new pairs and two held ones.
    for index in 0..10 {
        let message = blind(&mixer, 1, t, |blinded| blinded[index] += G);
        assert_eq!(mixer.check(1, &message).err(), Some(Error::BadBlindingProof));
    }
}

#[test]
fn held_cards_blinded_by_another_scalar_are_refused() {
    let (_, mixer) = stub_after(BLINDING);
    let double = |blinded: &mut [_]| blinded[6..].iter_mut().for_each(|point| *point += *point);
    let message = blind(&mixer, 0, Scalar::from(5_u8), double);
    assert_eq!(mixer.check(0, &message).err(), Some(Error::BadBlindingProof));
}

#[test]
fn a_blinding_of_zero_is_refused_despite_its_proof() {
    let (_, mixer) = stub_after(BLINDING);
    let message = blind(&mixer, 0, Scalar::ZERO, |_| {});
    assert_eq!(mixer.check(0, &message).err(), Some(Error::ZeroBlinding));
}

#[test]
fn blindings_that_sum_to_zero_make_no_stub() {
    let (_, mixer) = stub_after(BLINDING);
    let checked = [(0, Scalar::ONE), (1, -Scalar::ONE)]
        .map(|(player, t)| mixer.check(player, &blind(&mixer, player, t, |_| {})).unwrap());
    assert_eq!(mixer.close_round(checked.into()).err(), Some(Error::ZeroBlinding));
}

#[test]
fn a_false_tag_is_refused() {
    let (table, mixer) = stub_after(TAGS);
    let keys = [&table.keys[0], &table.old_keys[0]];
    assert!(mixer.check(0, &tags(&mixer, keys, None)).is_ok());
    for index in 0..5 {
        let message = tags(&mixer, keys, Some(index));
        assert_eq!(mixer.check(0, &message).err(), Some(Error::BadTagProof));
    }
}

#[test]
fn a_held_card_must_be_tagged_and_under_its_old_key() {
    let (mut table, mixer) = stub_after(TAGS);
    let message = tags(&mixer, [&table.keys[0]; 2], None);
    assert_eq!(mixer.check(0, &message).err(), Some(Error::BadTagProof));

    let without_held = &table.message(&mixer, 0)[..5 * 32];
    assert_eq!(mixer.check(0, without_held).err(), Some(Error::Malformed));
}

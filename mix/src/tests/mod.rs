//! Each cheat fails one check, and must get that check's error.

mod dealing;
mod encodings;
mod false_keys;
mod false_shares;
mod false_shuffles;
mod false_stubs;
mod misuse;
mod randomness;
mod replays;
mod secrecy;

use curve25519_dalek::{RistrettoPoint, Scalar};
use zeroize::Zeroizing;

use crate::group::Encoding;
use crate::harness::Seeded;
use crate::mixer::Round;
use crate::multiples::Multiples;
use crate::shuffle::Shuffle;
use crate::wire::{self, Writer};
use crate::{Mixer, SecretKey};

fn key_of(secret: Scalar) -> SecretKey {
    SecretKey::new(Zeroizing::new(secret))
}

/// The shuffle that `mixer` is waiting for.
fn shuffle_of(mixer: &Mixer) -> Shuffle<'_> {
    let Round::Shuffle(round) = &*mixer.round else { panic!("no shuffle is due") };
    round.shuffle(mixer.sender(round.turn).unwrap())
}

fn encode(points: &[RistrettoPoint]) -> Vec<Encoding> {
    points.iter().map(|point| point.compress().to_bytes()).collect()
}

/// Follows the prover's formulas, on multiples that `alter` has changed.
fn prove_altered(
    multiples: &Multiples,
    key: &SecretKey,
    alter: impl FnOnce(&mut [RistrettoPoint]),
) -> Vec<u8> {
    let mut points: Vec<_> = multiples.bases.iter().map(|base| base.point * *key.secret).collect();
    alter(&mut points);
    let mut message = Writer::default();
    multiples.prove(key, &encode(&points), &mut message, &mut Seeded::new(0));
    message.finish()
}

/// Adds to the scalar in one field of a message.
fn add_to_scalar(message: &mut [u8], field: usize, change: Scalar) {
    let bytes = &mut message.as_chunks_mut().0[field];
    *bytes = (wire::scalar(bytes).unwrap() + change).to_bytes();
}

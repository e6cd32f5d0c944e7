//! Shuffles that change the cards, and proofs that break one equation.

use curve25519_dalek::constants::RISTRETTO_BASEPOINT_POINT as G;
use curve25519_dalek::{RistrettoPoint, Scalar};

use super::{add_to_scalar, shuffle_of};
use crate::group::{CHAIN_START, card, generators};
use crate::harness::{Seeded, Table, labels};
use crate::hash::Label;
use crate::mixer::Round;
use crate::shuffle::{Shuffled, Witness};
use crate::{Error, Mixer, wire};

const N: usize = 3;

/// Where s₁, ŝ₁ and s′₁ lie in a message.
const S: usize = 5 * N + 5;
const S_HAT: usize = S + 4;
const S_PRIME: usize = S_HAT + N;

/// The first shuffle, of cards that lie face up, and the second.
fn both_turns() -> [Mixer; 2] {
    let mut table = Table::new(2, 1);
    let first = table.advance(table.mixer(&labels(N as u16)), 1);
    [first.clone(), table.advance(first, 1)]
}

/// Follows the prover's formulas, on a witness and a deck that have been changed.
fn cheat(mixer: &Mixer, witness: fn(&mut Witness), deck: impl Fn(&mut Shuffled)) -> Vec<u8> {
    let (shuffle, rng) = (shuffle_of(mixer), &mut Seeded::new(2));
    let mut secrets = Witness::random(N, rng);
    witness(&mut secrets);
    let mut shuffled = shuffle.apply(&secrets);
    deck(&mut shuffled);
    shuffle.prove(&shuffled, secrets, rng)
}

fn refusal(mixer: &Mixer, message: &[u8]) -> Option<Error> {
    mixer.check(mixer.owing()[0], message).err()
}

/// The equations that fail, each worked out alone: 1 to 5, and 6 onwards for the chain.
fn false_equations(mixer: &Mixer, message: &[u8]) -> Vec<usize> {
    let Round::Shuffle(round) = &*mixer.round else { panic!("no shuffle is due") };
    let (fields, before) = (message.as_chunks().0, &round.pile.pairs);
    let point = |field: usize| wire::element(&fields[field]).unwrap().point;
    let scalar = |field: usize| wire::scalar(&fields[field]).unwrap();
    let sum = |term: &dyn Fn(usize) -> RistrettoPoint| (0..N).map(term).sum::<RistrettoPoint>();
    let u = shuffle_of(mixer).hash(Label::ShuffleVector, &fields[..3 * N]).scalars(N);
    let k = shuffle_of(mixer).hash(Label::ShuffleChallenge, &fields[..S]).scalar();
    let (h, x) = (generators(N), round.pile.keys.iter().map(|key| key.point).sum());
    let (c, t) = (|i| point(2 * N + i), |j: usize| point(5 * N + j - 1));
    let (s, s_prime) = (|j: usize| scalar(S + j - 1), |i| scalar(S_PRIME + i));
    let chain = |i: usize| if i == 0 { *CHAIN_START } else { point(3 * N + i - 1) };
    let same_cards = |side: usize, key: RistrettoPoint| {
        t(4 + side) + k * sum(&|i| u[i] * before[i][side].point)
            == sum(&|i| s_prime(i) * point(2 * i + side)) - s(4) * key
    };
    let mut holds = vec![
        t(1) + k * sum(&|i| c(i) - h[i]) == s(1) * G,
        t(2) + k * (chain(N) - u.iter().product::<Scalar>() * *CHAIN_START) == s(2) * G,
        t(3) + k * sum(&|i| u[i] * c(i)) == s(3) * G + sum(&|i| s_prime(i) * h[i]),
        same_cards(0, G),
        same_cards(1, x),
    ];
    holds.extend((0..N).map(|i| {
        point(4 * N + i) + k * chain(i + 1) == scalar(S_HAT + i) * G + s_prime(i) * chain(i)
    }));
    (1..).zip(holds).filter(|(_, holds)| !holds).map(|(number, _)| number).collect()
}

#[test]
fn an_honest_shuffle_meets_every_equation() {
    for mixer in &both_turns() {
        let message = cheat(mixer, |_| {}, |_| {});
        assert_eq!(false_equations(mixer, &message), [0; 0]);
        assert_eq!(refusal(mixer, &message), None);
    }
}

#[test]
fn a_duplicated_card_is_refused() {
    for mixer in &both_turns() {
        let copied =
            cheat(mixer, |_| {}, |deck| deck.iter_mut().for_each(|side| side[1] = side[0]));
        let taken_twice = cheat(mixer, |witness| *witness.permutation.0 = vec![2, 0, 2], |_| {});
        for message in [copied, taken_twice] {
            assert_eq!(refusal(mixer, &message), Some(Error::BadShuffleProof));
        }
    }
}

#[test]
fn a_replaced_card_is_refused() {
    for mixer in &both_turns() {
        let message = cheat(mixer, |_| {}, |[a, b]| (a[2], b[2]) = (G - G, card(9).point));
        assert_eq!(refusal(mixer, &message), Some(Error::BadShuffleProof));
    }
}

#[test]
fn two_changed_cards_with_the_same_sum_are_refused() {
    for mixer in &both_turns() {
        let change = card(0).point - card(1).point;
        let message = cheat(mixer, |_| {}, |[_, b]| (b[0], b[1]) = (b[0] + change, b[1] - change));
        assert_eq!(refusal(mixer, &message), Some(Error::BadShuffleProof));
    }
}

#[test]
fn each_equation_of_a_shuffle_is_checked() {
    let [_, mixer] = &both_turns();
    let false_response = |field| {
        let mut message = cheat(mixer, |_| {}, |_| {});
        add_to_scalar(&mut message, field, Scalar::ONE);
        message
    };
    let messages = (S..S + 3)
        .map(false_response)
        .chain([0, 1].map(|side| cheat(mixer, |_| {}, |deck| deck[side][1] += G)))
        .chain((S_HAT..S_PRIME).map(false_response));
    for (equation, message) in (1..).zip(messages) {
        assert_eq!(false_equations(mixer, &message), [equation]);
        assert_eq!(refusal(mixer, &message), Some(Error::BadShuffleProof), "{equation}");
    }
}

#[test]
fn two_false_equations_that_cancel_are_refused() {
    let [_, mixer] = &both_turns();
    let honest = cheat(mixer, |_| {}, |_| {});
    let e = shuffle_of(mixer).hash(Label::ShuffleWeights, honest.as_chunks().0).weights(2);
    // These would pass under equal weights, and under weights that left out the responses.
    for [first, second] in [[Scalar::ONE; 2], [e[1], e[0]]] {
        let mut message = honest.clone();
        add_to_scalar(&mut message, S, first);
        add_to_scalar(&mut message, S + 1, -second);
        assert_eq!(refusal(mixer, &message), Some(Error::BadShuffleProof));
    }
}

#[test]
fn a_commitment_chosen_after_the_challenge_is_refused() {
    let [_, mixer] = &both_turns();
    // T₁ + G with s₁ + 1 meets the first equation under the old challenge, and likewise T̂₁.
    for (commitment, response) in [(5 * N, S), (4 * N, S_HAT)] {
        let mut message = cheat(mixer, |_| {}, |_| {});
        add_to_scalar(&mut message, response, Scalar::ONE);
        let field = &mut message.as_chunks_mut().0[commitment];
        *field = (wire::element(field).unwrap().point + G).compress().to_bytes();
        assert_eq!(refusal(mixer, &message), Some(Error::BadShuffleProof));
    }
}

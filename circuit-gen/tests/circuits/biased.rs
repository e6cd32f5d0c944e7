//! The biased shuffles do just what their definitions say.

use nodealer_circuit_gen::{Player, Shuffle, ShuffleKind};
use rand_chacha::{ChaCha20Rng, rand_core::SeedableRng};

use crate::reference::seed;

fn reference(shuffle: &Shuffle, host: &[bool], guest: &[bool]) -> Vec<u16> {
    let deck = shuffle.deck();
    let coins: Vec<bool> = host.iter().zip(guest).map(|(a, b)| a ^ b).collect();
    let (mut coins, mut host, mut guest) = (coins.iter(), host.iter(), guest.iter());
    let mut index = |bound| (seed(&mut host, bound) + seed(&mut guest, bound)) % bound;
    let mut order: Vec<u16> = (0..deck as u16).collect();
    if let Some(bits) = shuffle.key_bits() {
        let keys: Vec<usize> = (0..deck).map(|_| seed(&mut coins, 1 << bits)).collect();
        order.sort_by_key(|&card| keys[usize::from(card)]);
    }
    for step in 0..shuffle.cards() {
        match shuffle.kind() {
            ShuffleKind::XorMod => {
                order.swap(step, step + seed(&mut coins, 1 << shuffle.card_bits()) % (deck - step))
            }
            ShuffleKind::CoinSwap => (step..deck - 1)
                .rev()
                .filter(|_| *coins.next().unwrap())
                .for_each(|j| order.swap(j, j + 1)),
            ShuffleKind::Naive => order.swap(step, index(deck)),
            ShuffleKind::Sattolo if step + 1 < deck => {
                order.swap(step, step + 1 + index(deck - step - 1))
            }
            _ => {}
        }
    }
    order.truncate(shuffle.cards());
    order
}

#[test]
fn each_equals_its_plain_reference() {
    let mut rng = ChaCha20Rng::seed_from_u64(3);
    for &kind in ShuffleKind::ALL.iter().filter(|kind| !kind.is_exact() && !kind.needs_proof()) {
        assert!(!kind.is_exact() && kind.bias().is_some());
        assert_eq!(kind.to_string().parse(), Ok(kind));
        for (deck, cards) in [(1, 1), (2, 2), (3, 2), (7, 7), (16, 5), (23, 23), (52, 20), (52, 52)]
        {
            let shuffle = Shuffle::new(kind, deck, cards).unwrap();
            for _ in 0..10 {
                let [host, guest] = [Player::Host, Player::Guest]
                    .map(|player| shuffle.sample_input(player, &mut rng));
                assert_eq!(
                    shuffle.deal_in_clear(&host, &guest),
                    reference(&shuffle, &host, &guest),
                    "{kind} {deck}"
                );
            }
        }
    }
}

#[test]
fn safe_keys_are_the_narrowest_with_a_bias_under_the_bound() {
    for deck in [2, 3, 52, 416] {
        let tie = |bits: usize| (deck * (deck - 1) / 2) as f64 / 2_f64.powi(bits as i32);
        let (bits, bound) = (Shuffle::safe_key_bits(deck), 2_f64.powi(-40));
        assert!(tie(bits) < bound && tie(bits - 1) >= bound);
    }
    assert!(Shuffle::bitonic(52, 20, 0).is_err() && Shuffle::bitonic(52, 20, 129).is_err());
}

#[test]
fn the_split_accounts_for_every_and_gate() {
    for &kind in ShuffleKind::ALL {
        let shuffle = Shuffle::new(kind, 52, 9).unwrap();
        let split = shuffle.and_split();
        assert_eq!(
            split.combining + split.reducing + split.swapping,
            shuffle.circuit().stats().and
        );
        if kind == ShuffleKind::FisherYates {
            assert_eq!(split.combining, 9 * 6, "one AND gate for each bit of a seed");
        }
    }
}

//! The shuffle circuits against their references, and what they cost.

use nodealer_circuit_gen::ShuffleKind::{ConditionalSwap, FisherYates, StrikeOut, Waksman};
use nodealer_circuit_gen::{Circuit, Player, Shuffle, ShuffleError, ShuffleKind};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{bits, reference};

fn assert_matches_reference(shuffle: &Shuffle, host: &[bool], guest: &[bool]) {
    let (kind, deck, cards) = (shuffle.kind(), shuffle.deck(), shuffle.cards());
    let expected = reference::deal(kind, deck, cards, host, guest);
    assert_eq!(shuffle.deal_in_clear(host, guest), expected, "{kind} {cards}/{deck}");
}

fn and_gates(kind: ShuffleKind, deck: usize, cards: usize) -> usize {
    Shuffle::new(kind, deck, cards).unwrap().circuit().stats().and
}

/// Conditional swap and strike-out share a reference, so this shows that they deal alike.
#[test]
fn circuits_match_their_references_on_any_bits() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut sizes = vec![(1, 1), (2, 1), (2, 2), (3, 3), (32, 32), (33, 33), (64, 64), (1024, 3)];
    sizes.extend([9, 20, 30, 51, 52].map(|cards| (52, cards)));
    for deck in 4..=70 {
        sizes.push((deck, rng.random_range(1..=deck)));
    }
    for (deck, cards) in sizes {
        for &kind in ShuffleKind::EXACT {
            let shuffle = Shuffle::new(kind, deck, cards).unwrap();
            // Inputs that are mostly ones put the seeds out of range.
            for density in [0.1, 0.5, 0.9, 1.0].repeat(5) {
                let [host, guest]: [Vec<bool>; 2] = (shuffle.circuit().inputs())
                    .map(|length| (0..length).map(|_| rng.random_bool(density)).collect());
                assert_matches_reference(&shuffle, &host, &guest);
            }
            let [host, guest] =
                [Player::Host, Player::Guest].map(|player| shuffle.sample_input(player, &mut rng));
            assert_matches_reference(&shuffle, &host, &guest);
        }
    }
}

#[test]
fn an_index_is_the_full_sum_modulo_the_bound_for_all_seeds() {
    for deck in 1..=64 {
        let shuffle = Shuffle::new(StrikeOut, deck, 1).unwrap();
        let [width, _] = shuffle.circuit().inputs();
        for a in 0..1 << width {
            for b in 0..1 << width {
                let dealt = shuffle.deal_in_clear(&bits(a, width), &bits(b, width));
                assert_eq!(dealt, [((a + b) % deck) as u16], "{a} + {b} modulo {deck}");
            }
        }
    }
}

#[test]
fn fisher_yates_deals_a_worked_example() {
    let targets = [1, 51, 14, 20, 10, 37, 9, 33, 37];
    let seeds: Vec<bool> = (1..).zip(targets).flat_map(|(step, to)| bits(to - step, 6)).collect();
    let dealt = Shuffle::new(FisherYates, 52, 9).unwrap().deal_in_clear(&seeds, &[false; 54]);
    assert_eq!(dealt, [1, 51, 14, 20, 10, 37, 9, 33, 6].map(|card| card - 1));
}

#[test]
fn and_gate_counts_are_pinned() {
    let kinds = [FisherYates, ConditionalSwap, StrikeOut, Waksman];
    let counts = [9, 20, 30, 51].map(|cards| kinds.map(|kind| and_gates(kind, 52, cards)));
    let expected = [
        [1872, 1751, 477, 1634],
        [4596, 4328, 1971, 1844],
        [6493, 6160, 4049, 2054],
        [8300, 7966, 10015, 2324],
    ];
    assert_eq!(counts, expected);
    assert_eq!(Shuffle::new(Waksman, 52, 20).unwrap().circuit().inputs(), [249, 169]);
}

#[test]
fn cheapest_skips_no_better_shuffle() {
    let small = (1..=17).flat_map(|deck| (1..=deck).map(move |cards| (deck, cards)));
    for (deck, cards) in small.chain((1..=24).chain([52]).map(|cards| (52, cards))) {
        let fewest = ShuffleKind::EXACT.iter().map(|&kind| and_gates(kind, deck, cards)).min();
        let chosen = Shuffle::cheapest(deck, cards).unwrap();
        assert_eq!(Some(chosen.circuit().stats().and), fewest, "{cards}/{deck}");
    }
    assert_eq!(Shuffle::cheapest(52, 9).unwrap().kind(), StrikeOut);
    assert_eq!(Shuffle::cheapest(1024, 1024).unwrap().kind(), Waksman);
}

#[test]
fn impossible_and_huge_sizes_are_refused() {
    for &kind in ShuffleKind::EXACT {
        for deck in [0, 1025, usize::MAX] {
            assert_eq!(Shuffle::new(kind, deck, 1), Err(ShuffleError::DeckSize(deck)));
        }
        for cards in [0, 53, usize::MAX] {
            let refusal = ShuffleError::CardCount { deck: 52, cards };
            assert_eq!(Shuffle::new(kind, 52, cards), Err(refusal));
        }
    }
    for kind in [FisherYates, ConditionalSwap, StrikeOut] {
        assert_eq!(Shuffle::new(kind, 1024, 1024), Err(ShuffleError::TooLarge(kind)));
    }
}

#[test]
fn names_round_trip_and_a_wrong_one_lists_the_choices() {
    for &kind in ShuffleKind::EXACT {
        assert_eq!(kind.to_string().parse(), Ok(kind));
    }
    assert_eq!(
        "riffle".parse::<ShuffleKind>().unwrap_err().to_string(),
        "there is no shuffle named \"riffle\"; \
         choose one of fisher-yates, conditional-swap, strike-out, waksman, \
         xor-mod, coin-swap, naive, sattolo, bitonic, proved-deck"
    );
}

#[test]
fn a_proved_deck_has_one_network_and_says_that_it_needs_its_proof() {
    let kind = ShuffleKind::ProvedDeck;
    assert_eq!([9, 20, 52].map(|cards| and_gates(kind, 52, cards)), [804, 1014, 1494]);
    assert!(kind.needs_proof() && !kind.is_exact());
    let shuffle = Shuffle::new(kind, 52, 20).unwrap();
    let circuit = shuffle.circuit();
    let bare = Circuit::new(circuit.inputs(), circuit.gates().into(), circuit.outputs().into());
    assert_eq!((circuit.inputs(), circuit.proved_deck()), ([312, 169], Some(52)));
    assert_ne!(circuit.digest(), bare.unwrap().digest());
    for cards in 1..=52 {
        assert_eq!(Shuffle::cheapest(52, cards).unwrap().circuit().proved_deck(), None);
    }
}

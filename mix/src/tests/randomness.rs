//! Permutations are uniform, and nothing that must be fresh is used twice.

use std::collections::{BTreeMap, BTreeSet};

use super::prove_altered;
use crate::group::{CHAIN_START, card, generators};
use crate::harness::{BLINDING, Seeded, TAGS, Table, labels, small_stub, sorted};
use crate::permutation::Permutation;
use crate::wire;

/// Pearson's statistic, for `cells` equally likely outcomes.
fn chi_square<T: Ord>(outcomes: impl Iterator<Item = T>, cells: usize) -> f64 {
    let mut counts = BTreeMap::new();
    outcomes.for_each(|outcome| *counts.entry(outcome).or_insert(0.0) += 1.0);
    assert_eq!(counts.len(), cells);
    let expected = counts.values().sum::<f64>() / cells as f64;
    counts.values().map(|seen| (seen - expected).powi(2) / expected).sum()
}

#[test]
fn every_order_of_five_cards_is_equally_likely() {
    let rng = &mut Seeded::new(1);
    let orders = (0..60_000).map(|_| Permutation::random(5, rng).0.to_vec());
    // With 119 degrees of freedom, this is passed 999 times in 1,000.
    assert!(chi_square(orders, 120) < 172.4);
}

#[test]
fn every_card_of_a_full_deck_is_equally_likely_in_every_place() {
    let rng = &mut Seeded::new(2);
    let orders: Vec<_> = (0..3000).map(|_| Permutation::random(52, rng).0.to_vec()).collect();
    assert!(orders.iter().all(|order| sorted(order.clone()) == labels(52)));
    let cells = orders.iter().flat_map(|order| order.iter().enumerate());
    // Scaled so, it has 51² degrees of freedom: a mean of 2,601 and a deviation of 72.
    assert!(chi_square(cells, 52 * 52) * 51.0 / 52.0 < 2830.0);
}

#[test]
fn the_hashed_points_all_differ() {
    let cards = (0..300).chain([u16::MAX]).map(|label| card(label).point);
    let points: Vec<_> = generators(300).into_iter().chain(cards).chain([*CHAIN_START]).collect();
    let encodings: BTreeSet<_> = points.iter().map(|point| point.compress().to_bytes()).collect();
    assert_eq!(encodings.len(), points.len());
}

#[test]
fn two_shuffles_or_blindings_have_no_field_in_common() {
    let (mut table, start) = small_stub(3);
    for round in [1, BLINDING] {
        let mixer = table.advance(start.clone(), round);
        let both = [table.message(&mixer, 0), table.message(&mixer, 0)].concat();
        assert_eq!(BTreeSet::from_iter(both.chunks(32)).len(), both.len() / 32);
    }
    let mixer = table.advance(start, TAGS);
    assert_ne!(table.message(&mixer, 0), table.message(&mixer, 0));
}

#[test]
fn a_generator_that_repeats_does_not_give_a_key_away() {
    let mut table = Table::new(1, 4);
    let (deck, key) = (table.deck(&labels(2)), &table.keys[0]);
    let [first, second] = [0, 1].map(|position| {
        let message = prove_altered(&deck.multiples(0, &[position]).unwrap(), key, |_| {});
        wire::scalars(&message.as_chunks().0[1..]).unwrap()
    });
    assert_ne!((first[1] - second[1]) * (first[0] - second[0]).invert(), *key.secret);
}

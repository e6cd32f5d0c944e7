//! The builder keeps a circuit's function while it removes gates.

use nodealer_circuit_gen::{Bit, Builder, Gate, Player};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::bits;

#[test]
fn random_circuits_keep_their_truth_tables() {
    // Six inputs have 64 settings, so one word is a whole truth table.
    let tables: Vec<u64> =
        (0..6).map(|input| (0..64).map(|row| (row >> input & 1) << row).sum()).collect();
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..2000 {
        let split = rng.random_range(0..=6);
        let mut builder = Builder::new([split, 6 - split]);
        let inputs = [builder.inputs(Player::Host), builder.inputs(Player::Guest)].concat();
        let mut values = vec![(Bit::ZERO, 0), (Bit::ONE, u64::MAX)];
        values.extend(inputs.into_iter().zip(tables.iter().copied()));
        for _ in 0..rng.random_range(0..150) {
            let [(a, x), (b, y), (c, z)] =
                std::array::from_fn(|_| values[rng.random_range(0..values.len())]);
            values.push(match rng.random_range(0..5) {
                0 => (builder.and(a, b), x & y),
                1 => (builder.or(a, b), x | y),
                2 => (builder.xor(a, b), x ^ y),
                3 => (!a, !x),
                _ => (builder.select(a, b, c), x & y | !x & z),
            });
        }
        values.retain(|_| rng.random_bool(0.3));
        let (outputs, expected): (Vec<Bit>, Vec<u64>) = values.into_iter().unzip();
        let circuit = builder.finish(&outputs).unwrap();
        assert_eq!(circuit.evaluate_many(&tables[..split], &tables[split..]), expected);
    }
}

#[test]
fn redundant_gates_are_never_made() {
    let mut builder = Builder::new([3, 0]);
    let [a, b, c] = builder.inputs(Player::Host).try_into().unwrap();
    assert_eq!(builder.and(a, Bit::ONE), a);
    assert_eq!(builder.and(a, !a), Bit::ZERO);
    assert_eq!(builder.and(a, b), builder.and(b, a));
    let (ab, bc) = (builder.xor(a, !b), builder.xor(b, c));
    assert_eq!(builder.xor(ab, bc), !builder.xor(c, a));

    let products = [(a, b), (!a, b), (a, !b), (!a, !b)].map(|(x, y)| builder.and(x, y));
    assert_eq!(builder.finish(&products).unwrap().stats().and, 1);
}

#[test]
fn dead_gates_are_dropped() {
    let mut builder = Builder::new([2, 0]);
    let [a, b] = builder.inputs(Player::Host).try_into().unwrap();
    builder.and(a, b);
    let sum = builder.xor(a, b);
    assert_eq!(builder.finish(&[sum]).unwrap().gates(), [Gate::Xor(0, 1)]);
}

#[test]
fn less_than_compares_numbers_of_different_widths() {
    for [left, right] in [[3, 5], [4, 4], [5, 0]] {
        let mut builder = Builder::new([left, right]);
        let less = builder.less_than(&builder.inputs(Player::Host), &builder.inputs(Player::Guest));
        let circuit = builder.finish(&[less]).unwrap();
        for a in 0..1 << left {
            for b in 0..1 << right {
                assert_eq!(circuit.evaluate(&bits(a, left), &bits(b, right)), [a < b]);
            }
        }
    }
}

//! Validation, evaluation, counts and digests of hand-written circuits.

use std::collections::HashSet;

use nodealer_circuit_gen::Gate::{And, Const, Not, Xor};
use nodealer_circuit_gen::{Circuit, MalformedCircuit};

fn example() -> Circuit {
    let gates = vec![And(0, 1), Not(2), And(3, 0), Xor(4, 1), Const(true), And(0, 0)];
    Circuit::new([1, 1], gates, vec![5, 3, 6, 0]).unwrap()
}

#[test]
fn evaluates_every_kind_of_gate() {
    for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
        assert_eq!(example().evaluate(&[a], &[b]), [a | b, !(a & b), true, a]);
    }
}

#[test]
#[should_panic(expected = "wrong number of input bits")]
fn evaluation_refuses_inputs_split_in_the_wrong_place() {
    example().evaluate(&[true, true], &[]);
}

#[test]
fn counts_gates_and_depth() {
    let stats = example().stats();
    assert_eq!((stats.and, stats.xor, stats.not, stats.and_depth), (3, 1, 1, 2));
}

#[test]
fn malformed_circuits_are_refused() {
    let undefined = Err(MalformedCircuit::UndefinedWire(2));
    assert_eq!(Circuit::new([1, 1], vec![And(0, 2)], vec![]), undefined);
    assert_eq!(Circuit::new([1, 1], vec![], vec![2]), undefined);
    assert_eq!(Circuit::new([usize::MAX, 1], vec![], vec![]), Err(MalformedCircuit::TooLarge));
}

#[test]
fn the_digest_covers_every_part_of_a_circuit() {
    let mut digests = HashSet::new();
    for inputs in [[1, 1], [2, 0], [0, 2]] {
        for gate in [And(0, 1), And(1, 0), Xor(0, 1), Not(0), Not(1), Const(false), Const(true)] {
            for outputs in [vec![], vec![2], vec![0], vec![2, 0]] {
                assert!(
                    digests.insert(Circuit::new(inputs, vec![gate], outputs).unwrap().digest())
                );
            }
        }
    }
}

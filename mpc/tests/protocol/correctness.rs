//! The protocol computes what the circuit computes in the clear.

use nodealer_circuit_gen::{Circuit, Gate, Shuffle, ShuffleKind};
use nodealer_mpc::{Deal, Opening, Program, Seat, Session, memory};
use rand::RngExt;

use crate::support::{HONEST, Players, random_circuit, rng, small_circuit};

#[test]
fn random_circuits_in_batches_of_any_size_on_one_session() {
    let mut players = Players::new(1, &small_circuit());
    for seed in 0..150 {
        let inputs = [players.rng.random_range(1..20), players.rng.random_range(0..20)];
        let circuit = random_circuit(seed, inputs, players.rng.random_range(0..600));
        // With few outputs most wires die early, and their slots are reused.
        let outputs = circuit.outputs().iter().rev().step_by(1 + seed as usize % 3 * 9);
        let gates = circuit.gates().to_vec();
        players.circuit = Circuit::new(inputs, gates, outputs.copied().collect()).unwrap();
        players.assert_runs_correctly(1 + seed as usize % 5);
    }
}

#[test]
fn degenerate_circuits() {
    use Gate::{And, Const, Not, Xor};
    let constants = vec![Const(false), Const(true), And(0, 2), And(3, 1), And(3, 3), Not(3)];
    let cases = [
        ([0, 0], vec![], vec![]),
        ([0, 0], vec![Const(true), Const(false), And(0, 0), And(0, 1)], vec![0, 1, 2, 3]),
        ([1, 1], vec![], vec![1, 0, 1]),
        ([1, 1], vec![Xor(0, 1), Not(2)], vec![2, 3]),
        ([2, 0], vec![And(0, 1)], vec![2]),
        ([0, 2], vec![And(0, 1)], vec![2]),
        ([1, 1], vec![And(0, 0), And(1, 1), Xor(2, 2), And(4, 4)], vec![2, 3, 4, 5]),
        ([1, 1], vec![Not(0), And(0, 2), And(0, 1), And(0, 1)], vec![3, 5]),
        ([1, 1], constants, (2..8).collect()),
    ];
    let mut players = Players::new(2, &small_circuit());
    for (inputs, gates, outputs) in cases {
        players.circuit = Circuit::new(inputs, gates, outputs).unwrap();
        players.assert_runs_correctly(1);
        players.assert_runs_correctly(24);
    }
}

#[test]
fn every_exact_shuffle() {
    use ShuffleKind::{ConditionalSwap, FisherYates, StrikeOut, Waksman};
    let mut players = Players::new(3, &small_circuit());
    for kind in [FisherYates, ConditionalSwap, StrikeOut, Waksman] {
        players.circuit = Shuffle::new(kind, 52, 20).unwrap().circuit().clone();
        players.assert_runs_correctly(Program::new(&players.circuit).batch_size());
    }
}

#[test]
fn a_batch_large_enough_for_buckets_of_three() {
    let gates = (0..140_000).map(|i| Gate::And(i % 997, 1000 + i % 991)).collect();
    let circuit = Circuit::new([1000, 1000], gates, (0..142_000).step_by(7).collect()).unwrap();
    Players::new(4, &circuit).assert_runs_correctly(2);
}

#[test]
fn deals_are_numbered_across_batches() {
    let mut players = Players::new(5, &small_circuit());
    for numbers in [0..3, 3..4, 4..6] {
        let (_, outcome) = players.run(numbers.clone().count(), HONEST);
        for (seat, deals) in Seat::BOTH.into_iter().zip(outcome.map(Result::unwrap)) {
            assert!(deals.iter().map(Deal::number).eq(numbers.clone()));
            assert!(deals.iter().all(|deal| deal.seat() == seat && deal.outputs() == 11));
        }
    }
}

/// Fails to compile, should a future or a deal stop being able to cross threads.
#[test]
fn a_session_runs_on_other_threads() {
    fn spawn<T: Send + 'static>(
        task: impl Future<Output = T> + Send + 'static,
    ) -> impl FnOnce() -> T {
        let thread = std::thread::spawn(|| futures_lite::future::block_on(task));
        || thread.join().unwrap()
    }
    let (a, b) = memory::pair();
    let [host, guest] = [(a, Seat::Host), (b, Seat::Guest)].map(|(mut link, seat)| {
        spawn(async move {
            let program =
                Program::new(&Circuit::new([1, 1], vec![Gate::And(0, 1)], vec![2]).unwrap());
            let rng = &mut rng(seat.index() as u64);
            let mut session = Session::setup(&mut link, seat, [0; 32], rng).await.unwrap();
            session.run(&mut link, &program, &[[true]], rng).await.unwrap().remove(0)
        })
    });
    let opening: Opening = host().reveal(&[0]).unwrap();
    assert_eq!(*guest().read(&[0], &opening).unwrap(), [true]);
}

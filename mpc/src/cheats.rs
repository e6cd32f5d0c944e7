//! Opponents who cheat in one step and stay consistent afterwards, which no changed message can do.

use nodealer_circuit_gen::{Circuit, Gate};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::block::Block;
use crate::extension::{self, AwaitingCorrections};
use crate::hash::ConnectionId;
use crate::secret::Delta;
use crate::setup::AwaitingBaseOt;
use crate::{Error, Program, Seat, Session, memory};

fn program(gate: Gate) -> Program {
    Program::new(&Circuit::new([2, 2], vec![gate], vec![4]).unwrap())
}

/// The cheater's session, under a Δ that it may change, and the honest player's.
fn set_up(cheater: Seat, choose: impl Fn(Block) -> Block) -> [Session; 2] {
    let (id, rng) = (ConnectionId([0; 32]), &mut ChaCha8Rng::seed_from_u64(1));
    let chosen = Delta(choose(Delta::random(cheater, rng).0));
    let (a, from_a) = AwaitingBaseOt::new(id, cheater, chosen, rng);
    let (b, from_b) =
        AwaitingBaseOt::new(id, cheater.peer(), Delta::random(cheater.peer(), rng), rng);
    let (a, trees_a) = a.grow_trees(&from_b, rng).unwrap();
    let (b, trees_b) = b.grow_trees(&from_a, rng).unwrap();
    [a.finish(&trees_b), b.finish(&trees_a)].map(|keys| Session::new(keys.unwrap()))
}

/// The error of each player, when each runs its own program.
fn run([a, b]: [Session; 2], programs: [Program; 2]) -> [Option<Error>; 2] {
    let play = async |mut session: Session, mut link, program: &Program, seed| {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        session.run(&mut link, program, &[[true, false]; 64], rng).await.err()
    };
    let links = memory::pair();
    memory::run_both(play(a, links.0, &programs[0], 2), play(b, links.1, &programs[1], 3)).into()
}

#[test]
fn a_delta_with_the_wrong_low_bit_fails_the_triple_check() {
    for cheater in Seat::BOTH {
        let sessions = set_up(cheater, |delta| delta ^ Block::new(1, 0));
        let [_, honest] = run(sessions, [Gate::And(0, 2); 2].map(program));
        assert_eq!(honest, Some(Error::BadTriples));
    }
}

#[test]
fn another_circuit_of_the_same_size_fails_before_garbling() {
    for cheater in Seat::BOTH {
        let programs = [Gate::And(0, 2), Gate::And(1, 3)].map(program);
        let [_, honest] = run(set_up(cheater, |delta| delta), programs);
        assert_eq!(honest, Some(Error::BadMaskOpening));
    }
}

#[test]
fn other_bits_in_some_columns_fail_the_ot_check_despite_a_matching_challenge() {
    let (program, inputs) = (program(Gate::And(0, 2)), [[true; 2]]);
    for cheater in Seat::BOTH {
        let [mut liar, mut honest] =
            set_up(cheater, |delta| delta).map(|session| session.live.unwrap());
        let mut batch = liar.next_batch(&program, &inputs).unwrap();
        let (bits, mut message) = extension::expand_as_bit_holder(&mut batch);
        // Flipping the first row for every digit but the first passes only if they are all zero.
        message.iter_mut().step_by(bits.len() * Block::BYTES).for_each(|byte| *byte ^= 1);
        extension::prove_and_transpose(&mut batch, &bits, &mut message);

        let (state, _) = AwaitingCorrections::new(honest.next_batch(&program, &inputs).unwrap());
        assert_eq!(state.check(&message).err(), Some(Error::InconsistentBits));
    }
}

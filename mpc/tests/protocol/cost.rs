//! Exact flights and bytes, and that no two runs send the same.

use std::collections::HashSet;

use nodealer_circuit_gen::{Circuit, Gate};
use nodealer_mpc::Program;

use crate::support::{Players, Tap, record, set_up};

/// A circuit with the inputs of the five-card draw shuffle, and any number of AND gates.
fn circuit(and_gates: usize) -> Circuit {
    Circuit::new([249, 169], vec![Gate::And(0, 249); and_gates], vec![]).unwrap()
}

fn lengths(run: impl FnOnce(Tap<'_>)) -> [Vec<usize>; 2] {
    record(run).map(|sent| sent.iter().map(Vec::len).collect())
}

#[test]
fn setup_takes_two_flights() {
    assert_eq!(lengths(|tap| drop(set_up(1, tap))), [[8224, 6144]; 2]);
}

/// Six flights go both ways, then one from the host, one from the guest and one from the host.
#[test]
fn a_batch_takes_nine_flights() {
    let mut players = Players::new(1, &circuit(1994));
    let [host, guest] = lengths(|tap| drop(players.run(1, tap)));
    assert_eq!(host, [127_552, 159_520, 1247, 32, 64, 1559, 70_746, 32]);
    assert_eq!(guest, [127_552, 159_520, 1247, 32, 64, 1549, 282]);

    let [host, guest] = lengths(|tap| drop(players.run(2, tap)));
    assert_eq!(host, [205_424, 255_232, 1994, 32, 64, 2587, 141_491, 32]);
    assert_eq!(guest, [205_424, 255_232, 1994, 32, 64, 2567, 531]);
}

#[test]
fn a_match_batches_just_enough_for_buckets_of_four() {
    let sizes =
        [0, 1, 599, 1521, 1522, 1994, 3043, 3044].map(|n| Program::new(&circuit(n)).batch_size());
    assert_eq!(sizes, [16, 16, 6, 3, 2, 2, 2, 1]);
}

#[test]
fn the_backlog_covers_any_two_flights_running_in_any_smaller_batch() {
    let wide = Circuit::new([9000, 1], vec![], vec![]).unwrap();
    let mut players = Players::new(1, &wide);
    for circuit in [wide, circuit(0), circuit(500)] {
        let program = Program::new(&circuit);
        players.circuit = circuit;
        let mut most = 8224 + 6144;
        for deals in 1..8 {
            for sent in lengths(|tap| drop(players.run(deals, tap))) {
                most = sent.windows(2).map(|pair| pair[0] + pair[1]).fold(most, usize::max);
            }
            assert_eq!(program.largest_message(deals), most);
        }
    }
}

/// A repeated counter, tweak or label would show as a repeated block.
#[test]
fn no_block_is_ever_sent_twice() {
    let mut players = Players::new(1, &circuit(1000));
    let mut seen = HashSet::new();
    for _ in 0..3 {
        for sent in record(|tap| drop(players.run(2, tap))) {
            // Flight 5 holds the digest that both players must send alike.
            for (_, message) in sent.iter().enumerate().filter(|&(index, _)| index != 4) {
                assert!(message.as_chunks::<16>().0.iter().all(|&block| seen.insert(block)));
            }
        }
    }
}

/// Two builds can play each other only if they derive every byte alike.
#[test]
fn the_messages_of_a_seeded_run_do_not_change() {
    let digest = |sent: [Vec<Vec<u8>>; 2]| blake3::hash(&sent.concat().concat()).to_hex();
    assert_eq!(digest(record(|tap| drop(set_up(1, tap))))[..16], *"46bf30276752fc31");
    let mut players = Players::new(1, &circuit(300));
    players.deal();
    assert_eq!(digest(record(|tap| drop(players.run(2, tap))))[..16], *"506e28bfde4ee380");
}

//! Exact flights and bytes, and that no two runs send the same.

use std::collections::HashSet;

use nodealer_circuit_gen::{Circuit, Gate, Player, ShuffleKind};
use nodealer_mpc::memory::{self, MemoryLink};
use nodealer_mpc::{Link, LinkError, Program, Seat, Session, lightest_shuffle};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::support::{Players, Tap, record, set_up};

/// A circuit with the inputs of the five-card draw shuffle, and any number of AND gates.
fn circuit(and_gates: usize) -> Circuit {
    Circuit::new([249, 169], vec![Gate::And(0, 249); and_gates], vec![]).unwrap()
}

fn lengths(run: impl FnOnce(Tap<'_>)) -> [Vec<usize>; 2] {
    record(run).map(|sent| sent.iter().map(Vec::len).collect())
}

/// Notes the length of each message that it sends.
struct Counted(MemoryLink, Vec<usize>);

impl Link for Counted {
    async fn send(&mut self, message: Vec<u8>) -> Result<(), LinkError> {
        self.1.push(message.len());
        self.0.send(message).await
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        self.0.receive(limit).await
    }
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
fn a_draw_deal_proves_its_deck_in_the_same_nine_flights() {
    let (shuffle, rng) = (lightest_shuffle(52, 20).unwrap(), &mut ChaCha8Rng::seed_from_u64(1));
    let program = Program::new(shuffle.circuit());
    assert_eq!((shuffle.kind(), program.batch_size()), (ShuffleKind::ProvedDeck, 4));
    let play = async |link, seat, player, rng: &mut ChaCha8Rng| {
        let mut link = Counted(link, Vec::new());
        let inputs = [(); 4].map(|()| shuffle.sample_input(player, rng));
        let mut session = Session::start(&mut link, seat, [0; 32], rng).await.unwrap();
        session.run(&mut link, &program, &inputs, rng).await.unwrap();
        link.1.split_off(2)
    };
    let ((a, b), other) = (memory::pair(), &mut ChaCha8Rng::seed_from_u64(2));
    let (host, guest) = memory::run_both(
        play(a, Seat::Host, Player::Host, rng),
        play(b, Seat::Guest, Player::Guest, other),
    );
    assert_eq!((host.len(), guest.len()), (8, 7));
    assert_eq!(host.iter().chain(&guest).sum::<usize>() / 4, 284_851);
}

#[test]
fn each_game_gets_the_shuffle_that_sends_the_fewest_bytes() {
    use ShuffleKind::{ProvedDeck, StrikeOut};
    let kinds = [9, 13, 20, 52].map(|cards| lightest_shuffle(52, cards).unwrap().kind());
    assert_eq!(kinds, [StrikeOut, StrikeOut, ProvedDeck, ProvedDeck]);
}

#[test]
fn a_match_batches_just_enough_for_buckets_of_four() {
    let sizes =
        [0, 1, 599, 1521, 1522, 1994, 3043, 3044].map(|n| Program::new(&circuit(n)).batch_size());
    assert_eq!(sizes, [16, 16, 6, 3, 2, 2, 2, 1]);
}

#[test]
fn the_backlog_covers_setup_and_any_two_flights_running_in_any_smaller_batch() {
    let wide = Circuit::new([9000, 1], vec![], vec![]).unwrap();
    let mut players = Players::new(1, &wide);
    for circuit in [wide, circuit(0), circuit(500)] {
        let program = Program::new(&circuit);
        players.circuit = circuit;
        let mut most = 0;
        for deals in 1..8 {
            for sent in lengths(|tap| drop(players.run(deals, tap))) {
                most = sent.windows(2).map(|pair| pair[0] + pair[1]).fold(most, usize::max);
            }
            assert_eq!(program.largest_message(deals), 8224 + 6144 + most);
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
    assert_eq!(digest(record(|tap| drop(players.run(2, tap))))[..16], *"62e69f927d8d9e50");
}

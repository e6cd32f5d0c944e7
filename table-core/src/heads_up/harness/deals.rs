//! Real deals, made once. They are seeded so that a failure happens again.

use std::sync::LazyLock;

use nodealer_circuit_gen::Player;
use nodealer_mpc::{Deal, Error, Seat, Session, memory};
use nodealer_poker::{Game, PerSeat};
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::SeedableRng;

use crate::{DealCircuit, Settings};

const BATCHES: usize = 4;
const BATCH_SIZE: usize = 4;

type Stored = PerSeat<Vec<Vec<u8>>>;

static DRAW: LazyLock<Stored> = LazyLock::new(|| make(Game::Draw));
static HOLDEM: LazyLock<Stored> = LazyLock::new(|| make(Game::Holdem));

/// One seat's half of a deal. The deals repeat after the sixteenth.
pub(crate) fn deal(game: Game, seat: Seat, number: usize) -> Deal {
    let stored = if game == Game::Draw { &DRAW[seat] } else { &HOLDEM[seat] };
    Deal::from_bytes(&stored[number % stored.len()]).expect("it is a deal")
}

fn make(game: Game) -> Stored {
    let circuit = &DealCircuit::new(&Settings { game, ..Settings::default() });
    let play = |mut link, seat: Seat, player| async move {
        let rng = &mut ChaCha20Rng::seed_from_u64(seat as u64);
        let mut session = Session::setup(&mut link, seat, [0; 32], rng).await?;
        let mut stored = Vec::new();
        for _ in 0..BATCHES {
            let inputs = [(); BATCH_SIZE].map(|()| circuit.shuffle().sample_input(player, rng));
            for deal in session.run(&mut link, circuit.program(), &inputs, rng).await? {
                stored.push(deal.to_bytes()?.to_vec());
            }
        }
        Ok::<_, Error>(stored)
    };
    let (first, second) = memory::pair();
    let (host, guest) = memory::run_both(
        play(first, Seat::Host, Player::Host),
        play(second, Seat::Guest, Player::Guest),
    );
    PerSeat { host: host.expect("both are honest"), guest: guest.expect("both are honest") }
}

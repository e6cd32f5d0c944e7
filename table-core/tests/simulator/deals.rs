//! Real deals, made once for all schedules. No schedule takes the same one twice.

use std::collections::BTreeMap;
use std::sync::Mutex;

use nodealer_circuit_gen::Player;
use nodealer_mpc::{Deal, Seat, Session, memory};
use nodealer_table_core::DealCircuit;
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;

use crate::world::World;

const POOL_SIZE: usize = 72;

/// The host's and the guest's halves.
type Pool = [Vec<Vec<u8>>; 2];

/// By the number of cards. Each game is simulated with only one shuffle.
static POOLS: Mutex<BTreeMap<usize, &Pool>> = Mutex::new(BTreeMap::new());

/// Some deals of the pool.
#[derive(Clone, Copy)]
pub(crate) struct Batch {
    first: usize,
    pub(crate) count: usize,
}

/// One schedule's place in the pool.
pub(crate) struct Deals {
    start: usize,
    taken: usize,
}

impl Deals {
    pub(crate) fn new(world: &mut World) -> Self {
        Self { start: world.up_to(POOL_SIZE - 1), taken: 0 }
    }

    pub(crate) fn take(&mut self, count: usize) -> Batch {
        let first = self.start + self.taken;
        self.taken += count;
        assert!(self.taken <= POOL_SIZE, "the pool of deals is used up");
        Batch { first, count }
    }
}

impl Batch {
    pub(crate) fn halves(self, circuit: &DealCircuit, seat: Seat) -> Vec<Deal> {
        let mut pools = POOLS.lock().unwrap();
        let make = || &*Box::leak(Box::new(make_pool(circuit)));
        let halves = &pools.entry(circuit.shuffle().cards()).or_insert_with(make)[seat.index()];
        let half = |index: usize| Deal::from_bytes(&halves[index % POOL_SIZE]).unwrap();
        (self.first..self.first + self.count).map(half).collect()
    }
}

fn make_pool(circuit: &DealCircuit) -> Pool {
    let deal = |mut link, seat: Seat, player| async move {
        let rng = &mut ChaCha20Rng::seed_from_u64(seat.index() as u64);
        let mut session = Session::setup(&mut link, seat, [0; 32], rng).await.unwrap();
        let inputs: Vec<_> =
            (0..POOL_SIZE).map(|_| circuit.shuffle().sample_input(player, rng)).collect();
        let mut halves = Vec::new();
        for batch in inputs.chunks(circuit.program().batch_size()) {
            let deals = session.run(&mut link, circuit.program(), batch, rng).await.unwrap();
            halves.extend(deals.iter().map(|deal| deal.to_bytes().unwrap().to_vec()));
        }
        halves
    };
    let (a, b) = memory::pair();
    memory::run_both(deal(a, Seat::Host, Player::Host), deal(b, Seat::Guest, Player::Guest)).into()
}

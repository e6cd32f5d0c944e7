//! Two players on links that can be watched and tampered with.

use std::sync::Mutex;

use nodealer_circuit_gen::{Circuit, Gate};
use nodealer_mpc::memory::{self, MemoryLink};
use nodealer_mpc::{Deal, Error, Link, LinkError, Program, Seat, Session};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) type Outcome<T> = [Result<T, Error>; 2];

/// For each seat, its input to each deal.
pub(crate) type Inputs = [Vec<Vec<bool>>; 2];

/// Sees, and may change, each message that a seat sends. It is told how many that seat has sent.
pub(crate) type Tap<'a> = &'a (dyn Fn(Seat, usize, &mut Vec<u8>) + Sync);

pub(crate) const HONEST: Tap<'static> = &|_, _, _| {};

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The messages that each seat sends.
pub(crate) fn record(run: impl FnOnce(Tap<'_>)) -> [Vec<Vec<u8>>; 2] {
    let sent = Mutex::new([Vec::new(), Vec::new()]);
    run(&|seat, _, message| sent.lock().unwrap()[seat.index()].push(message.clone()));
    sent.into_inner().unwrap()
}

struct Tapped<'a> {
    link: MemoryLink,
    seat: Seat,
    sent: usize,
    tap: Tap<'a>,
}

impl Link for Tapped<'_> {
    async fn send(&mut self, mut message: Vec<u8>) -> Result<(), LinkError> {
        (self.tap)(self.seat, self.sent, &mut message);
        self.sent += 1;
        self.link.send(message).await
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        self.link.receive(limit).await
    }
}

fn links(tap: Tap<'_>) -> [Tapped<'_>; 2] {
    let (host, guest) = memory::pair();
    [(host, Seat::Host), (guest, Seat::Guest)].map(|(link, seat)| Tapped {
        link,
        seat,
        sent: 0,
        tap,
    })
}

pub(crate) fn set_up(seed: u64, tap: Tap<'_>) -> Outcome<Session> {
    let [host, guest] = links(tap).map(|mut link| async move {
        let (seat, id) = (link.seat, rng(seed).random());
        Session::setup(&mut link, seat, id, &mut rng(!seed ^ seat.index() as u64)).await
    });
    memory::run_both(host, guest).into()
}

/// Both players, and a circuit for them to run.
pub(crate) struct Players {
    pub(crate) sessions: [Session; 2],
    pub(crate) circuit: Circuit,
    pub(crate) rng: ChaCha8Rng,
}

impl Players {
    pub(crate) fn new(seed: u64, circuit: &Circuit) -> Self {
        Self::with(set_up(seed, HONEST).map(Result::unwrap), seed, circuit)
    }

    pub(crate) fn with(sessions: [Session; 2], seed: u64, circuit: &Circuit) -> Self {
        Self { sessions, circuit: circuit.clone(), rng: rng(seed + (1 << 32)) }
    }

    /// Runs a batch on random inputs.
    pub(crate) fn run(&mut self, deals: usize, tap: Tap<'_>) -> (Inputs, Outcome<Vec<Deal>>) {
        let inputs: Inputs = self
            .circuit
            .inputs()
            .map(|len| (0..deals).map(|_| (0..len).map(|_| self.rng.random()).collect()).collect());
        let program = Program::new(&self.circuit);
        let play = async |session: &mut Session, mut link: Tapped<'_>, seed| {
            let inputs = &inputs[link.seat.index()];
            session.run(&mut link, &program, inputs, &mut rng(seed)).await
        };
        let ([host, guest], [a, b]) = (&mut self.sessions, links(tap));
        let outcome =
            memory::run_both(play(host, a, self.rng.random()), play(guest, b, self.rng.random()));
        (inputs, outcome.into())
    }

    /// Both halves of one honest deal.
    pub(crate) fn deal(&mut self) -> [Deal; 2] {
        self.run(1, HONEST).1.map(|deals| deals.unwrap().remove(0))
    }

    /// Opens every output to both players, and compares it with the circuit run in the clear.
    pub(crate) fn assert_correct(&self, inputs: &Inputs, [host, guest]: [Vec<Deal>; 2]) {
        assert_eq!([host.len(), guest.len()], [inputs[0].len(); 2]);
        let all: Vec<_> = (0..self.circuit.outputs().len()).collect();
        for (i, (mut host, mut guest)) in host.into_iter().zip(guest).enumerate() {
            let expected = self.circuit.evaluate(&inputs[0][i], &inputs[1][i]);
            assert_eq!(*host.read(&all, &guest.reveal(&all).unwrap()).unwrap(), expected);
            assert_eq!(*guest.read(&all, &host.reveal(&all).unwrap()).unwrap(), expected);
        }
    }

    pub(crate) fn assert_runs_correctly(&mut self, deals: usize) {
        let (inputs, outcome) = self.run(deals, HONEST);
        self.assert_correct(&inputs, outcome.map(Result::unwrap));
    }
}

/// A circuit with every kind of gate, in which every wire is an output.
pub(crate) fn random_circuit(seed: u64, inputs: [usize; 2], gates: usize) -> Circuit {
    let rng = &mut rng(seed);
    let first = (inputs[0] + inputs[1]) as u32;
    let wires = first + gates as u32;
    let gate = |own| {
        let [a, b] = [(); 2].map(|()| rng.random_range(0..own));
        match rng.random_range(0..16) {
            0 => Gate::Const(rng.random()),
            1 | 2 => Gate::Not(a),
            3..9 => Gate::And(a, b),
            _ => Gate::Xor(a, b),
        }
    };
    Circuit::new(inputs, (first..wires).map(gate).collect(), (0..wires).collect()).unwrap()
}

/// Eleven AND gates, so that most messages end in padding.
pub(crate) fn small_circuit() -> Circuit {
    let gates = (0..11).map(|i| Gate::And(i % 5, 5 + i % 4)).collect();
    Circuit::new([5, 4], gates, (9..20).collect()).unwrap()
}

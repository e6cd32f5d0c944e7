//! An honest player against a script, and what must hold however the script ends.

use std::array::from_fn;

use futures_lite::future;
use nodealer_circuit_gen::{Circuit, Gate};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::opponent::Opponent;
use crate::batch::Batch;
use crate::block::Block;
use crate::cipher::Cipher;
use crate::hash::ConnectionId;
use crate::memory::{self, MemoryLink};
use crate::secret::Delta;
use crate::seed_tree::{DIGIT_BITS, DIGITS, LEAVES};
use crate::setup::{Keys, Seeds};
use crate::{Deal, Error, Link, LinkError, Program, Seat, Session};

pub(super) const ID: ConnectionId = ConnectionId([7; 32]);

pub(super) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The honest player's error, and how many messages of the batch or setup it had sent by then.
#[derive(Debug, PartialEq)]
pub(super) struct Caught(pub(super) Error, pub(super) usize);

/// Both players' halves of a batch.
#[derive(Debug)]
pub(super) struct Dealt {
    pub(super) cheater: Vec<Deal>,
    pub(super) honest: Vec<Deal>,
}

/// The honest player's link.
pub(super) struct Watched {
    link: MemoryLink,
    sent: usize,
    spoke_last: bool,
}

impl Watched {
    pub(super) fn new(link: MemoryLink) -> Self {
        Self { link, sent: 0, spoke_last: false }
    }

    /// Hangs up.
    pub(super) fn verdict<T>(self, outcome: Result<T, Error>) -> Result<T, Caught> {
        assert!(outcome.is_ok() || !self.spoke_last, "a message followed the failed check");
        outcome.map_err(|error| Caught(error, self.sent))
    }
}

impl Link for Watched {
    async fn send(&mut self, message: Vec<u8>) -> Result<(), LinkError> {
        (self.sent, self.spoke_last) = (self.sent + 1, true);
        self.link.send(message).await
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        self.spoke_last = false;
        self.link.receive(limit).await
    }
}

/// Two sessions, and the batch that they will run.
pub(super) struct Duel {
    /// The cheater's seat.
    pub(super) seat: Seat,
    pub(super) circuit: Circuit,
    /// For each seat, its input to each deal.
    pub(super) inputs: [Vec<Vec<bool>>; 2],
    cheater: Session,
    honest: Session,
    /// A deal that both played fairly.
    earlier: Option<Dealt>,
    pub(super) rng: ChaCha8Rng,
}

impl Duel {
    /// Starts from an ideal setup and one fair deal.
    pub(super) fn new(seat: Seat, seed: u64) -> Self {
        let [cheater, honest] =
            ideal_keys(seat, &mut rng(!seed)).map(|keys| Session::new(keys, None));
        let mut duel = Self::between(seat, cheater, honest, seed);
        duel.earlier = Some(duel.play_fairly());
        duel
    }

    /// The circuit is two layers of AND gates, of which the first gate reads wires 0 and 2.
    pub(super) fn between(seat: Seat, cheater: Session, honest: Session, seed: u64) -> Self {
        use Gate::{And, Not};
        let gates = vec![And(0, 2), And(3, 1), Not(5), And(4, 6), And(6, 0)];
        let circuit = Circuit::new([2, 2], gates, (4..9).collect()).unwrap();
        let inputs = [vec![vec![true, false]], vec![vec![true, true]]];
        Self { seat, circuit, inputs, cheater, honest, earlier: None, rng: rng(seed) }
    }

    /// The cheater's Δ and the honest player's.
    pub(super) fn deltas(&self) -> [Block; 2] {
        [&self.cheater, &self.honest].map(|session| session.live.as_ref().unwrap().keys.delta.0)
    }

    pub(super) fn play_fairly(&mut self) -> Dealt {
        self.play(async |us, batch| us.play_from_start(batch).await).unwrap()
    }

    /// Runs one batch, with `script` in the cheater's seat.
    pub(super) fn play(
        &mut self,
        script: impl AsyncFnOnce(&mut Opponent, Batch<'_>) -> Result<Vec<Deal>, Error>,
    ) -> Result<Dealt, Caught> {
        let program = Program::new(&self.circuit);
        let (ours, theirs) = memory::pair();
        let [rng, mut honest_rng] = from_fn(|_| ChaCha8Rng::from_rng(&mut self.rng));
        let inputs = self.inputs[self.seat.index()].clone();
        let batch = self.cheater.live.as_mut().unwrap().next_batch(&program, &inputs).unwrap();
        let mut opponent = Opponent { link: ours, rng, inputs, fuse: self.cheater.fuse.clone() };

        let cheater = async move { script(&mut opponent, batch).await };
        let honest = async {
            let (mut link, inputs) = (Watched::new(theirs), &self.inputs[self.seat.peer().index()]);
            let outcome = self.honest.run(&mut link, &program, inputs, &mut honest_rng).await;
            link.verdict(outcome)
        };
        match memory::run_both(cheater, honest) {
            (cheater, Ok(honest)) => Ok(Dealt { cheater: cheater.unwrap(), honest }),
            (_, Err(caught)) => {
                self.assert_stopped(&caught.0);
                Err(caught)
            }
        }
    }

    /// The honest player opens and reads no earlier deal, and starts no other batch.
    pub(super) fn assert_stopped(&mut self, cause: &Error) {
        if let Some(Dealt { cheater, honest }) = &mut self.earlier {
            assert_eq!(honest[0].reveal(&[0]).as_ref(), Err(cause));
            assert_eq!(
                honest[0].read(&[0], &cheater[0].reveal(&[0]).unwrap()).as_ref(),
                Err(cause)
            );
        }
        let (program, inputs) =
            (Program::new(&self.circuit), &self.inputs[self.seat.peer().index()]);
        // A session that still holds its keys reports the cause once, and destroys them.
        let first = if self.honest.live.is_some() { cause } else { &Error::Stopped };
        for expected in [first, &Error::Stopped] {
            let mut link = Watched::new(memory::pair().0);
            let run = self.honest.run(&mut link, &program, inputs, &mut self.rng);
            assert_eq!(future::block_on(run).err().as_ref(), Some(expected));
            assert!(link.sent == 0 && self.honest.live.is_none());
        }
    }

    /// The outputs of each deal, as the honest player reads them.
    pub(super) fn outputs(&self, Dealt { cheater, honest }: Dealt) -> Vec<Vec<bool>> {
        let all: Vec<_> = (0..self.circuit.outputs().len()).collect();
        let read = |(mut honest, cheater): (Deal, Deal)| {
            honest.read(&all, &cheater.reveal(&all).unwrap()).unwrap().to_vec()
        };
        honest.into_iter().zip(cheater).map(read).collect()
    }

    pub(super) fn assert_right(&self, dealt: Dealt) {
        let inputs = self.inputs[0].iter().zip(&self.inputs[1]);
        let expected: Vec<_> = inputs.map(|(a, b)| self.circuit.evaluate(a, b)).collect();
        assert_eq!(self.outputs(dealt), expected);
    }

    /// For a cheat that is a gamble: checks that it was either harmless or `caught`, and says which.
    pub(super) fn survives(
        &mut self,
        caught: Caught,
        script: impl AsyncFnOnce(&mut Opponent, Batch<'_>) -> Result<Vec<Deal>, Error>,
    ) -> bool {
        match self.play(script) {
            Ok(dealt) => self.assert_right(dealt),
            Err(error) => {
                assert_eq!(error, caught);
                return false;
            }
        }
        true
    }
}

/// What an honest setup leaves `seat` and its peer with, at a fraction of the cost.
fn ideal_keys(seat: Seat, rng: &mut ChaCha8Rng) -> [Keys; 2] {
    let seeds: [[[Block; LEAVES]; DIGITS]; 2] =
        from_fn(|_| from_fn(|_| from_fn(|_| Block::random(rng))));
    [seat, seat.peer()].map(|seat| {
        let delta = Delta::random(seat, rng);
        let all_but_ours = |(digit, seeds): (usize, &[Block; LEAVES])| {
            let bit = |i| usize::from(delta.0.bit(digit * DIGIT_BITS + i).to_u8()) << i;
            let ours: usize = (0..DIGIT_BITS).map(bit).sum();
            (1..LEAVES).map(|y| Cipher::new(seeds[y ^ ours])).collect()
        };
        let as_key_holder =
            seeds[seat.peer().index()].iter().enumerate().map(all_but_ours).collect();
        let as_bit_holder = seeds[seat.index()].map(|seeds| seeds.map(Cipher::new).into()).into();
        let [as_bit_holder, as_key_holder] = [as_bit_holder, as_key_holder]
            .map(|generators| Seeds { generators, transcript: [0; 32] });
        Keys { id: ID, seat, delta, as_bit_holder, as_key_holder: as_key_holder.into() }
    })
}

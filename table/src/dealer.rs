//! Runs the batches that a match orders, on the deal lane and another thread, while a hand is played.

use std::future;
use std::sync::Arc;

use nodealer_circuit_gen::{Player, Shuffle};
use nodealer_link::Lane;
use nodealer_mpc::{Error, Link, LinkError, Seat, Session};
use nodealer_table_core::{DealCircuit, Input};
use rand::{CryptoRng, SeedableRng};
use rand_chacha::ChaCha20Rng;
use tokio::time::Instant;
use zeroize::Zeroizing;

use crate::off_thread::OffThread;

/// Room for what the lane charges for each waiting message, on top of its length.
const BOOKKEEPING_BYTES: usize = 1024;

/// Holds the host's setup and first flight, which come before the guest knows the circuit.
const FIRST_BACKLOG_BYTES: usize = 1 << 20;

/// A generator with a fresh seed from the operating system.
///
/// # Panics
///
/// If the operating system has no randomness to give.
pub fn os_rng() -> ChaCha20Rng {
    let mut seed = Zeroizing::new([0; 32]);
    getrandom::fill(seed.as_mut()).expect("the operating system provides randomness");
    ChaCha20Rng::from_seed(*seed)
}

/// Wipes a generator when dropped, since its state would give away Δ and every input.
struct WipedRng(ChaCha20Rng);

impl Drop for WipedRng {
    fn drop(&mut self) {
        self.0 = ChaCha20Rng::from_seed([0; 32]);
        zeroize::optimization_barrier(&self.0);
    }
}

/// An honest player's secret input to one run of `shuffle`.
pub fn shuffle_input(
    shuffle: &Shuffle,
    seat: Seat,
    rng: &mut impl CryptoRng,
) -> Zeroizing<Vec<bool>> {
    let player = match seat {
        Seat::Host => Player::Host,
        Seat::Guest => Player::Guest,
    };
    shuffle.sample_input(player, rng)
}

/// Counts the bytes of the messages in both directions.
struct CountingLink<'a> {
    lane: &'a mut Lane,
    bytes: usize,
}

impl Link for CountingLink<'_> {
    async fn send(&mut self, message: Vec<u8>) -> Result<(), LinkError> {
        self.bytes += message.len();
        self.lane.send(message).await
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        self.lane.receive(limit).await.inspect(|message| self.bytes += message.len())
    }
}

/// Holds Δ, until it is [stopped](Self::stop).
///
/// It begins a step only while it is awaited. A failed check stops all its deals at once, even
/// before it is reported.
pub(crate) struct Dealer {
    /// Setup or a batch, which gives the worker back with its result.
    work: Option<OffThread<(Box<Worker>, Option<Input>)>>,
    idle_worker: Option<Box<Worker>>,
    /// The circuit and size of a batch that has yet to begin.
    order: Option<(Arc<DealCircuit>, usize)>,
}

/// What each batch needs. It moves to the other thread for as long as one runs.
struct Worker {
    lane: Lane,
    session: Result<Session, Error>,
    seat: Seat,
    rng: WipedRng,
}

impl Dealer {
    /// Setup needs no circuit, so it begins while the terms are still being agreed.
    pub(crate) fn new(mut lane: Lane, seat: Seat, connection_id: [u8; 32]) -> Self {
        // The match decides how long a deal may take.
        lane.set_patience(None);
        lane.set_backlog_limit(FIRST_BACKLOG_BYTES);
        let setup = OffThread::new(async move {
            let mut rng = WipedRng(os_rng());
            let session = Session::start(&mut lane, seat, connection_id, &mut rng.0).await;
            let failure = session.as_ref().err().cloned().map(Input::DealFailed);
            (Box::new(Worker { lane, session, seat, rng }), failure)
        });
        Self { work: Some(setup), idle_worker: None, order: None }
    }

    pub(crate) fn order(&mut self, circuit: Arc<DealCircuit>, count: usize) {
        self.order = Some((circuit, count));
    }

    /// The result of the batch that was ordered, or the failure of setup. It is cancel-safe.
    pub(crate) async fn next(&mut self) -> Input {
        match self.finish().await {
            Some(input) => input,
            None => future::pending().await,
        }
    }

    /// The same, or `None` as soon as there is nothing to wait for.
    pub(crate) async fn finish(&mut self) -> Option<Input> {
        loop {
            if let Some(work) = &mut self.work {
                let (worker, result) = work.output().await;
                (self.work, self.idle_worker) = (None, Some(worker));
                if result.is_some() {
                    return result;
                }
            }
            let ((circuit, count), mut worker) = (self.order.take()?, self.idle_worker.take()?);
            self.work = Some(OffThread::new(async move {
                let dealt = worker.deal(&circuit, count).await.unwrap_or_else(Input::DealFailed);
                (worker, Some(dealt))
            }));
        }
    }

    /// Destroys Δ, and gives any failed check that has yet to be reported. Without this a cheater
    /// could end the match while a check runs, and keep a saved hand that it should have lost.
    pub(crate) async fn stop(self) -> Option<Input> {
        let (_, result) = self.work?.finish_poll().await?;
        result.filter(|result| matches!(result, Input::DealFailed(error) if error.is_cheating()))
    }
}

impl Worker {
    async fn deal(&mut self, circuit: &DealCircuit, count: usize) -> Result<Input, Error> {
        let Self { lane, session, seat, rng: WipedRng(rng) } = self;
        let (session, program) =
            (session.as_mut().map_err(|error| error.clone())?, circuit.program());
        lane.set_backlog_limit(program.largest_message(program.batch_size()) + BOOKKEEPING_BYTES);
        let inputs: Vec<_> =
            (0..count).map(|_| shuffle_input(circuit.shuffle(), *seat, rng)).collect();
        let (mut link, began) = (CountingLink { lane, bytes: 0 }, Instant::now());
        let deals = session.run(&mut link, program, &inputs, rng).await?;
        Ok(Input::Dealt { deals, bytes: link.bytes as u64, time: began.elapsed() })
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use nodealer_circuit_gen::{Shuffle, ShuffleKind};
    use nodealer_link::{Identity, local_pair};
    use nodealer_mpc::{Message, Program};
    use nodealer_poker::Game;

    use super::*;

    #[test]
    fn the_first_backlog_holds_the_first_flight_of_any_match() {
        for &kind in ShuffleKind::EXACT.iter().chain(&[ShuffleKind::ProvedDeck]) {
            for game in [Game::Draw, Game::Holdem, Game::Omaha] {
                let shuffle = Shuffle::new(kind, 52, game.cards()).unwrap();
                let largest = Program::new(shuffle.circuit()).largest_message(1);
                assert!(largest + BOOKKEEPING_BYTES <= FIRST_BACKLOG_BYTES, "{kind}: {largest}");
            }
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_failed_setup_is_reported_before_any_batch_is_ordered() {
        let (keys, timeout) = ([(); 2].map(|()| Identity::generate()), Duration::from_secs(30));
        let (ours, theirs) = local_pair();
        let (ours, mut theirs) =
            tokio::try_join!(ours.connect(&keys[0], timeout), theirs.connect(&keys[1], timeout))
                .unwrap();
        theirs.deal.send(vec![0; 100]).await.unwrap();
        let result = Dealer::new(ours.deal, ours.seat, ours.id).next().await;
        assert!(matches!(result, Input::DealFailed(Error::Malformed(Message::BaseOt))));
    }
}

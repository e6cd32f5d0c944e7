//! Runs the batches that a match orders, on the deal lane, while a hand is played.

use std::pin::Pin;
use std::sync::Arc;

use nodealer_circuit_gen::{Player, Shuffle};
use nodealer_link::Lane;
use nodealer_mpc::{Error, Link, LinkError, Seat, Session};
use nodealer_table_core::{DealCircuit, Input};
use rand::{CryptoRng, SeedableRng};
use rand_chacha::ChaCha20Rng;
use tokio::time::Instant;
use zeroize::Zeroizing;

/// Room for what the lane charges for each waiting message, on top of its length.
const BOOKKEEPING_BYTES: usize = 1024;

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
struct Wiped(ChaCha20Rng);

impl Drop for Wiped {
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
struct Tallied<'a> {
    lane: &'a mut Lane,
    bytes: usize,
}

impl Link for Tallied<'_> {
    async fn send(&mut self, message: Vec<u8>) -> Result<(), LinkError> {
        self.bytes += message.len();
        self.lane.send(message).await
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        self.lane.receive(limit).await.inspect(|message| self.bytes += message.len())
    }
}

/// Dropping it stops any batch and destroys Δ.
///
/// It works only while [`Dealer::next`] is awaited, so no check can fail unnoticed.
pub(crate) struct Dealer(Option<State>);

enum State {
    Idle(Box<Tools>),
    Busy(Pin<Box<dyn Future<Output = (Box<Tools>, Input)> + Send>>),
}

struct Tools {
    lane: Lane,
    seat: Seat,
    connection_id: [u8; 32],
    session: Option<Session>,
    rng: Wiped,
}

impl Dealer {
    pub(crate) fn new(mut lane: Lane, seat: Seat, connection_id: [u8; 32]) -> Self {
        // The match decides how long a deal may take.
        lane.set_patience(None);
        let tools = Tools { lane, seat, connection_id, session: None, rng: Wiped(os_rng()) };
        Self(Some(State::Idle(Box::new(tools))))
    }

    pub(crate) fn start(&mut self, circuit: Arc<DealCircuit>, count: usize) {
        let Some(State::Idle(mut tools)) = self.0.take() else {
            unreachable!("a match orders one batch at a time")
        };
        self.0 = Some(State::Busy(Box::pin(async move {
            let dealt = tools.deal(&circuit, count).await.unwrap_or_else(Input::DealFailed);
            (tools, dealt)
        })));
    }

    /// The result of the batch that was started, if one was. It is cancel-safe.
    pub(crate) async fn next(&mut self) -> Input {
        let Some(State::Busy(batch)) = &mut self.0 else { return std::future::pending().await };
        let (tools, dealt) = batch.await;
        self.0 = Some(State::Idle(tools));
        dealt
    }
}

impl Tools {
    async fn deal(&mut self, circuit: &DealCircuit, count: usize) -> Result<Input, Error> {
        let Self { lane, seat, connection_id, session, rng: Wiped(rng) } = self;
        let program = circuit.program();
        let session = match session {
            Some(session) => session,
            None => {
                let largest = program.largest_message(program.batch_size());
                lane.set_backlog_limit(largest + BOOKKEEPING_BYTES);
                session.insert(Session::setup(lane, *seat, *connection_id, rng).await?)
            }
        };
        let inputs: Vec<_> =
            (0..count).map(|_| shuffle_input(circuit.shuffle(), *seat, rng)).collect();
        let (mut link, began) = (Tallied { lane, bytes: 0 }, Instant::now());
        let deals = session.run(&mut link, program, &inputs, rng).await?;
        Ok(Input::Dealt { deals, bytes: link.bytes as u64, time: began.elapsed() })
    }
}

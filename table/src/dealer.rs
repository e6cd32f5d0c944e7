//! Deals the next hands in the background, on the deal lane, while this one is played.

use std::sync::Arc;

use nodealer_circuit_gen::{Player, Shuffle};
use nodealer_link::Lane;
use nodealer_mpc::{Deal, Error, Link, LinkError, Seat, Session};
use rand::{CryptoRng, SeedableRng};
use rand_chacha::ChaCha20Rng;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;
use tokio::time::Instant;
use zeroize::Zeroizing;

use crate::agreement::Plan;
use crate::player::Event;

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

pub(crate) struct Batch {
    pub(crate) deals: Vec<Deal>,
    /// The [`Event::Dealt`] of each.
    pub(crate) cost: Event,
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

/// The handle of the dealing task. Dropping it stops the task and destroys Δ.
pub(crate) struct Dealer {
    deals: mpsc::UnboundedReceiver<Result<Batch, Error>>,
    hands_started: watch::Sender<u64>,
    task: JoinHandle<()>,
}

impl Dealer {
    /// Starts on the hands after the first `dealt`.
    pub(crate) fn start(
        mut lane: Lane,
        seat: Seat,
        connection_id: [u8; 32],
        plan: Arc<Plan>,
        dealt: u64,
    ) -> Self {
        lane.set_backlog_limit(
            plan.program.largest_message(plan.program.batch_size()) + BOOKKEEPING_BYTES,
        );
        let (outlet, deals) = mpsc::unbounded_channel();
        let (hands_started, started) = watch::channel(dealt);
        let task = tokio::spawn(async move {
            let dealing = deal(&mut lane, seat, connection_id, &plan, dealt, started, &outlet);
            if let Err(error) = dealing.await {
                outlet.send(Err(error)).ok();
            }
            // The peer may still need our last flight, and a dropped lane would discard it.
            outlet.closed().await;
        });
        Self { deals, hands_started, task }
    }

    /// The next batch of deals. After the last, or after an error, it never returns.
    pub(crate) async fn next(&mut self) -> Result<Batch, Error> {
        self.deals.recv().await.expect("the dealing task outlives its handle")
    }

    /// Both seats start a hand within one flight of each other, so their dealers wake together.
    pub(crate) fn note_hands_started(&self, hands: u64) {
        self.hands_started.send_if_modified(|known| std::mem::replace(known, hands) != hands);
    }

    /// Returns once the task is gone, and its keys with it. Gives any check that has failed since
    /// the last call of [`Dealer::next`].
    pub(crate) async fn stop(mut self) -> Option<Error> {
        self.task.abort();
        (&mut self.task).await.ok();
        std::iter::from_fn(|| self.deals.try_recv().ok())
            .find_map(Result::err)
            .filter(Error::is_cheating)
    }
}

impl Drop for Dealer {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn deal(
    lane: &mut Lane,
    seat: Seat,
    connection_id: [u8; 32],
    plan: &Plan,
    mut dealt: u64,
    mut started: watch::Receiver<u64>,
    outlet: &mpsc::UnboundedSender<Result<Batch, Error>>,
) -> Result<(), Error> {
    let rng = &mut Wiped(os_rng()).0;
    let mut session = Session::setup(lane, seat, connection_id, rng).await?;
    let wanted = plan.terms.settings.hands.map_or(u64::MAX, u64::from);
    let [mut size, later] = plan.terms.batches;
    let and_gates = plan.shuffle.circuit().stats().and;
    while dealt < wanted {
        let batch = std::mem::replace(&mut size, later).min(wanted - dealt);
        let inputs: Vec<_> = (0..batch).map(|_| shuffle_input(&plan.shuffle, seat, rng)).collect();
        let (mut link, began) = (Tallied { lane, bytes: 0 }, Instant::now());
        let deals = session.run(&mut link, &plan.program, &inputs, rng).await?;
        let (bytes, time) = (link.bytes as u64 / batch, began.elapsed() / batch as u32);
        dealt += batch;
        outlet.send(Ok(Batch { deals, cost: Event::Dealt { and_gates, bytes, time } })).ok();
        if started.wait_for(|&started| dealt.saturating_sub(started) <= later).await.is_err() {
            break;
        }
    }
    Ok(())
}

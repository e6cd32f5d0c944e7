//! The order of the flights. The cryptography is in the steps that they call.

use std::fmt;

use rand::CryptoRng;

use crate::batch::{Batch, Workspace};
use crate::error::require;
use crate::extension::AwaitingCorrections;
use crate::hash::{ConnectionId, HASH_BYTES};
use crate::plan::{DECOMMITMENT_BYTES, Plan};
use crate::secret::{Delta, Fuse};
use crate::setup::{AwaitingBaseOt, AwaitingTrees, BASE_OT_BYTES, Keys, SEED_TREE_BYTES};
use crate::{Deal, Error, Link, Program, Seat};

/// One player's keys for a connection, which run any number of batches.
pub struct Session {
    /// Taken for the length of a batch and put back only if it succeeds, so that an error, a panic
    /// or a dropped future destroys the keys.
    pub(crate) live: Option<Box<Live>>,
    pub(crate) fuse: Fuse,
}

/// What a session needs to run a batch.
pub(crate) struct Live {
    pub(crate) keys: Keys,
    /// The last step of setup, if it has been left to the first batch.
    unfinished: Option<AwaitingTrees>,
    pub(crate) workspace: Workspace,
    pub(crate) batches: u64,
    pub(crate) deals: u64,
}

impl Session {
    /// Runs the base OTs and seed trees, in two flights.
    ///
    /// # Errors
    ///
    /// If the link fails or the peer cheats.
    ///
    /// # Security
    ///
    /// `connection_id` must be the same for both players, and new for every session.
    pub async fn setup(
        link: &mut impl Link,
        seat: Seat,
        connection_id: [u8; 32],
        rng: &mut (impl CryptoRng + Send),
    ) -> Result<Self, Error> {
        let (keys, state) = send_trees(link, seat, connection_id, rng).await?;
        state.finish(&keys, &link.receive(SEED_TREE_BYTES).await?)?;
        Ok(Self::new(keys, None))
    }

    /// Like [`setup`](Self::setup), but leaves the peer's second flight for the first
    /// [`run`](Self::run) to read, which saves up to a round trip. Nothing else may read from `link`
    /// until then. The peer may use either function.
    ///
    /// # Errors
    ///
    /// If the link fails or the peer cheats.
    ///
    /// # Security
    ///
    /// As for [`setup`](Self::setup).
    pub async fn start(
        link: &mut impl Link,
        seat: Seat,
        connection_id: [u8; 32],
        rng: &mut (impl CryptoRng + Send),
    ) -> Result<Self, Error> {
        let (keys, state) = send_trees(link, seat, connection_id, rng).await?;
        Ok(Self::new(keys, Some(state)))
    }

    pub(crate) fn new(keys: Keys, unfinished: Option<AwaitingTrees>) -> Self {
        let live = Live { keys, unfinished, workspace: Workspace::default(), batches: 0, deals: 0 };
        Self { live: Some(Box::new(live)), fuse: Fuse::default() }
    }

    /// Runs `program` once on each of our `inputs`, in nine flights however many there are.
    ///
    /// The peer must run the same program on as many inputs.
    ///
    /// # Errors
    ///
    /// If the link fails, the peer cheats, or `inputs` does not fit the program. After any error,
    /// or if the future is dropped part way, the session has destroyed its keys and gives
    /// [`Error::Stopped`]. Its earlier deals stop too only if the error
    /// [is cheating](Error::is_cheating).
    ///
    /// # Security
    ///
    /// `rng` must be seeded from the operating system. A cheater may choose any input of its own, and
    /// may stop once it holds its deals, before we hold ours.
    pub async fn run(
        &mut self,
        link: &mut impl Link,
        program: &Program,
        inputs: &[impl AsRef<[bool]> + Sync],
        rng: &mut (impl CryptoRng + Send),
    ) -> Result<Vec<Deal>, Error> {
        let mut live = self.live.take().ok_or(Error::Stopped)?;
        let setup = live.unfinished.take();
        let batch = live.next_batch(program, inputs)?;
        let flights = Flights { link, fuse: &self.fuse };
        let deals = flights.run(setup, batch, inputs, rng).await.inspect_err(|error| {
            if error.is_cheating() {
                self.fuse.blow(error);
            }
        })?;
        self.live = Some(live);
        Ok(deals)
    }
}

/// Setup, as far as our second flight.
async fn send_trees(
    link: &mut impl Link,
    seat: Seat,
    connection_id: [u8; 32],
    rng: &mut (impl CryptoRng + Send),
) -> Result<(Keys, AwaitingTrees), Error> {
    let delta = Delta::random(seat, rng);
    let (state, ours) = AwaitingBaseOt::new(ConnectionId(connection_id), seat, delta, rng);
    let (keys, state, ours) = state.grow_trees(&link.exchange(ours, BASE_OT_BYTES).await?, rng)?;
    link.send(ours).await?;
    Ok((keys, state))
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Session(..)")
    }
}

impl Live {
    /// Checks the caller's inputs, and uses up a batch number and the deals' numbers.
    pub(crate) fn next_batch<'a>(
        &'a mut self,
        program: &'a Program,
        inputs: &[impl AsRef<[bool]>],
    ) -> Result<Batch<'a>, Error> {
        let (most, deals) = (program.largest_batch(), inputs.len());
        require((1..=most).contains(&deals), Error::BatchSize { most, found: deals })?;
        let expected = program.inputs[self.keys.seat.index()];
        for found in inputs.iter().map(|input| input.as_ref().len()) {
            require(found == expected, Error::InputLength { expected, found })?;
        }
        let (number, first_deal) = (self.batches, self.deals);
        self.batches += 1;
        self.deals += deals as u64;
        let plan = Plan::new(program, deals);
        Ok(Batch { keys: &self.keys, plan, number, first_deal, workspace: &mut self.workspace })
    }
}

/// A link that goes quiet once a check has failed, as an opening may on another thread.
struct Flights<'a, L> {
    link: &'a mut L,
    fuse: &'a Fuse,
}

impl<L: Link> Flights<'_, L> {
    async fn run(
        mut self,
        setup: Option<AwaitingTrees>,
        batch: Batch<'_>,
        inputs: &[impl AsRef<[bool]> + Sync],
        rng: &mut (impl CryptoRng + Send),
    ) -> Result<Vec<Deal>, Error> {
        let (keys, plan, seat) = (batch.keys, batch.plan, batch.seat());

        let (state, ours) = AwaitingCorrections::new(batch);
        let theirs = match setup {
            None => self.exchange(ours, plan.corrections_bytes()).await?,
            Some(setup) => {
                setup.finish(keys, &self.exchange(ours, SEED_TREE_BYTES).await?)?;
                self.receive(plan.corrections_bytes()).await?
            }
        };
        let bits = state.check(&theirs)?;

        let (state, ours) = bits.start_triples();
        let (state, ours) =
            state.multiply(&self.exchange(ours, plan.triple_rows_bytes()).await?)?;
        let triples = state.correct(&self.exchange(ours, plan.triple_bits_bytes()).await?)?;

        let (state, ours) = triples.commit(rng);
        let (state, ours) = state.open(&self.exchange(ours, HASH_BYTES).await?)?;
        let buckets = state.check(&self.exchange(ours, DECOMMITMENT_BYTES).await?)?;

        let (state, ours) = buckets.open_masks(inputs);
        let limit = plan.mask_openings_bytes(seat.peer());
        let masked = state.check(&self.exchange(ours, limit).await?)?;

        match seat {
            Seat::Host => {
                let (state, ours) = masked.garble(rng);
                self.send(ours).await?;
                let theirs = self.receive(plan.guest_check_bytes()).await?;
                let (deals, ours) = state.check(&theirs, self.fuse)?;
                self.send(ours).await?;
                Ok(deals)
            }
            Seat::Guest => {
                let state = masked.evaluate(&self.receive(plan.garbled_circuit_bytes()).await?)?;
                let (state, ours) = state.prove();
                self.send(ours).await?;
                state.check(&self.receive(HASH_BYTES).await?, self.fuse)
            }
        }
    }

    async fn send(&mut self, ours: Vec<u8>) -> Result<(), Error> {
        self.fuse.intact()?;
        Ok(self.link.send(ours).await?)
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, Error> {
        let theirs = self.link.receive(limit).await;
        self.fuse.intact()?;
        Ok(theirs?)
    }

    async fn exchange(&mut self, ours: Vec<u8>, limit: usize) -> Result<Vec<u8>, Error> {
        self.fuse.intact()?;
        let theirs = self.link.exchange(ours, limit).await;
        self.fuse.intact()?;
        Ok(theirs?)
    }
}

#[cfg(test)]
mod tests {
    use futures_lite::future::block_on;

    use super::*;
    use crate::LinkError;

    /// A link on which a check fails elsewhere whenever we wait for the peer.
    struct Sabotaged {
        fuse: Fuse,
        sent: usize,
    }

    impl Link for Sabotaged {
        async fn send(&mut self, _: Vec<u8>) -> Result<(), LinkError> {
            self.sent += 1;
            Ok(())
        }

        async fn receive(&mut self, _: usize) -> Result<Vec<u8>, LinkError> {
            self.fuse.blow(&Error::BadOpening);
            Ok(Vec::new())
        }
    }

    #[test]
    fn once_the_fuse_blows_nothing_is_checked_or_sent() {
        for exchange in [false, true] {
            let fuse = &Fuse::default();
            let link = &mut Sabotaged { fuse: fuse.clone(), sent: 0 };
            let mut flights = Flights { link, fuse };
            let awaited = if exchange {
                block_on(flights.exchange(Vec::new(), 0))
            } else {
                block_on(flights.receive(0))
            };
            assert_eq!(awaited, Err(Error::BadOpening));
            assert_eq!(block_on(flights.send(Vec::new())), Err(Error::BadOpening));
            assert_eq!(block_on(flights.exchange(Vec::new(), 0)), Err(Error::BadOpening));
            assert_eq!(link.sent, usize::from(exchange));
        }
    }
}

//! The protocol in stretches, so that a script can play fairly up to any flight and on from it.

use rand_chacha::ChaCha8Rng;

use crate::batch::Batch;
use crate::block;
use crate::buckets::Buckets;
use crate::extension::{AuthenticatedBits, AwaitingCorrections};
use crate::garble::Garbled;
use crate::gate_check::AwaitingProof;
use crate::hash::HASH_BYTES;
use crate::masks::Masked;
use crate::memory::MemoryLink;
use crate::secret::Fuse;
use crate::triples::{AwaitingTripleRows, UncheckedTriples};
use crate::{Deal, Error, Link, Seat};

pub(super) struct Opponent {
    pub(super) link: MemoryLink,
    pub(super) rng: ChaCha8Rng,
    pub(super) inputs: Vec<Vec<bool>>,
    pub(super) fuse: Fuse,
}

impl Opponent {
    pub(super) async fn send(&mut self, ours: Vec<u8>) -> Result<(), Error> {
        Ok(self.link.send(ours).await?)
    }

    pub(super) async fn receive(&mut self) -> Result<Vec<u8>, Error> {
        Ok(self.link.receive(usize::MAX).await?)
    }

    pub(super) async fn exchange(&mut self, ours: Vec<u8>) -> Result<Vec<u8>, Error> {
        self.send(ours).await?;
        self.receive().await
    }

    /// Flight 1.
    pub(super) async fn bits<'a>(
        &mut self,
        batch: Batch<'a>,
    ) -> Result<AuthenticatedBits<'a>, Error> {
        let (state, ours) = AwaitingCorrections::new(batch);
        state.check(&self.exchange(ours).await?)
    }

    /// Flights 2 and 3.
    pub(super) async fn multiply<'a>(
        &mut self,
        (state, rows): (AwaitingTripleRows<'a>, Vec<u8>),
    ) -> Result<UncheckedTriples<'a>, Error> {
        let (state, ours) = state.multiply(&self.exchange(rows).await?)?;
        state.correct(&self.exchange(ours).await?)
    }

    /// Flights 1 to 3.
    pub(super) async fn triples<'a>(
        &mut self,
        batch: Batch<'a>,
    ) -> Result<UncheckedTriples<'a>, Error> {
        let bits = self.bits(batch).await?;
        self.multiply(bits.start_triples()).await
    }

    /// Flights 4 and 5.
    pub(super) async fn toss<'a>(
        &mut self,
        triples: UncheckedTriples<'a>,
    ) -> Result<Buckets<'a>, Error> {
        let (state, ours) = triples.commit(&mut self.rng);
        let (state, ours) = state.open(&self.exchange(ours).await?)?;
        state.check(&self.exchange(ours).await?)
    }

    /// Flights 4 to 6.
    async fn toss_and_open<'a>(
        &mut self,
        triples: UncheckedTriples<'a>,
    ) -> Result<Masked<'a>, Error> {
        let (state, ours) = self.toss(triples).await?.open_masks(&self.inputs);
        state.check(&self.exchange(ours).await?)
    }

    /// Flights 1 to 6.
    pub(super) async fn masked<'a>(&mut self, batch: Batch<'a>) -> Result<Masked<'a>, Error> {
        let triples = self.triples(batch).await?;
        self.toss_and_open(triples).await
    }

    pub(super) async fn play_from_start(&mut self, batch: Batch<'_>) -> Result<Vec<Deal>, Error> {
        let masked = self.masked(batch).await?;
        self.play_from_masked(masked).await
    }

    pub(super) async fn play_from_triples(
        &mut self,
        triples: UncheckedTriples<'_>,
    ) -> Result<Vec<Deal>, Error> {
        let masked = self.toss_and_open(triples).await?;
        self.play_from_masked(masked).await
    }

    pub(super) async fn play_from_masked(
        &mut self,
        masked: Masked<'_>,
    ) -> Result<Vec<Deal>, Error> {
        if masked.batch.seat() == Seat::Host {
            let garbled = masked.garble(&mut self.rng);
            return self.play_from_garbled(garbled).await;
        }
        let (state, ours) = masked.evaluate(&self.receive().await?)?.prove();
        state.check(&self.exchange(ours).await?, &self.fuse)
    }

    /// Unlike an honest host, sends its proof whatever the guest's says.
    pub(super) async fn play_from_garbled(
        &mut self,
        (Garbled(masked), tables): (Garbled<'_>, Vec<u8>),
    ) -> Result<Vec<Deal>, Error> {
        let theirs = self.exchange(tables).await?;
        let (proof, values) = theirs.split_at(HASH_BYTES);
        let values = block::unpack(values, masked.batch.plan.gates).unwrap();
        let state = AwaitingProof::new(masked, &values);
        self.send(state.ours.as_bytes().to_vec()).await?;
        state.check(proof, &self.fuse)
    }
}

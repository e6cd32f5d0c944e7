//! Flights 8 and 9: the proof that every AND gate was computed rightly.
//!
//! With the masked values public, both players hold a share of
//!
//! ```text
//! ⟨err⟩ = ⟨σ⟩ ⊕ â·⟨λb⟩ ⊕ b̂·⟨λa⟩ ⊕ â·b̂ ⊕ ĉ
//! ```
//!
//! which is zero only if the gate was right. Each proves that its share equals the other's, by
//! the hash of its MACs. Only these two checks make a [`Deal`].

use blake3::Hash;

use crate::block::{self, Bit};
use crate::error::verify;
use crate::garble::{Evaluated, Garbled};
use crate::hash::{HASH_BYTES, Purpose};
use crate::masks::Masked;
use crate::secret::{Fuse, Secrets};
use crate::share::Share;
use crate::{Deal, Error, Message};

/// All that the masked values imply, pending the peer's proof.
pub(crate) struct AwaitingProof<'a> {
    pub(crate) masked: Masked<'a>,
    /// For each deal, the masked values of the outputs.
    pub(crate) outputs: Vec<Secrets<Bit>>,
    /// The hash of our MACs on every ⟨err⟩.
    pub(crate) ours: Hash,
    /// The hash of the peer's MACs, if every ⟨err⟩ is zero.
    pub(crate) expected: Hash,
}

impl<'a> AwaitingProof<'a> {
    /// Derives every masked value from the inputs and from ĉ of the AND gates.
    pub(crate) fn new(masked: Masked<'a>, gate_values: &[Bit]) -> Self {
        let batch = &masked.batch;
        let (program, seat, delta) = (batch.plan.program, batch.seat(), batch.delta());
        let mut ours = batch.domain(Purpose::GateCheck, seat).digest();
        let mut expected = batch.domain(Purpose::GateCheck, seat.peer()).digest();
        let mut wires = vec![Bit::ZERO; program.slots];
        let mut outputs = Vec::with_capacity(batch.plan.deals);
        for (deal, inputs) in masked.inputs.iter().enumerate() {
            let (constants, inputs) = ([Bit::ZERO, Bit::ONE], inputs.iter().copied());
            let values = program.walk(&mut wires, constants, inputs, |first, ops, wires| {
                let first = deal * program.and_gates + first;
                let gates = batch.workspace.gates.triples(first).zip(&gate_values[first..]);
                for (op, ([mask_a, mask_b, sigma], &c)) in ops.iter().zip(gates) {
                    let [a, b] = op.read(wires);
                    let public = Share::public((a & b) ^ c, seat, delta);
                    let error = sigma ^ (a * mask_b) ^ (b * mask_a) ^ public;
                    ours.push(error.mac);
                    expected.push(error.peer_mac(error.bit, delta));
                    op.write(wires, c);
                }
            });
            outputs.push(values.collect());
        }
        Self { masked, outputs, ours: ours.finish(), expected: expected.finish() }
    }

    pub(crate) fn check(self, theirs: &[u8], fuse: &Fuse) -> Result<Vec<Deal>, Error> {
        Message::HostCheck.expect_len(theirs, HASH_BYTES)?;
        // Stops a host who garbled another circuit, and a guest who lies about a masked value.
        verify(self.expected == *theirs, Error::BadGate)?;
        let Masked { batch, output_masks, .. } = self.masked;
        let deals = (batch.first_deal..).zip(output_masks.into_iter().zip(self.outputs));
        let deal = |(number, (masks, values)): (_, (Secrets<_>, Secrets<_>))| {
            Deal::seal(batch.keys, number, &masks, &values, fuse)
        };
        Ok(deals.map(deal).collect())
    }
}

impl<'a> Evaluated<'a> {
    /// The guest's side: it proves first.
    pub(crate) fn prove(self) -> (AwaitingProof<'a>, Vec<u8>) {
        let state = AwaitingProof::new(self.masked, &self.gate_values);
        let mut message = state.ours.as_bytes().to_vec();
        block::pack(&self.gate_values, &mut message);
        (state, message)
    }
}

impl Garbled<'_> {
    /// The host's side. Its proof is released only once the guest's has passed: over false masked
    /// values, it would tell the guest about the host's masks.
    pub(crate) fn check(self, theirs: &[u8], fuse: &Fuse) -> Result<(Vec<Deal>, Vec<u8>), Error> {
        let Self(masked) = self;
        let malformed = || Error::Malformed(Message::GuestCheck);
        let (proof, values) = theirs.split_at_checked(HASH_BYTES).ok_or_else(malformed)?;
        let gate_values = block::unpack(values, masked.batch.plan.gates).ok_or_else(malformed)?;
        let state = AwaitingProof::new(masked, &gate_values);
        let message = state.ours.as_bytes().to_vec();
        Ok((state.check(proof, fuse)?, message))
    }
}

//! Flight 7: authenticated half gates (Katz, Ranellucci, Rosulek, Wang, CRYPTO 2018, section 4).
//!
//! A wire's labels are L₀ and L₁ = L₀ ⊕ Δ_A, for masked values 0 and 1. With P(x) a share of
//! x·Δ_A, the host sends G0, G1 and p for each AND gate:
//!
//! ```text
//! G0  = H(La₀) ⊕ H(La₁) ⊕ P(λb)
//! G1  = H(Lb₀) ⊕ H(Lb₁) ⊕ P(λa) ⊕ La₀
//! Lc₀ = H(La₀) ⊕ H(Lb₀) ⊕ P(σ)          p = lsb(Lc₀)
//! ```
//!
//! The guest holds masked values â and b̂ with their labels, and computes:
//!
//! ```text
//! Lc = H(La) ⊕ H(Lb) ⊕ P(σ) ⊕ â·(G0 ⊕ P(λb)) ⊕ b̂·(G1 ⊕ P(λa) ⊕ La)
//! ĉ  = lsb(Lc) ⊕ p
//! ```
//!
//! AND gate g of a deal hashes its a labels with tweak 2g, and its b labels with 2g + 1.

use std::ops::BitXor;

use bytemuck::Zeroable;
use rand::CryptoRng;

use crate::batch::Batch;
use crate::block::{self, Bit, Block};
use crate::cipher::TweakedHash;
use crate::hash::Purpose;
use crate::masks::Masked;
use crate::program::STEP_GATES;
use crate::secret::Secrets;
use crate::{Error, Message, Seat};

/// The bytes of G0 and G1.
const TABLE: usize = 2 * Block::BYTES;

/// The host has sent the garbled circuits.
pub(crate) struct Garbled<'a>(pub(crate) Masked<'a>);

/// The guest has evaluated the circuits, and cannot yet trust the result.
pub(crate) struct Evaluated<'a> {
    pub(crate) masked: Masked<'a>,
    /// ĉ of each AND gate.
    pub(crate) gate_values: Vec<Bit>,
}

/// What the guest knows of a wire.
#[derive(Clone, Copy, Zeroable)]
struct Active {
    label: Block,
    value: Bit,
}

impl BitXor for Active {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self { label: self.label ^ other.label, value: self.value ^ other.value }
    }
}

fn gate_hash(batch: &Batch<'_>, deal: usize) -> TweakedHash {
    let number = batch.first_deal + deal as u64;
    TweakedHash::new(batch.keys.id.domain(Purpose::GateHashKey, number, Some(Seat::Host)), number)
}

impl<'a> Masked<'a> {
    /// The host's side.
    pub(crate) fn garble(self, rng: &mut impl CryptoRng) -> (Garbled<'a>, Vec<u8>) {
        let batch = &self.batch;
        let (plan, program, delta) = (batch.plan, batch.plan.program, batch.delta());
        let mut message = vec![0; plan.garbled_circuit_bytes()];
        let mut low_bits = vec![Bit::ZERO; plan.gates];
        let mut wires = Secrets::zeroed(program.slots);
        let mut hashes = Secrets::<[[Block; 2]; 2]>::zeroed(STEP_GATES);

        for (deal, inputs) in self.inputs.iter().enumerate() {
            let bytes = &mut message[deal * plan.garbled_deal_bytes()..];
            let (labels, tables) = bytes.split_at_mut(inputs.len() * Block::BYTES);
            let tables = tables.as_chunks_mut::<TABLE>().0;
            // The label that we send is random, and so the zero label is too.
            rng.fill_bytes(labels);
            let inputs =
                Block::read_all(labels).zip(inputs).map(|(label, &bit)| label ^ (bit * delta));
            let mut hash = gate_hash(batch, deal);
            // The guest's label of either constant is zero.
            let _ = program.walk(&mut wires, [Block::ZERO, delta], inputs, |first, ops, wires| {
                let hashes = &mut hashes[..ops.len()];
                for (op, hashes) in ops.iter().zip(&mut *hashes) {
                    let [a, b] = op.read(wires);
                    *hashes = [[a, a ^ delta], [b, b ^ delta]];
                }
                hash.apply(2 * first, hashes.as_flattened_mut());
                let earlier = deal * program.and_gates;
                let masks = batch.workspace.gates.triples(earlier + first);
                for (i, (op, [mask_a, mask_b, sigma])) in ops.iter().zip(masks).enumerate() {
                    let (index, gate) = (first + i, earlier + first + i);
                    let [[a0, a1], [b0, b1]] = hashes[i];
                    let [label_a, _] = op.read(wires);
                    let g0 = a0 ^ a1 ^ mask_b.times_our_delta(delta);
                    let g1 = b0 ^ b1 ^ mask_a.times_our_delta(delta) ^ label_a;
                    let label = a0 ^ b0 ^ sigma.times_our_delta(delta);
                    tables[index] = bytemuck::cast([g0, g1]);
                    low_bits[gate] = label.lsb();
                    op.write(wires, label);
                }
            });
        }
        message.truncate(plan.deals * plan.garbled_deal_bytes());
        block::pack(&low_bits, &mut message);
        message.extend(self.prove_decks());
        (Garbled(self), message)
    }

    /// The guest's side. Its share P(x) is its MAC on x.
    pub(crate) fn evaluate(self, theirs: &[u8]) -> Result<Evaluated<'a>, Error> {
        let batch = &self.batch;
        let (plan, program) = (batch.plan, batch.plan.program);
        let malformed = || Error::Malformed(Message::GarbledCircuit);
        let (circuits, proof) = theirs
            .split_at_checked(plan.garbled_circuit_bytes() - plan.deck_proof_bytes())
            .ok_or_else(malformed)?;
        let (blocks, low_bits) = circuits.split_at(plan.deals * plan.garbled_deal_bytes());
        // Each p becomes ĉ in place.
        let mut gate_values = block::unpack(low_bits, plan.gates).ok_or_else(malformed)?;
        self.check_decks(proof)?;
        let mut wires = Secrets::zeroed(program.slots);
        let mut hashes = Secrets::<[[Block; 1]; 2]>::zeroed(STEP_GATES);
        let constants = [Bit::ZERO, Bit::ONE].map(|value| Active { label: Block::ZERO, value });

        for (deal, inputs) in self.inputs.iter().enumerate() {
            let bytes = &blocks[deal * plan.garbled_deal_bytes()..];
            let (labels, tables) = bytes.split_at(inputs.len() * Block::BYTES);
            let tables = tables.as_chunks::<TABLE>().0;
            let inputs =
                Block::read_all(labels).zip(inputs).map(|(label, &value)| Active { label, value });
            let mut hash = gate_hash(batch, deal);
            let _ = program.walk(&mut wires, constants, inputs, |first, ops, wires| {
                let hashes = &mut hashes[..ops.len()];
                for (op, hashes) in ops.iter().zip(&mut *hashes) {
                    let [a, b] = op.read(wires);
                    *hashes = [[a.label], [b.label]];
                }
                hash.apply(2 * first, hashes.as_flattened_mut());
                let earlier = deal * program.and_gates;
                let masks = batch.workspace.gates.triples(earlier + first);
                for (i, (op, [mask_a, mask_b, sigma])) in ops.iter().zip(masks).enumerate() {
                    let (index, gate) = (first + i, earlier + first + i);
                    let [[hash_a], [hash_b]] = hashes[i];
                    let [a, b] = op.read(wires);
                    let [g0, g1]: [Block; 2] = bytemuck::cast(tables[index]);
                    let halves =
                        (a.value * (g0 ^ mask_b.mac)) ^ (b.value * (g1 ^ mask_a.mac ^ a.label));
                    let label = hash_a ^ hash_b ^ sigma.mac ^ halves;
                    let value = label.lsb() ^ gate_values[gate];
                    gate_values[gate] = value;
                    op.write(wires, Active { label, value });
                }
            });
        }
        Ok(Evaluated { masked: self, gate_values })
    }
}

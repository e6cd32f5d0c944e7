//! Flight 6: the masked inputs, and the product of each AND gate's input masks.
//!
//! Every wire has a shared mask ⟨λ⟩, and only its masked value, value ⊕ λ, is ever public. For a
//! gate with input masks λa and λb and a bucket of triples (xⱼ, yⱼ, zⱼ), the players open
//! fⱼ = λb ⊕ yⱼ and e = λa ⊕ x₁ ⊕ … ⊕ x_B. With λc the output mask,
//!
//! ```text
//! ⟨σ⟩ = ⟨λa·λb⟩ ⊕ ⟨λc⟩ = e·⟨λb⟩ ⊕ ⊕ⱼ (⟨zⱼ⟩ ⊕ fⱼ·⟨xⱼ⟩) ⊕ ⟨λc⟩
//! ```
//!
//! One xⱼ that has not leaked is enough to hide λa.

use crate::batch::{Batch, Workspace};
use crate::block::{self, Bit, Block};
use crate::buckets::Buckets;
use crate::cpu;
use crate::error::verify;
use crate::hash::{HASH_BYTES, Purpose};
use crate::secret::Secrets;
use crate::share::{Share, Shares};
use crate::{Error, Message, Seat};

/// We have sent our shares of every e and f, and our masked inputs.
pub(crate) struct AwaitingMaskOpenings<'a> {
    pub(crate) batch: Batch<'a>,
    pub(crate) coin: Block,
    /// The bits that we sent.
    pub(crate) ours: Vec<Bit>,
    pub(crate) output_masks: Vec<Secrets<Share>>,
}

/// Every AND gate has its ⟨σ⟩, so the circuits can be garbled.
pub(crate) struct Masked<'a> {
    pub(crate) batch: Batch<'a>,
    pub(crate) coin: Block,
    /// For each deal, the masked values of the host's inputs and then the guest's.
    pub(crate) inputs: Vec<Vec<Bit>>,
    /// For each deal, the masks of the outputs.
    pub(crate) output_masks: Vec<Secrets<Share>>,
}

impl<'a> Buckets<'a> {
    /// `inputs` holds our input to each deal, of the length that the circuit takes.
    pub(crate) fn open_masks(
        self,
        inputs: &[impl AsRef<[bool]>],
    ) -> (AwaitingMaskOpenings<'a>, Vec<u8>) {
        let Self { mut batch, coin } = self;
        let output_masks = assign_masks(&mut batch);
        let plan = batch.plan;
        let Workspace { rows, gates, .. } = &*batch.workspace;

        // The MACs are hashed and never XORed together, or two lies would cancel.
        let mut macs = batch.domain(Purpose::MaskOpening, batch.seat()).digest();
        let mut ours = vec![Bit::ZERO; plan.opened_bits()];
        cpu::vectorised(
            #[inline(always)]
            || {
                for (gate, opened) in ours.chunks_exact_mut(plan.bucket + 1).enumerate() {
                    let (mut e, b) = (gates.get(3 * gate), gates.get(3 * gate + 1));
                    let bucket = rows.triples(gate * plan.bucket);
                    for (opened, [x, y, _]) in opened[..plan.bucket].iter_mut().zip(bucket) {
                        let f = b ^ y;
                        *opened = f.bit;
                        macs.push(f.mac);
                        e = e ^ x;
                    }
                    opened[plan.bucket] = e.bit;
                    macs.push(e.mac);
                }
            },
        );
        for (deal, input) in inputs.iter().enumerate() {
            let masks = &rows.bits[plan.input_mask_row(deal)..];
            ours.extend(
                input.as_ref().iter().zip(masks).map(|(&bit, &mask)| Bit::from(bit) ^ mask),
            );
        }

        let mut message = macs.finish().as_bytes().to_vec();
        block::pack(&ours, &mut message);
        (AwaitingMaskOpenings { batch, coin, ours, output_masks }, message)
    }
}

/// Records the input masks of every AND gate, and returns the masks of each deal's outputs.
fn assign_masks(batch: &mut Batch<'_>) -> Vec<Secrets<Share>> {
    let (plan, seat) = (batch.plan, batch.seat());
    let program = plan.program;
    let Workspace { rows, gates, .. } = &mut *batch.workspace;
    gates.make_room(3 * plan.gates);
    let mut wires = Secrets::zeroed(program.slots);
    let assign = |deal| {
        let inputs = Seat::BOTH.into_iter().flat_map(|owner| {
            let (rows, first) = (&*rows, plan.input_mask_row(deal));
            let range = first..first + program.inputs[owner.index()];
            range.map(move |row| input_mask(rows, row, owner == seat))
        });
        let outputs = program.walk(&mut wires, [Share::ZERO; 2], inputs, |first, ops, wires| {
            for (gate, op) in (deal * program.and_gates + first..).zip(ops) {
                let [a, b] = op.read(wires);
                gates.set(3 * gate, a);
                gates.set(3 * gate + 1, b);
                op.write(wires, rows.get(plan.gate_mask_row(gate)));
            }
        });
        outputs.collect()
    };
    (0..plan.deals).map(assign).collect()
}

/// An input's mask is its owner's bit alone. The other share, its MAC and its key are zero.
fn input_mask(rows: &Shares, row: usize, is_ours: bool) -> Share {
    let share = rows.get(row);
    if is_ours {
        Share { key: Block::ZERO, ..share }
    } else {
        Share { key: share.key, ..Share::ZERO }
    }
}

impl<'a> AwaitingMaskOpenings<'a> {
    pub(crate) fn check(self, message: &[u8]) -> Result<Masked<'a>, Error> {
        let Self { batch, coin, ours, output_masks } = self;
        let (plan, delta) = (batch.plan, batch.delta());
        let malformed = || Error::Malformed(Message::MaskOpenings);
        let (claim, theirs) = message.split_first_chunk::<HASH_BYTES>().ok_or_else(malformed)?;
        let theirs =
            block::unpack(theirs, plan.mask_openings_bits(batch.peer())).ok_or_else(malformed)?;

        let mut macs = batch.domain(Purpose::MaskOpening, batch.peer()).digest();
        let Workspace { rows, gates, .. } = &mut *batch.workspace;
        let opened = ours.chunks_exact(plan.bucket + 1).zip(theirs.chunks_exact(plan.bucket + 1));
        cpu::vectorised(
            #[inline(always)]
            || {
                for (gate, (ours, theirs)) in opened.take(plan.gates).enumerate() {
                    let (mut e, b) = (gates.get(3 * gate), gates.get(3 * gate + 1));
                    let mut sigma = rows.get(plan.gate_mask_row(gate));
                    for (j, [x, y, z]) in (0..plan.bucket).zip(rows.triples(gate * plan.bucket)) {
                        macs.push((b ^ y).peer_mac(theirs[j], delta));
                        sigma = sigma ^ z ^ ((ours[j] ^ theirs[j]) * x);
                        e = e ^ x;
                    }
                    macs.push(e.peer_mac(theirs[plan.bucket], delta));
                    gates
                        .set(3 * gate + 2, sigma ^ ((ours[plan.bucket] ^ theirs[plan.bucket]) * b));
                }
            },
        );
        // Stops a lie about e or f, which would change what a gate computes.
        verify(macs.finish() == *claim, Error::BadMaskOpening)?;

        let sent_by = |seat| if seat == batch.seat() { &ours } else { &theirs };
        let input = |deal: usize, seat: Seat| {
            let len = plan.program.inputs[seat.index()];
            &sent_by(seat)[plan.opened_bits() + deal * len..][..len]
        };
        let inputs =
            (0..plan.deals).map(|deal| Seat::BOTH.map(|seat| input(deal, seat)).concat()).collect();
        Ok(Masked { batch, coin, inputs, output_masks })
    }
}

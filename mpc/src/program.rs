//! A circuit, scheduled for garbling.

use std::fmt;
use std::ops::{BitXor, Range};

use nodealer_circuit_gen::{Circuit, Gate};

use crate::cipher::FULL_SPEED_BLOCKS;

/// A place in the array of live wires. A slot is reused once its wire has been read for the last
/// time, which keeps that array in cache.
pub(crate) type Slot = u32;

/// The slots of the constants, by which NOT and constant gates become XOR gates.
const ZERO: Slot = 0;
const ONE: Slot = 1;
const FIRST_INPUT: usize = 2;

/// The most AND gates in one step. Garbling one takes four hashes.
pub(crate) const STEP_GATES: usize = FULL_SPEED_BLOCKS / 4;

/// A gate of either kind.
#[derive(Clone, Copy)]
pub(crate) struct Op {
    a: Slot,
    b: Slot,
    out: Slot,
}

impl Op {
    #[inline]
    pub(crate) fn read<T: Copy>(self, wires: &[T]) -> [T; 2] {
        [wires[self.a as usize], wires[self.b as usize]]
    }

    #[inline]
    pub(crate) fn write<T>(self, wires: &mut [T], value: T) {
        wires[self.out as usize] = value;
    }
}

/// AND gates that do not depend on each other, then XOR gates, as ranges of [`Program::ops`].
#[derive(Clone)]
struct Step {
    ands: Range<usize>,
    xors: Range<usize>,
}

/// A circuit in layers of AND gates, so that a layer's hashes can be computed together.
///
/// Build it once and use it for every batch.
///
/// # Security
///
/// Each player must build it from their own copy of the circuit: whoever chooses the circuit
/// chooses what it reveals. Compare [`Circuit::digest`] first, or an honest mismatch will look like
/// cheating.
#[derive(Clone)]
pub struct Program {
    pub(crate) inputs: [usize; 2],
    pub(crate) and_gates: usize,
    pub(crate) slots: usize,
    pub(crate) proved_deck: Option<usize>,
    ops: Vec<Op>,
    steps: Vec<Step>,
    outputs: Vec<Slot>,
}

impl Program {
    /// Schedules `circuit`. If that [needs a proof](Circuit::proved_deck), every run includes one.
    pub fn new(circuit: &Circuit) -> Self {
        let inputs = circuit.inputs();
        let first_gate = FIRST_INPUT + inputs[0] + inputs[1];
        let (mut ops, ranks) = in_layers(circuit, first_gate);
        let mut outputs: Vec<_> = circuit.outputs().iter().map(|&wire| slot_of(wire)).collect();
        let slots = reuse_slots(&mut ops, &mut outputs, first_gate);

        let mut steps = vec![Step { ands: 0..0, xors: 0..0 }];
        let mut start = 0;
        for run in ranks.chunk_by(|a, b| a == b) {
            let end = start + run.len();
            match steps.last_mut() {
                Some(step) if run[0] % 2 == 0 => step.xors = start..end,
                _ => steps.extend((start..end).step_by(STEP_GATES).map(|first| Step {
                    ands: first..end.min(first + STEP_GATES),
                    xors: end..end,
                })),
            }
            start = end;
        }
        let and_gates = steps.iter().map(|step| step.ands.len()).sum();
        Self { inputs, and_gates, slots, proved_deck: circuit.proved_deck(), ops, steps, outputs }
    }

    /// Keeps every count and length of a batch within 32 bits.
    pub(crate) fn largest_batch(&self) -> usize {
        let size = self.and_gates + self.input_count() + self.outputs.len();
        (Circuit::MAX_WIRES / size.max(1)).clamp(1, 1 << 16)
    }

    pub(crate) fn input_count(&self) -> usize {
        self.inputs[0] + self.inputs[1]
    }

    /// Runs the circuit on any kind of wire value, and returns the outputs.
    ///
    /// `inputs` yields the host's wires and then the guest's. `ands` is given the number of a
    /// step's first AND gate and the step's gates, and must write their outputs in order. A gate's
    /// operands stay in place until its own output is written.
    #[inline]
    pub(crate) fn walk<'a, T: Copy + BitXor<Output = T>>(
        &'a self,
        wires: &'a mut [T],
        [zero, one]: [T; 2],
        inputs: impl Iterator<Item = T>,
        mut ands: impl FnMut(usize, &[Op], &mut [T]),
    ) -> impl Iterator<Item = T> + 'a {
        (wires[ZERO as usize], wires[ONE as usize]) = (zero, one);
        for (wire, input) in wires[FIRST_INPUT..].iter_mut().zip(inputs) {
            *wire = input;
        }
        let mut gate = 0;
        for step in &self.steps {
            ands(gate, &self.ops[step.ands.clone()], wires);
            gate += step.ands.len();
            for op in &self.ops[step.xors.clone()] {
                let [a, b] = op.read(wires);
                op.write(wires, a ^ b);
            }
        }
        self.outputs.iter().map(|&slot| wires[slot as usize])
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("inputs", &self.inputs)
            .field("and_gates", &self.and_gates)
            .field("outputs", &self.outputs.len())
            .finish_non_exhaustive()
    }
}

/// A wire's slot before any is reused.
fn slot_of(wire: u32) -> Slot {
    wire + FIRST_INPUT as Slot
}

/// The gates in order of rank, and their ranks: 2d − 1 for an AND gate at AND depth d, and 2d
/// for an XOR gate.
fn in_layers(circuit: &Circuit, first_gate: usize) -> (Vec<Op>, Vec<u32>) {
    let mut depths = vec![0_u32; first_gate];
    let mut ranked = Vec::with_capacity(circuit.gates().len());
    for (out, &gate) in (first_gate as Slot..).zip(circuit.gates()) {
        let (a, b) = match gate {
            Gate::And(a, b) | Gate::Xor(a, b) => (slot_of(a), slot_of(b)),
            Gate::Not(a) => (slot_of(a), ONE),
            Gate::Const(value) => (ZERO, if value { ONE } else { ZERO }),
        };
        let cost = u32::from(matches!(gate, Gate::And(..)));
        let depth = depths[a as usize].max(depths[b as usize]) + cost;
        depths.push(depth);
        ranked.push((Op { a, b, out }, 2 * depth - cost));
    }
    // A stable sort keeps the XOR gates of a layer in evaluation order.
    ranked.sort_by_key(|&(_, rank)| rank);
    ranked.into_iter().unzip()
}

/// Renumbers the gates' outputs so that dead wires give up their slots. Returns the slot count.
fn reuse_slots(ops: &mut [Op], outputs: &mut [Slot], first_gate: usize) -> usize {
    let mut readers = vec![0_u32; first_gate + ops.len()];
    for &wire in ops.iter().flat_map(|op| [&op.a, &op.b]).chain(&*outputs) {
        readers[wire as usize] += 1;
    }
    let mut slots: Vec<_> = (0..readers.len() as Slot).collect();
    let (mut free, mut count) = (Vec::new(), first_gate);
    for op in ops {
        for operand in [&mut op.a, &mut op.b] {
            let wire = *operand as usize;
            *operand = slots[wire];
            readers[wire] -= 1;
            if readers[wire] == 0 {
                free.push(*operand);
            }
        }
        let wire = op.out as usize;
        op.out = free.pop().unwrap_or_else(|| {
            count += 1;
            count as Slot - 1
        });
        slots[wire] = op.out;
        if readers[wire] == 0 {
            free.push(op.out);
        }
    }
    for output in outputs {
        *output = slots[*output as usize];
    }
    count
}

//! Turns a file's gates, whose wires come in any order and may be reused, into a [`Circuit`].

use std::collections::HashMap;

use super::error::Cause;
use crate::{Circuit, Gate, MalformedCircuit, Wire};

/// The truth table of a two-input gate: bit `2 * left + right` is its output.
#[derive(Clone, Copy)]
pub(super) struct Table(pub(super) u8);

impl Table {
    /// The gate that does to its left operand what this one does to the same operand twice.
    fn diagonal(self) -> Self {
        Self(0b1100 * u8::from(self.at(3)) + 0b0011 * u8::from(self.at(0)))
    }

    fn at(self, row: u32) -> bool {
        self.0 >> row & 1 == 1
    }
}

/// A circuit being read. It grows only as gates arrive.
///
/// A *label* is a wire's number in the file; a [`Wire`] is its number in the circuit.
pub(super) struct Netlist {
    inputs: [usize; 2],
    labels: usize,
    gates: Vec<Gate>,
    /// The latest value of each label that a gate has set.
    values: HashMap<Wire, Wire>,
}

impl Netlist {
    /// `labels` and the inputs are each at most [`Circuit::MAX_WIRES`].
    pub(super) fn new(inputs: [usize; 2], labels: usize) -> Self {
        Self { inputs, labels, gates: Vec::new(), values: HashMap::new() }
    }

    fn input_bits(&self) -> usize {
        self.inputs[0] + self.inputs[1]
    }

    fn in_range(&self, label: u64) -> Result<Wire, Cause> {
        if label >= self.labels as u64 {
            return Err(Cause::OutOfRange { wire: label, wires: self.labels });
        }
        Ok(label as Wire)
    }

    pub(super) fn get(&self, label: u64) -> Result<Wire, Cause> {
        let key = self.in_range(label)?;
        let input = ((key as usize) < self.input_bits()).then_some(key);
        self.values.get(&key).copied().or(input).ok_or(Cause::Unset(label))
    }

    pub(super) fn set(&mut self, label: u64, wire: Wire) -> Result<(), Cause> {
        self.values.insert(self.in_range(label)?, wire);
        Ok(())
    }

    pub(super) fn push(&mut self, gate: Gate) -> Result<Wire, Cause> {
        let wire = self.input_bits() + self.gates.len();
        if wire >= Circuit::MAX_WIRES {
            return Err(MalformedCircuit::TooLarge.into());
        }
        self.gates.push(gate);
        Ok(wire as Wire)
    }

    fn negate_if(&mut self, negate: bool, wire: Wire) -> Result<Wire, Cause> {
        if negate { self.push(Gate::Not(wire)) } else { Ok(wire) }
    }

    /// Adds any two-input gate, with at most one AND. An operand that it ignores may be unset.
    pub(super) fn push_table(
        &mut self,
        table: Table,
        left: u64,
        right: u64,
    ) -> Result<Wire, Cause> {
        self.in_range(left.max(right))?;
        // A gate that reads one wire twice reaches only two rows. DUPLO makes its constants so.
        let table = if left == right { table.diagonal() } else { table };
        let ones = table.0.count_ones();
        if ones % 2 == 1 {
            // One row differs from the other three, and an AND detects it.
            let negated = ones == 3;
            let row = if negated { table.0.trailing_ones() } else { table.0.trailing_zeros() };
            let left = self.negate_if(row & 2 == 0, self.get(left)?)?;
            let right = self.negate_if(row & 1 == 0, self.get(right)?)?;
            let product = self.push(Gate::And(left, right))?;
            return self.negate_if(negated, product);
        }
        let constant = table.at(0);
        let sum = match (table.at(2) != constant, table.at(1) != constant) {
            (false, false) => return self.push(Gate::Const(constant)),
            (true, false) => self.get(left)?,
            (false, true) => self.get(right)?,
            (true, true) => self.push(Gate::Xor(self.get(left)?, self.get(right)?))?,
        };
        self.negate_if(constant, sum)
    }

    /// Adds a copy of `function` that reads `arguments`, one for each of its inputs.
    pub(super) fn push_call(
        &mut self,
        function: &Circuit,
        arguments: &[u64],
    ) -> Result<Vec<Wire>, Cause> {
        let mut wires: Vec<Wire> =
            arguments.iter().map(|&label| self.get(label)).collect::<Result<_, _>>()?;
        for &gate in function.gates() {
            let own = |wire: Wire| wires[wire as usize];
            wires.push(self.push(match gate {
                Gate::And(a, b) => Gate::And(own(a), own(b)),
                Gate::Xor(a, b) => Gate::Xor(own(a), own(b)),
                Gate::Not(a) => Gate::Not(own(a)),
                Gate::Const(_) => gate,
            })?);
        }
        Ok(function.outputs().iter().map(|&wire| wires[wire as usize]).collect())
    }

    /// Makes the circuit whose outputs are the `count` labels from `first` on.
    pub(super) fn finish(self, first: usize, count: usize) -> Result<Circuit, Cause> {
        let outputs = (first as u64..)
            .take(count)
            .map(|label| self.get(label).map_err(|_| Cause::UnsetOutput(label)))
            .collect::<Result<_, _>>()?;
        Ok(Circuit::new(self.inputs, self.gates, outputs)?)
    }
}

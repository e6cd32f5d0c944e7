//! Renumbers a circuit's wires for a format that wants its outputs side by side.

use crate::{Circuit, Gate, Wire};

/// Where a format keeps the outputs.
#[derive(Clone, Copy)]
pub(super) enum Outputs {
    AfterInputs,
    Last,
}

pub(super) struct Numbering<'a> {
    circuit: &'a Circuit,
    /// Each wire's number in the file.
    labels: Vec<usize>,
    /// Source and target for each output that no gate can drive directly: an input, or a repeat.
    pub(super) copies: Vec<[usize; 2]>,
}

impl<'a> Numbering<'a> {
    pub(super) fn new(circuit: &'a Circuit, place: Outputs) -> Self {
        let inputs = circuit.wires() - circuit.gates().len();
        let mut output_of = vec![None; circuit.wires()];
        let mut copied = Vec::new();
        for (output, &wire) in circuit.outputs().iter().enumerate() {
            match &mut output_of[wire as usize] {
                free @ None if wire as usize >= inputs => *free = Some(output),
                _ => copied.push((wire, output)),
            }
        }
        let outputs = circuit.outputs().len();
        let (first_output, mut inner) = match place {
            Outputs::AfterInputs => (inputs, inputs + outputs..),
            Outputs::Last => (circuit.wires() + copied.len() - outputs, inputs..),
        };
        let gates = output_of[inputs..].iter().filter_map(|output| {
            output.map(|output| first_output + output).or_else(|| inner.next())
        });
        let labels: Vec<_> = (0..inputs).chain(gates).collect();
        let copies = copied
            .into_iter()
            .map(|(wire, output)| [labels[wire as usize], first_output + output])
            .collect();
        Self { circuit, labels, copies }
    }

    pub(super) fn label(&self, wire: Wire) -> usize {
        self.labels[wire as usize]
    }

    /// Each of the circuit's gates, with the label that it sets.
    pub(super) fn gates(&self) -> impl Iterator<Item = (Gate, usize)> {
        let gates = self.circuit.gates();
        let targets = &self.labels[self.labels.len() - gates.len()..];
        gates.iter().copied().zip(targets.iter().copied())
    }

    /// The gates and the wires in the file, copies included.
    pub(super) fn totals(&self) -> [usize; 2] {
        [self.circuit.gates().len(), self.circuit.wires()].map(|count| count + self.copies.len())
    }
}

//! Rewrites a circuit in AND, XOR and NOT alone, which is all that many Bristol readers know.

use crate::{Circuit, Gate, MalformedCircuit, Wire};

/// The same function with no constants, in which each output has a gate of its own.
///
/// A circuit with no inputs has nothing to make a constant from, and keeps them.
pub(super) fn with_basic_gates(circuit: &Circuit) -> Result<Circuit, MalformedCircuit> {
    let inputs = (circuit.wires() - circuit.gates().len()) as Wire;
    let zero = Gate::Xor(0, 0);
    let needs_zero = inputs > 0 && circuit.gates().contains(&Gate::Const(true));
    let moved = |wire: Wire| wire + Wire::from(needs_zero && wire >= inputs);
    let mut gates = Vec::from_iter(needs_zero.then_some(zero));
    gates.extend(circuit.gates().iter().map(|&gate| match gate {
        Gate::And(a, b) => Gate::And(moved(a), moved(b)),
        Gate::Xor(a, b) => Gate::Xor(moved(a), moved(b)),
        Gate::Not(a) => Gate::Not(moved(a)),
        Gate::Const(_) if inputs == 0 => gate,
        Gate::Const(false) => zero,
        Gate::Const(true) => Gate::Not(inputs),
    }));
    let mut is_output = vec![false; circuit.wires()];
    let outputs = circuit.outputs().iter().map(|&wire| {
        if wire >= inputs && !std::mem::replace(&mut is_output[wire as usize], true) {
            return moved(wire);
        }
        let negated = inputs + gates.len() as Wire;
        gates.extend([Gate::Not(moved(wire)), Gate::Not(negated)]);
        negated + 1
    });
    let outputs = outputs.collect();
    Circuit::new(circuit.inputs(), gates, outputs)
}

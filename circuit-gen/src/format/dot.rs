//! Graphviz: a node for each input, gate and output.

use std::io::{self, Write};

use crate::{Circuit, Gate};

pub(super) fn write(circuit: &Circuit, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "digraph circuit {{\n  rankdir=LR;")?;
    if let Some(deck) = circuit.proved_deck() {
        writeln!(out, "  label=\"Exact only if the host's input is a whole deck of {deck}\";")?;
    }
    let [host, guest] = circuit.inputs();
    for (player, first, count) in [("host", 0, host), ("guest", host, guest)] {
        for bit in 0..count {
            writeln!(out, "  w{} [label=\"{player} {bit}\", shape=box];", first + bit)?;
        }
    }
    for (wire, &gate) in (host + guest..).zip(circuit.gates()) {
        let look = match gate {
            Gate::And(..) => "label=\"AND\", style=filled, fillcolor=gold",
            Gate::Xor(..) => "label=\"XOR\"",
            Gate::Not(_) => "label=\"NOT\"",
            Gate::Const(false) => "label=\"0\", shape=plain",
            Gate::Const(true) => "label=\"1\", shape=plain",
        };
        writeln!(out, "  w{wire} [{look}];")?;
        gate.operands().try_for_each(|operand| writeln!(out, "  w{operand} -> w{wire};"))?;
    }
    for (bit, wire) in circuit.outputs().iter().enumerate() {
        writeln!(out, "  out{bit} [label=\"out {bit}\", shape=box];\n  w{wire} -> out{bit};")?;
    }
    writeln!(out, "}}")
}

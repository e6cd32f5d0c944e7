//! Bristol Fashion, and the older Bristol format, which differs in its header.
//!
//! A gate is a line: its numbers of inputs and of outputs, those wires, and its name. The circuit's
//! inputs are the first wires and its outputs are the last.

use std::io::{self, Write};

use super::basic::with_basic_gates;
use super::error::{Cause, Excerpt, ParseError};
use super::netlist::{Netlist, Table};
use super::numbering::{Numbering, Outputs};
use super::text::{Line, Lines};
use crate::{Circuit, Gate};

pub(super) enum Header {
    /// One line: the bits of two inputs and one output.
    Old,
    /// A line that lists the input values' widths, and one that lists the outputs'.
    Fashion,
}

#[derive(Clone, Copy)]
enum Operation {
    /// One or more ANDs: all the left operands, then all the right ones.
    Ands,
    And,
    Xor,
    Not,
    Constant,
    Copy,
    /// Not in either format's definition, but written by some compilers.
    Other(Table),
}

const OPERATIONS: [(&str, Operation); 12] = [
    ("XOR", Operation::Xor),
    ("AND", Operation::And),
    ("INV", Operation::Not),
    ("NOT", Operation::Not),
    ("EQ", Operation::Constant),
    ("EQW", Operation::Copy),
    ("MAND", Operation::Ands),
    ("OR", Operation::Other(Table(0b1110))),
    ("NOR", Operation::Other(Table(0b0001))),
    ("NAND", Operation::Other(Table(0b0111))),
    ("XNOR", Operation::Other(Table(0b1001))),
    ("NXOR", Operation::Other(Table(0b1001))),
];

const SIZES: &str = "a Bristol or DUPLO header of two numbers";
const WIDTHS: &str = "the widths of the inputs and outputs";
const GATE: &str = "a gate such as \"2 1 0 1 2 AND\"";

pub(super) fn parse(mut lines: Lines, header: Header) -> Result<Circuit, ParseError> {
    let sizes = lines.expect(SIZES)?;
    let [gates, wires] = sizes.fields("", SIZES)?;
    let gates = sizes.at_most(Circuit::MAX_WIRES, gates, "gates")?;
    let wires = sizes.at_most(Circuit::MAX_WIRES, wires, "wires")?;

    let input_line = lines.expect(WIDTHS)?;
    let (output_line, [host, guest, outputs]) = match header {
        Header::Old => (input_line, input_line.fields("", WIDTHS)?),
        Header::Fashion => {
            let output_line = lines.expect(WIDTHS)?;
            let ([host, guest], [first, others]) = (values(input_line)?, values(output_line)?);
            (output_line, [host, guest, first.saturating_add(others)])
        }
    };
    let host = input_line.width(&lines, host, "input bits")?;
    let guest = input_line.width(&lines, guest, "input bits")?;
    let outputs = output_line.width(&lines, outputs, "output bits")?;
    if wires < outputs.max(host + guest) {
        return Err(sizes.error(Cause::TooFewWires { wires }));
    }

    let mut netlist = Netlist::new([host, guest], wires);
    let mut found = 0;
    for line in lines.by_ref() {
        read_gate(line, &mut netlist)?;
        found += 1;
    }
    if found != gates {
        return Err(lines.error(Cause::Count { what: "gates", expected: gates as u64, found }));
    }
    netlist.finish(wires - outputs, outputs).map_err(|cause| output_line.error(cause))
}

/// Reads a count and that many widths. Returns the first width and the sum of the others.
fn values(line: Line) -> Result<[u64; 2], ParseError> {
    let numbers = line.numbers(WIDTHS)?;
    let (&expected, widths) = numbers.split_first().ok_or_else(|| line.unexpected(WIDTHS))?;
    if widths.len() as u64 != expected {
        return Err(line.error(Cause::Count { what: "widths", expected, found: widths.len() }));
    }
    let mut widths = widths.iter().copied();
    Ok([widths.next().unwrap_or(0), widths.fold(0, u64::saturating_add)])
}

/// Whether a line of numbers has the shape of a gate with a truth table for a name, or with none.
/// No list of widths has that shape.
pub(super) fn is_unnamed_gate(line: Line) -> bool {
    matches!(line.numbers(GATE).as_deref(), Ok([inputs @ 1..=8, 1, rest @ ..])
        if (inputs + 1..=inputs + 2).contains(&(rest.len() as u64)))
}

fn read_gate(line: Line, netlist: &mut Netlist) -> Result<(), ParseError> {
    let (numbers, name) = line.split_last();
    let numbers = numbers.numbers(GATE).map_err(|_| line.unexpected(GATE))?;
    let &[inputs, outputs, ref labels @ ..] = &numbers[..] else {
        return Err(line.unexpected(GATE));
    };
    if line.is_numbers() {
        let is_table = labels.len() as u64 == inputs.saturating_add(outputs)
            && name.bytes().all(|row| b"01".contains(&row));
        return Err(match is_table {
            true => line.error(Cause::TruthTable(Excerpt::of(name))),
            false => line.unexpected(GATE),
        });
    }
    let (_, operation) = OPERATIONS
        .into_iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .ok_or_else(|| line.error(Cause::UnknownGate(Excerpt::of(name))))?;
    let expected = inputs.saturating_add(outputs);
    if labels.len() as u64 != expected {
        return Err(line.error(Cause::Count { what: "wires", expected, found: labels.len() }));
    }
    let fits = match operation {
        Operation::Ands => inputs == 2 * outputs,
        Operation::And | Operation::Xor | Operation::Other(_) => (inputs, outputs) == (2, 1),
        Operation::Not | Operation::Constant | Operation::Copy => (inputs, outputs) == (1, 1),
    };
    if !fits {
        return Err(line.error(Cause::Arity { gate: Excerpt::of(name), inputs, outputs }));
    }
    let (sources, targets) = labels.split_at(inputs as usize);
    apply(operation, sources, targets, netlist).map_err(|cause| line.error(cause))
}

fn apply(
    operation: Operation,
    sources: &[u64],
    targets: &[u64],
    netlist: &mut Netlist,
) -> Result<(), Cause> {
    // Every source is read before any target is set, since a MAND may overwrite its own sources.
    let mut results = Vec::with_capacity(targets.len());
    for lane in 0..targets.len() {
        let left = || netlist.get(sources[lane]);
        let right = || netlist.get(sources[targets.len() + lane]);
        results.push(match operation {
            Operation::And | Operation::Ands => netlist.push(Gate::And(left()?, right()?)),
            Operation::Xor => netlist.push(Gate::Xor(left()?, right()?)),
            Operation::Not => netlist.push(Gate::Not(left()?)),
            Operation::Constant if sources[0] > 1 => Err(Cause::NotABit(sources[0])),
            Operation::Constant => netlist.push(Gate::Const(sources[0] == 1)),
            Operation::Copy => left(),
            Operation::Other(table) => netlist.push_table(table, sources[0], sources[1]),
        }?);
    }
    targets.iter().zip(results).try_for_each(|(&label, wire)| netlist.set(label, wire))
}

pub(super) fn write(circuit: &Circuit, out: &mut impl Write) -> io::Result<()> {
    let circuit = &with_basic_gates(circuit).map_err(io::Error::other)?;
    let numbering = Numbering::new(circuit, Outputs::Last);
    let ([gates, wires], [host, guest]) = (numbering.totals(), circuit.inputs());
    writeln!(out, "{gates} {wires}\n2 {host} {guest}\n1 {}\n", circuit.outputs().len())?;
    let label = |wire| numbering.label(wire);
    for (gate, target) in numbering.gates() {
        match gate {
            Gate::And(a, b) => writeln!(out, "2 1 {} {} {target} AND", label(a), label(b)),
            Gate::Xor(a, b) => writeln!(out, "2 1 {} {} {target} XOR", label(a), label(b)),
            Gate::Not(a) => writeln!(out, "1 1 {} {target} INV", label(a)),
            Gate::Const(bit) => writeln!(out, "1 1 {} {target} EQ", u8::from(bit)),
        }?;
    }
    Ok(())
}

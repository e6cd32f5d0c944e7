//! The format of DUPLO (Kolesnikov, Nielsen, Rosulek, Trieu, Trifiletti, CCS 2017).
//!
//! A file defines functions, each a list of gates, and then a main function that only calls them.
//! In each, the inputs are the first wires and the outputs come right after them.

use std::io::{self, Write};

use super::error::{Cause, Excerpt, ParseError};
use super::netlist::{Netlist, Table};
use super::numbering::{Numbering, Outputs};
use super::text::{Line, Lines};
use crate::{Circuit, Gate};

pub(super) const FUNCTION: &str = "FN";

/// The most gates that the calls may expand to, for each byte of the file.
const GATES_PER_BYTE: usize = 64;

const SIZES: &str = "the numbers of functions and of calls";
const WIDTHS: &str = "five widths: two of inputs and three of outputs";
const DEFINITION: &str = "\"FN\" and a function's number, inputs, outputs, wires, ANDs and gates";
const GATE: &str = "a gate such as \"0 1 2 1000\", or \"--end\"";
const MAIN: &str = "\"FN\" and the main function's number";
const CALL: &str = "a call such as \"FN 1\"";
const CALL_WIRES: &str = "the wires of a call";

/// One use of a function, which DUPLO calls a component.
struct Call<'a> {
    function: &'a Circuit,
    arguments: (Line<'a>, Vec<u64>),
    results: (Line<'a>, Vec<u64>),
}

pub(super) fn parse(mut lines: Lines) -> Result<Circuit, ParseError> {
    let sizes = lines.expect(SIZES)?;
    let [function_count, call_count] = sizes.fields("", SIZES)?;
    let function_count = sizes.at_most(lines.length(), function_count, "functions")?;
    sizes.at_most(lines.length(), call_count, "calls")?;
    let widths = lines.expect(WIDTHS)?;
    // The last two say which outputs each party learns. A `Circuit` leaves that to its user.
    let [host, guest, outputs, _, _] = widths.fields("", WIDTHS)?;
    let host = widths.width(&lines, host, "input bits")?;
    let guest = widths.width(&lines, guest, "input bits")?;
    let outputs = widths.width(&lines, outputs, "output bits")?;

    let functions: Vec<_> = (1..=function_count as u64)
        .map(|number| read_function(&mut lines, number))
        .collect::<Result<_, _>>()?;
    let main = lines.expect(MAIN)?;
    main.fields::<1>(FUNCTION, MAIN)?;

    // The calls are all sized up before one is expanded.
    let limit = lines.length().saturating_mul(GATES_PER_BYTE).min(Circuit::MAX_WIRES);
    let (mut calls, mut gates) = (Vec::new(), 0);
    while let Some(line) = lines.next() {
        let call = read_call(line, &mut lines, &functions)?;
        gates += call.function.gates().len() as u64;
        line.at_most(limit, gates, "gates in calls")?;
        calls.push(call);
    }
    let found = calls.len();
    if found as u64 != call_count {
        return Err(lines.error(Cause::Count { what: "calls", expected: call_count, found }));
    }

    let mut netlist = Netlist::new([host, guest], Circuit::MAX_WIRES);
    for Call { function, arguments: (line, sources), results: (result_line, targets) } in calls {
        let wires = netlist.push_call(function, &sources).map_err(|cause| line.error(cause))?;
        for (label, wire) in targets.into_iter().zip(wires) {
            netlist.set(label, wire).map_err(|cause| result_line.error(cause))?;
        }
    }
    netlist.finish(host + guest, outputs).map_err(|cause| widths.error(cause))
}

fn read_function(lines: &mut Lines, expected: u64) -> Result<Circuit, ParseError> {
    let header = lines.expect(DEFINITION)?;
    let [number, inputs, outputs, wires, _, gates] = header.fields(FUNCTION, DEFINITION)?;
    if number != expected {
        return Err(header.unexpected("the functions to be numbered in order from 1"));
    }
    header.at_most(Circuit::MAX_WIRES, gates, "gates")?;
    let wires = header.at_most(Circuit::MAX_WIRES, wires, "wires")?;
    let inputs = header.width(lines, inputs, "input bits")?;
    let outputs = header.width(lines, outputs, "output bits")?;
    if wires < inputs + outputs {
        return Err(header.error(Cause::TooFewWires { wires }));
    }

    let mut netlist = Netlist::new([inputs, 0], wires);
    let mut found = 0;
    loop {
        let line = lines.expect(GATE)?;
        if line.starts_with("--end") {
            break;
        }
        read_gate(line, &mut netlist)?;
        found += 1;
    }
    if found as u64 != gates {
        return Err(lines.error(Cause::Count { what: "gates", expected: gates, found }));
    }
    netlist.finish(inputs, outputs).map_err(|cause| header.error(cause))
}

fn read_gate(line: Line, netlist: &mut Netlist) -> Result<(), ParseError> {
    let (labels, name) = line.split_last();
    let [left, right, target] = labels.fields("", GATE).map_err(|_| line.unexpected(GATE))?;
    let table = match name.as_bytes() {
        rows @ [_, _, _, _] if rows.iter().all(|row| b"01".contains(row)) => {
            Table(rows.iter().fold(0, |table, row| table << 1 | row & 1))
        }
        _ => return Err(line.error(Cause::UnknownGate(Excerpt::of(name)))),
    };
    let wire = netlist.push_table(table, left, right);
    wire.and_then(|wire| netlist.set(target, wire)).map_err(|cause| line.error(cause))
}

fn read_call<'a, 'text: 'a>(
    line: Line<'text>,
    lines: &mut Lines<'text>,
    functions: &'a [Circuit],
) -> Result<Call<'a>, ParseError> {
    let [number] = line.fields(FUNCTION, CALL)?;
    let function = usize::try_from(number)
        .ok()
        .and_then(|number| functions.get(number.checked_sub(1)?))
        .ok_or_else(|| line.error(Cause::UnknownFunction(number)))?;
    let mut list = |expected: usize, what| {
        // An empty list is a blank line, and those are skipped.
        if expected == 0 {
            return Ok((line, Vec::new()));
        }
        let line = lines.expect(CALL_WIRES)?;
        let labels = line.numbers(CALL_WIRES)?;
        match labels.len() {
            found if found == expected => Ok((line, labels)),
            found => Err(line.error(Cause::Count { what, expected: expected as u64, found })),
        }
    };
    let arguments = list(function.inputs()[0], "input wires")?;
    let results = list(function.outputs().len(), "output wires")?;
    Ok(Call { function, arguments, results })
}

/// DUPLO's own parser needs the blank lines, and the space that ends each list of wires.
pub(super) fn write(circuit: &Circuit, out: &mut impl Write) -> io::Result<()> {
    let numbering = Numbering::new(circuit, Outputs::AfterInputs);
    let ([gates, wires], [host, guest]) = (numbering.totals(), circuit.inputs());
    let (inputs, outputs, ands) = (host + guest, circuit.outputs().len(), circuit.stats().and);
    writeln!(out, "1 1\n{host} {guest} {outputs} {outputs} {outputs}\n")?;
    writeln!(out, "FN 1 {inputs} {outputs} {wires} {ands} {gates}")?;
    let label = |wire| numbering.label(wire);
    for (gate, target) in numbering.gates() {
        let (left, right, table) = match gate {
            Gate::And(a, b) => (label(a), label(b), "1000"),
            Gate::Xor(a, b) => (label(a), label(b), "0110"),
            Gate::Not(a) => (label(a), label(a), "0011"),
            // DUPLO makes its constants from a wire and itself, not from 0000 and 1111.
            Gate::Const(bit) => (0, 0, if bit { "1001" } else { "0110" }),
        };
        writeln!(out, "{left} {right} {target} {table}")?;
    }
    for [source, target] in &numbering.copies {
        writeln!(out, "{source} {source} {target} 1100")?;
    }
    writeln!(out, "--end FN 1 --\n\nFN 2\n\nFN 1")?;
    for mut list in [0..inputs, inputs..inputs + outputs] {
        list.try_for_each(|label| write!(out, "{label} "))?;
        writeln!(out)?;
    }
    writeln!(out)
}

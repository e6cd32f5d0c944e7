//! polytune: authenticated garbling of our exported circuit, on two threads, in memory.

use std::collections::HashMap;
use std::time::Instant;
use std::{fs, thread};

use anyhow::{Context, Result, bail, ensure};
use polytune::channel::SimpleChannel;
use polytune::garble_lang::circuit::{Circuit as GateList, Gate};
use polytune::garble_lang::register_circuit::Circuit;
use serde_json::Value;

use crate::figures::{Figures, milliseconds, named};
use crate::nodealer::Nodealer;

const FILE: &str = "shuffle.txt";
const EVALUATOR: usize = 1;

pub(crate) struct Polytune<'a> {
    nodealer: &'a Nodealer,
    circuit: Circuit,
}

impl<'a> Polytune<'a> {
    pub(crate) fn new(nodealer: &'a Nodealer) -> Result<Self> {
        let bristol = nodealer.run("circuit export --format bristol")?;
        fs::write(nodealer.folder().join(FILE), &bristol)?;
        Ok(Self { nodealer, circuit: read_bristol(&bristol)?.into() })
    }

    /// Its API repeats setup in every run, so every deal is a first deal.
    pub(crate) fn deal(&self) -> Result<Figures> {
        let inputs: [Vec<bool>; 2] =
            [0, 1].map(|seat| (0..self.circuit.input_regs[seat]).map(|_| rand::random()).collect());
        let channels = SimpleChannel::channels(2);
        let play = |seat: usize| -> Result<Vec<bool>> {
            let (channel, input) = (&channels[seat], &inputs[seat]);
            let run = polytune::mpc(channel, &self.circuit, input, EVALUATOR, seat, &[0, 1], None);
            Ok(tokio::runtime::Builder::new_current_thread()
                .enable_time()
                .build()?
                .block_on(run)?)
        };
        let start = Instant::now();
        let outputs = thread::scope(|scope| {
            let guest = scope.spawn(|| play(1));
            [play(0), guest.join().expect("polytune does not panic")]
        });
        let time = milliseconds(start.elapsed());

        let [host, guest] = inputs.map(|input| digits(&input));
        let eval = format!("circuit eval {FILE} --host {host} --guest {guest} --json");
        let expected: Value = serde_json::from_str(&self.nodealer.run(&eval)?)?;
        for output in outputs {
            ensure!(expected["output"] == digits(&output?), "polytune dealt the wrong cards");
        }
        let bytes = channels.iter().map(SimpleChannel::bytes_sent).sum::<u64>() as f64;
        Ok(named(&[("deal_ms", time), ("first_deal_ms", time), ("bytes_per_deal", bytes)]))
    }
}

fn digits(bits: &[bool]) -> String {
    bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
}

/// Reads what `circuit export` writes. polytune numbers each wire by the place of its gate.
fn read_bristol(text: &str) -> Result<GateList> {
    let lines: Vec<Vec<&str>> =
        text.lines().map(|line| line.split_whitespace().collect()).collect();
    let (header, lines) = lines.split_at_checked(3).context("the circuit has no header")?;
    let [_, wires, "2", host, guest, "1", outputs] = header.concat()[..] else {
        bail!("the circuit does not have two inputs and one output");
    };
    let input_gates: Vec<usize> = vec![host.parse()?, guest.parse()?];
    let inputs = input_gates.iter().sum();
    let mut places: HashMap<usize, usize> = (0..inputs).map(|wire| (wire, wire)).collect();
    let mut gates = Vec::new();
    for line in lines.iter().filter(|line| !line.is_empty()) {
        let place = |wire: &str| places.get(&wire.parse()?).copied().context("a wire is unset");
        let (gate, output) = match line[..] {
            [_, _, a, b, output, "AND"] => (Gate::And(place(a)?, place(b)?), output),
            [_, _, a, b, output, "XOR"] => (Gate::Xor(place(a)?, place(b)?), output),
            [_, _, a, output, "INV"] => (Gate::Not(place(a)?), output),
            _ => bail!("unknown gate {line:?}"),
        };
        places.insert(output.parse()?, inputs + gates.len());
        gates.push(gate);
    }
    let (wires, outputs): (usize, usize) = (wires.parse()?, outputs.parse()?);
    let output_gates = (wires - outputs..wires).map(|wire| places[&wire]).collect();
    Ok(GateList { input_gates, gates, output_gates })
}

//! `nodealer circuit eval`.

use std::path::PathBuf;
use std::str::FromStr;

use nodealer_analysis::{evaluate_securely, read_circuit};
use serde_json::json;

use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A circuit in Bristol Fashion, the older Bristol format or DUPLO's
    file: PathBuf,
    /// The host's input, as 0s and 1s in wire order
    #[arg(long, value_name = "BITS")]
    host: Option<Bits>,
    /// The guest's input: every input value after the first
    #[arg(long, value_name = "BITS")]
    guest: Option<Bits>,
    /// Run both players through the real protocol
    #[arg(long)]
    secure: bool,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone)]
struct Bits(Vec<bool>);

impl FromStr for Bits {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let digits = text.chars().filter(|&digit| !digit.is_whitespace() && digit != '_');
        let bits = digits.map(|digit| match digit {
            '0' | '1' => Ok(digit == '1'),
            _ => Err(format!("{digit:?} is not a bit; give 0s and 1s in wire order")),
        });
        bits.collect::<Result<_, _>>().map(Self)
    }
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let circuit = read_circuit(&args.file)?;
    let [host, guest] =
        [&args.host, &args.guest].map(|bits| bits.as_ref().map_or(&[][..], |bits| &bits.0));
    if [host.len(), guest.len()] != circuit.inputs() {
        let [from_host, from_guest] = circuit.inputs();
        return Err(Failure::Usage(format!(
            "The circuit takes {} in --host and {from_guest} in --guest, but got {} and {}.",
            output::count(from_host as u64, "bit"),
            host.len(),
            guest.len()
        )));
    }
    let bits = if args.secure {
        evaluate_securely(&circuit, host, guest)?
    } else {
        circuit.evaluate(host, guest)
    };
    let bits: String = bits.into_iter().map(|bit| if bit { '1' } else { '0' }).collect();
    if args.json {
        return Ok(output::json(&json!({"output": bits}))?);
    }
    Ok(output::line(bits)?)
}

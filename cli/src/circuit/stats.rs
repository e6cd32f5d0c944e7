//! `nodealer circuit stats`.

use nodealer_circuit_gen::ShuffleKind;
use serde::Serialize;

use crate::failure::Failure;
use crate::output;
use crate::subject::{ShuffleArgs, Subject};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shuffle: ShuffleArgs,
}

#[derive(Serialize)]
struct Counts {
    shuffle: String,
    deck: usize,
    cards: Option<usize>,
    /// Unknown for a file's circuit.
    exact: Option<bool>,
    and: usize,
    xor: usize,
    not: usize,
    and_depth: usize,
    inputs: [usize; 2],
    outputs: usize,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let subject = args.shuffle.build()?;
    let (circuit, stats) = (subject.circuit(), subject.circuit().stats());
    let kind = match &subject {
        Subject::Shuffle(shuffle) => Some(shuffle.kind()),
        Subject::File { .. } => None,
    };
    let counts = Counts {
        shuffle: subject.name(),
        deck: subject.deck(),
        cards: subject.cards().ok(),
        exact: kind.map(ShuffleKind::is_exact),
        and: stats.and,
        xor: stats.xor,
        not: stats.not,
        and_depth: stats.and_depth,
        inputs: circuit.inputs(),
        outputs: circuit.outputs().len(),
    };
    if args.json {
        return Ok(output::json(&counts)?);
    }
    let Counts { and, xor, not, and_depth, inputs: [host, guest], outputs, .. } = counts;
    let fairness = kind
        .map(|kind| kind.bias().map_or(" (exact)".to_owned(), |why| format!(" (biased: {why})")));
    let heading = subject.title() + &fairness.unwrap_or_default();
    Ok(output::line(format_args!(
        "{heading}\n\
         AND gates    {and}\n\
         XOR gates    {xor}\n\
         NOT gates    {not}\n\
         AND depth    {and_depth}\n\
         Input bits   {host} from the host, {guest} from the guest\n\
         Output bits  {outputs}"
    ))?)
}

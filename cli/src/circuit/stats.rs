//! `nodealer circuit stats`.

use serde::Serialize;

use super::ShuffleArgs;
use crate::failure::Failure;
use crate::output;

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
    cards: usize,
    exact: bool,
    and: usize,
    xor: usize,
    not: usize,
    and_depth: usize,
    inputs: [usize; 2],
    outputs: usize,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let shuffle = args.shuffle.build()?;
    let (circuit, stats) = (shuffle.circuit(), shuffle.circuit().stats());
    let counts = Counts {
        shuffle: shuffle.kind().to_string(),
        deck: shuffle.deck(),
        cards: shuffle.cards(),
        exact: shuffle.kind().is_exact(),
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
    let Counts {
        shuffle,
        deck,
        cards,
        exact,
        and,
        xor,
        not,
        and_depth,
        inputs: [host, guest],
        outputs,
    } = counts;
    let fairness = if exact { "exact" } else { "biased" };
    Ok(output::line(format_args!(
        "{shuffle}, {cards} of {deck} cards ({fairness})\n\
         AND gates    {and}\n\
         XOR gates    {xor}\n\
         NOT gates    {not}\n\
         AND depth    {and_depth}\n\
         Input bits   {host} from the host, {guest} from the guest\n\
         Output bits  {outputs}"
    ))?)
}

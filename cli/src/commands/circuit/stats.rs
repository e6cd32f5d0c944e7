//! `nodealer circuit stats`.

use nodealer_analysis::GateCounts;

use crate::commands::shuffle_args::ShuffleArgs;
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

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let counts = GateCounts::of(&args.shuffle.build()?);
    Ok(if args.json { output::json(&counts) } else { output::line(counts) }?)
}

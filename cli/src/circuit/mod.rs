//! `nodealer circuit`: the shuffles as objects of study.

mod choice;
mod stats;

use clap::Subcommand;

use crate::failure::Failure;

pub(crate) use choice::{ShuffleArgs, ShuffleChoice};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Count a shuffle's gates
    #[command(after_help = "Example:\n  nodealer circuit stats --shuffle strike-out --cards 9")]
    Stats(stats::Args),
}

pub(crate) fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Stats(args) => stats::run(&args),
    }
}

//! `nodealer circuit`: the shuffles as objects of study.

mod eval;
mod export;
mod report;
mod stats;

use clap::Subcommand;

use crate::failure::Failure;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Count a shuffle's gates
    #[command(after_help = "Example:\n  nodealer circuit stats --shuffle strike-out --cards 9")]
    Stats(stats::Args),
    /// Write a circuit for other tools
    #[command(after_help = "Example:\n  nodealer circuit export --format bristol --out deal.txt")]
    Export(export::Args),
    /// Run a circuit from a file
    #[command(after_help = "Example:\n  nodealer circuit eval adder.txt --host 10 --guest 11")]
    Eval(eval::Args),
    /// Compare the shuffles: gates, bytes and time
    #[command(after_help = "Example:\n  nodealer circuit report --out report")]
    Report(report::Args),
}

pub(super) fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Stats(args) => stats::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Eval(args) => eval::run(&args),
        Command::Report(args) => report::run(&args),
    }
}

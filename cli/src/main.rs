//! The `nodealer` command.

mod commands;
mod failure;
mod front;
mod home;
mod output;
mod process_group;
mod runtime;
mod stop;
mod win_rate;

use std::process::ExitCode;

use clap::Parser;

use commands::Cli;
use failure::Failure;

fn main() -> ExitCode {
    let _bots = process_group::KillAllOnDrop;
    Cli::parse().run().map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

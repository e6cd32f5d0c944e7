//! The `nodealer` command.

mod args;
mod audit;
mod bench;
mod circuit;
mod failure;
mod home;
mod output;
mod play;
mod runtime;
mod secure;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

fn main() -> ExitCode {
    let done = match Cli::parse().command {
        Command::Practice(args) => play::practice(args),
        Command::Host(args) => play::host(args),
        Command::Join(args) => play::join(args),
        Command::Circuit(command) => circuit::run(command),
        Command::Audit(args) => audit::run(&args),
        Command::Bench(args) => bench::run(args),
    };
    done.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}

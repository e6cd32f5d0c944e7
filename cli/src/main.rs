//! The `nodealer` command.

mod args;
mod audit;
mod bench;
mod circuit;
mod failure;
mod histories;
mod home;
mod ledger;
mod manual;
mod output;
mod play;
mod process_group;
#[cfg(test)]
mod rehearsal;
mod relay;
mod remembered;
mod runtime;
mod seats;
mod since;
mod stop;
mod subject;
mod tui;
mod verify;
mod win_rate;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use nodealer_analysis::odds;

use args::{Cli, Command};
use failure::Failure;

fn main() -> ExitCode {
    let _bots = process_group::KillAllOnDrop;
    Cli::parse().command.map_or_else(menu, run).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn menu() -> Result<(), Failure> {
    match play::Plan::at_terminal() {
        true => tui::run(None),
        false => Err(Failure::Usage(Cli::command().render_help().to_string())),
    }
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Play(ref plan) if let Some(name) = plan.to_discard() => play::saved::discard(name),
        Command::Play(plan) if plan.wants_full_screen() => {
            plan.validate().and_then(|()| tui::run(Some(*plan)))
        }
        Command::Play(plan) => play::run(*plan),
        Command::Relay(args) => relay::run(&args),
        Command::Replay(args) => histories::replay::run(&args),
        Command::Stats(args) => histories::stats::run(&args),
        Command::Export(args) => histories::export::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Ledger(args) => ledger::run(&args),
        Command::Circuit(command) => circuit::run(command),
        Command::Audit(args) => audit::run(&args),
        Command::Bench(args) => bench::run(args),
        Command::Completions(args) => manual::completions(&args, Cli::command()),
        Command::Man(args) => manual::man(&args, Cli::command()),
    }
}

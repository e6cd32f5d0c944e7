//! The commands. Each declares its own flags beside its code.

mod audit;
mod bench;
mod circuit;
pub(crate) mod histories;
mod ledger;
mod manual;
pub(crate) mod play;
mod relay;
mod seats;
mod shuffle_args;
mod since;
mod verify;

use std::env;
use std::io::{self, IsTerminal};

use clap::{CommandFactory, Parser, Subcommand};

use crate::failure::Failure;
use crate::front::tui;

/// Poker between terminals, with no dealer to trust
#[derive(Parser)]
#[command(name = "nodealer", bin_name = "nodealer", version, max_term_width = 100)]
#[command(after_help = "With no command, a terminal gets a menu.\n\nExample:\n  nodealer practice")]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Play(Box<play::PlayCommand>),
    /// Pass encrypted games between players who cannot reach each other
    #[command(after_help = "Example:\n  nodealer relay --listen 0.0.0.0:7453")]
    Relay(relay::Args),
    /// Work out each hand of a history from its actions, and show it
    #[command(
        after_help = "Examples:\n  nodealer replay --last\n  nodealer replay hands.phhs --hand 12"
    )]
    Replay(histories::replay::Args),
    /// Show your results, your habits and the cards you were dealt
    #[command(
        after_help = "Examples:\n  nodealer stats --since 7d --no-practice\n  nodealer stats hands.phhs --player Ada"
    )]
    Stats(histories::stats::Args),
    /// Write histories as the text that poker trackers read
    #[command(
        after_help = "Example:\n  nodealer export --format pokerstars --no-practice --out hands.txt"
    )]
    Export(histories::export::Args),
    /// Check the signed receipts of a match, and print its score
    #[command(after_help = "Example:\n  nodealer verify match.receipts")]
    Verify(verify::Args),
    /// Add up verified receipts, and say who pays whom
    #[command(after_help = "Example:\n  nodealer ledger --since friday")]
    Ledger(ledger::Args),
    /// Study the shuffle circuits
    #[command(subcommand, after_help = "Example:\n  nodealer circuit report --out report")]
    Circuit(circuit::Command),
    /// Test whether a shuffle, or a file of deals, is fair
    #[command(after_help = "Example:\n  nodealer audit --shuffle naive --out plots")]
    Audit(audit::Args),
    /// Time secure deals over encrypted loopback TCP
    #[command(after_help = "Example:\n  nodealer bench --shuffle waksman --deals 500")]
    Bench(bench::Args),
    /// Print a script that completes commands in your shell
    #[command(after_help = "Example:\n  source <(nodealer completions bash)")]
    Completions(manual::CompletionsArgs),
    /// Print the man page
    #[command(after_help = "Example:\n  nodealer man --out ~/.local/share/man/man1")]
    Man(manual::ManArgs),
}

impl Cli {
    pub(crate) fn run(self) -> Result<(), Failure> {
        self.command.map_or_else(menu, run)
    }
}

/// Whether a full screen can be drawn and typed at.
fn at_terminal() -> bool {
    io::stdin().is_terminal()
        && io::stdout().is_terminal()
        && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn menu() -> Result<(), Failure> {
    match at_terminal() {
        true => tui::run(None),
        false => Err(Failure::Usage(Cli::command().render_help().to_string())),
    }
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Play(command) => play::run(*command),
        Command::Relay(args) => relay::run(&args),
        Command::Replay(args) => histories::replay::run(&args),
        Command::Stats(args) => histories::stats::run(&args),
        Command::Export(args) => histories::export::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Ledger(args) => ledger::run(&args),
        Command::Circuit(command) => circuit::run(command),
        Command::Audit(args) => audit::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Completions(args) => manual::completions(&args, Cli::command()),
        Command::Man(args) => manual::man(&args, Cli::command()),
    }
}

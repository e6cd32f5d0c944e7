//! The commands. Each declares its own flags beside its code.

use clap::{Parser, Subcommand};

use crate::{audit, bench, circuit, play};

/// Heads-up poker between two terminals, with no dealer to trust.
#[derive(Parser)]
#[command(name = "nodealer", version, max_term_width = 100)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Play a bot, through the same protocol as a real game
    #[command(after_help = "Example:\n  nodealer practice --betting pot-limit --stack 100")]
    Practice(play::PracticeArgs),
    /// Print an invite, and wait for a friend to join
    #[command(after_help = "Example:\n  nodealer host --name Ada --blinds 5/10 --stack 1000")]
    Host(play::HostArgs),
    /// Join a friend's game
    #[command(after_help = "Example:\n  nodealer join acid-otter-lamp-river@192.168.1.20:7452")]
    Join(play::JoinArgs),
    /// Study the shuffle circuits
    #[command(subcommand)]
    Circuit(circuit::Command),
    /// Test whether a shuffle, or a file of deals, is fair
    #[command(after_help = "Example:\n  nodealer audit --shuffle naive --out plots")]
    Audit(audit::Args),
    /// Time secure deals over encrypted loopback TCP
    #[command(after_help = "Example:\n  nodealer bench --shuffle waksman --deals 500")]
    Bench(bench::Args),
}

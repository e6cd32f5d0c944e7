//! The commands. Each declares its own flags beside its code.

use clap::{Parser, Subcommand};

use crate::{audit, bench, circuit, histories, ledger, manual, play, verify};

/// Heads-up poker between two terminals, with no dealer to trust
#[derive(Parser)]
#[command(name = "nodealer", bin_name = "nodealer", version, max_term_width = 100)]
#[command(after_help = "With no command, a terminal gets a menu.\n\nExample:\n  nodealer practice")]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    #[command(flatten)]
    Play(Box<play::Plan>),
    /// Pass encrypted games between players who cannot reach each other
    #[command(after_help = "Example:\n  nodealer relay --listen 0.0.0.0:7453")]
    Relay(crate::relay::Args),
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

//! Times nodealer's deal beside other ways to deal, and prints the tables of docs/performance.md.

mod contest;
mod figures;
mod garbling_peer;
mod latency;
mod mental_peer;
mod nodealer;
mod plot;
#[path = "../../../cli/src/commands/bench/proxy.rs"]
mod proxy;
mod shuffles;
mod sweep;
mod whole_hand;

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;

use contest::{Contest, Outsider};
use nodealer::Nodealer;

/// Times nodealer's deal beside other ways to deal, and prints Markdown tables
#[derive(Parser)]
struct Args {
    /// A release build of nodealer. Without one, only a ring table's shuffle is timed
    nodealer: Option<PathBuf>,
    /// Also time a program that prints {"setup_ms":…,"deal_ms":…}; spaces separate its arguments
    #[arg(long, value_name = "NAME=COMMAND")]
    also: Vec<Outsider>,
    /// How many times the programs take turns
    #[arg(long, default_value = "7", value_name = "N")]
    rounds: NonZeroUsize,
    /// Where to write the plot
    #[arg(long, default_value = "performance.svg", value_name = "FILE")]
    plot: PathBuf,
    /// Also put the tables between the marker comments of this page
    #[arg(long, value_name = "FILE")]
    page: Option<PathBuf>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let Some(nodealer) = &args.nodealer {
        publish(&args, "compare", &deals(&args, &Nodealer::new(nodealer)?)?)?;
    }
    publish(&args, "shuffles", &shuffles::table(args.rounds.get())?)
}

/// Times the garbled deal, draws the plot, and returns the tables.
fn deals(args: &Args, nodealer: &Nodealer) -> Result<String> {
    let contest = Contest::run(nodealer, &args.also, args.rounds.get())?;
    let slow_rounds = args.rounds.get().min(sweep::ROUNDS);
    let sweeps = sweep::run(nodealer, contest.batch(), slow_rounds)?;
    let latency = latency::run(nodealer, slow_rounds)?;
    plot::draw(&args.plot, &contest.deal_times(), &sweeps)
        .with_context(|| format!("cannot write {}", args.plot.display()))?;
    Ok([contest.tables(), latency, sweep::table(&sweeps)].join("\n"))
}

fn publish(args: &Args, marker: &str, tables: &str) -> Result<()> {
    println!("{tables}");
    args.page.as_deref().map_or(Ok(()), |page| {
        paste(page, marker, tables).with_context(|| format!("cannot update {}", page.display()))
    })
}

fn paste(page: &Path, marker: &str, tables: &str) -> Result<()> {
    let [begin, end] = ["begin", "end"].map(|edge| format!("<!-- {marker}: {edge} -->"));
    let text = fs::read_to_string(page)?;
    let (before, rest) = text.split_once(&begin).with_context(|| format!("it has no {begin}"))?;
    let (_, after) = rest.split_once(&end).with_context(|| format!("it has no {end}"))?;
    Ok(fs::write(page, format!("{before}{begin}\n\n{tables}\n{end}{after}"))?)
}

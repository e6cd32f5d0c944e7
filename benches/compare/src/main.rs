//! Times nodealer's deal beside other ways to deal, and prints the tables of docs/performance.md.

mod contest;
mod figures;
mod garbling_peer;
mod latency;
mod mental_peer;
mod nodealer;
mod plot;
#[path = "../../../cli/src/bench/proxy.rs"]
mod proxy;
mod sweep;
mod whole_hand;

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;

use contest::{Contest, Outsider};
use nodealer::Nodealer;

const BEGIN: &str = "<!-- compare: begin -->";
const END: &str = "<!-- compare: end -->";

/// Times nodealer's deal beside other ways to deal, and prints Markdown tables
#[derive(Parser)]
struct Args {
    /// A release build of nodealer
    nodealer: PathBuf,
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
    let nodealer = Nodealer::new(&args.nodealer)?;
    let contest = Contest::run(&nodealer, &args.also, args.rounds.get())?;
    let sweeps = sweep::run(&nodealer, contest.batch(), args.rounds.get().min(sweep::ROUNDS))?;
    let latency = latency::run(&nodealer)?;
    let tables = [contest.tables(), latency, sweep::table(&sweeps)].join("\n");
    print!("{tables}");
    plot::draw(&args.plot, &contest.deal_times(), &sweeps)
        .with_context(|| format!("cannot write {}", args.plot.display()))?;
    args.page.map_or(Ok(()), |page| {
        paste(&page, &tables).with_context(|| format!("cannot update {}", page.display()))
    })
}

fn paste(page: &Path, tables: &str) -> Result<()> {
    let text = fs::read_to_string(page)?;
    let (before, rest) = text.split_once(BEGIN).with_context(|| format!("it has no {BEGIN}"))?;
    let (_, after) = rest.split_once(END).with_context(|| format!("it has no {END}"))?;
    Ok(fs::write(page, format!("{before}{BEGIN}\n\n{tables}\n{END}{after}"))?)
}

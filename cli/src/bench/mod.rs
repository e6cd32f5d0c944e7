//! `nodealer bench`: the time, bytes and flights of a secure deal.

mod flights;
mod measure;

use std::num::NonZeroUsize;

use nodealer_mpc::Program;
use serde::Serialize;

use crate::circuit::{ShuffleArgs, Subject};
use crate::failure::Failure;
use crate::output;
use measure::Workload;

/// A batch needs about a kilobyte for each AND gate, in each of the two players.
const MAX_BATCH_GATES: usize = 4_000_000;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many deals to time
    #[arg(long, default_value = "200", value_name = "N")]
    deals: NonZeroUsize,
    /// Deals that share one run of triples [default: what a match uses]
    #[arg(long, value_name = "N")]
    batch: Option<NonZeroUsize>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shuffle: ShuffleArgs,
}

/// What a secure deal costs on this machine.
#[derive(Serialize)]
pub(crate) struct DealCost {
    pub(crate) batch: usize,
    pub(crate) setup_ms: f64,
    pub(crate) deal_ms: f64,
    pub(crate) bytes_per_deal: u64,
}

#[derive(Serialize)]
struct Figures {
    shuffle: String,
    deals: usize,
    #[serde(flatten)]
    cost: DealCost,
    flights: u8,
}

/// Measures `deals` deals, in batches of `batch` or else of what a match uses.
pub(crate) fn deal_cost(
    subject: &Subject,
    deals: usize,
    batch: Option<usize>,
) -> Result<DealCost, Failure> {
    let program = Program::new(subject.circuit());
    let batch = batch.unwrap_or_else(|| program.batch_size()).min(deals);
    let [host, guest] = subject.circuit().inputs();
    if batch.saturating_mul(subject.circuit().stats().and + host + guest) > MAX_BATCH_GATES {
        return Err(Failure::usage(format_args!(
            "a batch may hold {MAX_BATCH_GATES} AND gates and inputs at most: lower --batch, or use a smaller circuit"
        )));
    }
    let cost = measure::measure(&Workload { subject, program: &program, deals, batch })?;
    let milliseconds = |seconds: f64| (seconds * 1e6).round() / 1e3;
    Ok(DealCost {
        batch,
        setup_ms: milliseconds(cost.setup.as_secs_f64()),
        deal_ms: milliseconds(cost.dealing.as_secs_f64() / deals as f64),
        bytes_per_deal: cost.bytes / deals as u64,
    })
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let (subject, deals) = (args.shuffle.build()?, args.deals.get());
    let cost = deal_cost(&subject, deals, args.batch.map(NonZeroUsize::get))?;
    let flights = flights::count(&subject)?;
    if args.json {
        return Ok(output::json(&Figures { shuffle: subject.name(), deals, cost, flights })?);
    }
    let DealCost { batch, setup_ms, deal_ms, bytes_per_deal } = cost;
    Ok(output::line(format_args!(
        "{}: {} in batches of {batch}\n\
         Setup    {setup_ms:.1} ms, once for each connection\n\
         Deal     {deal_ms:.3} ms, with every card opened\n\
         Bytes    {bytes_per_deal} a deal, both directions\n\
         Flights  {flights}",
        subject.title(),
        output::count(deals as u64, "deal"),
    ))?)
}

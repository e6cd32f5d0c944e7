//! `nodealer bench`: the time, bytes and flights of a secure deal.

mod flights;
mod measure;

use std::num::NonZeroUsize;

use nodealer_mpc::Program;
use serde::Serialize;

use crate::circuit::ShuffleArgs;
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

#[derive(Serialize)]
struct Figures {
    shuffle: String,
    deals: usize,
    batch: usize,
    setup_ms: f64,
    deal_ms: f64,
    bytes_per_deal: u64,
    flights: u8,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let shuffle = args.shuffle.build()?;
    let program = Program::new(shuffle.circuit());
    let deals = args.deals.get();
    let batch = args.batch.map_or(program.batch_size(), NonZeroUsize::get).min(deals);
    if batch.saturating_mul(shuffle.circuit().stats().and.max(1)) > MAX_BATCH_GATES {
        return Err(Failure::usage(format_args!(
            "a batch may hold {MAX_BATCH_GATES} AND gates at most: lower --batch or --cards"
        )));
    }
    let work = Workload { shuffle: &shuffle, program: &program, deals, batch };
    let cost = measure::measure(&work)?;
    let milliseconds = |seconds: f64| (seconds * 1e6).round() / 1e3;
    let figures = Figures {
        shuffle: shuffle.kind().to_string(),
        deals,
        batch,
        setup_ms: milliseconds(cost.setup.as_secs_f64()),
        deal_ms: milliseconds(cost.dealing.as_secs_f64() / deals as f64),
        bytes_per_deal: cost.bytes / deals as u64,
        flights: flights::count(&work)?,
    };
    if args.json {
        return Ok(output::json(&figures)?);
    }
    let Figures { shuffle: name, setup_ms, deal_ms, bytes_per_deal, flights, .. } = figures;
    Ok(output::line(format_args!(
        "{name}, {} of {} cards: {} in batches of {batch}\n\
         Setup    {setup_ms:.1} ms, once for each connection\n\
         Deal     {deal_ms:.3} ms, with every card opened\n\
         Bytes    {bytes_per_deal} a deal, both directions\n\
         Flights  {flights}",
        shuffle.cards(),
        shuffle.deck(),
        output::count(deals as u64, "deal"),
    ))?)
}

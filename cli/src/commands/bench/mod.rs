//! `nodealer bench`: the time, bytes and flights of a secure deal.

mod flights;
mod measure;
mod memory;
mod phases;
mod proxy;
mod ring;

use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::RangeInclusive;
use std::time::Duration;

use nodealer_mpc::Program;
use serde::Serialize;

use crate::commands::seats::parse_seats;
use crate::commands::shuffle_args::{ShuffleArgs, Subject};
use crate::failure::Failure;
use crate::output;
use measure::{Cost, Workload, measure};
use proxy::Network;

/// The two players need about a kilobyte for each AND gate.
const MAX_BATCH_GATES: usize = 4_000_000;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// 2 times the garbled circuit. 3 to 9 times whole hands at a ring table, of hold'em by default
    #[arg(long, default_value = "2", value_name = "N", value_parser = parse_seats)]
    seats: usize,
    /// How many deals to time [default: 200, or 20 at a ring table]
    #[arg(long, value_name = "N")]
    deals: Option<NonZeroUsize>,
    /// Deals that share one run of triples [default: what a match uses]
    #[arg(long, value_name = "N")]
    batch: Option<NonZeroUsize>,
    /// Add this many milliseconds to each round trip, through a proxy
    #[arg(long, value_name = "MS", value_parser = |text: &str| number_in(0.0..=2000.0, text))]
    rtt: Option<f64>,
    /// Limit each direction to this many megabits a second, through a proxy
    #[arg(long, value_name = "N", value_parser = |text: &str| number_in(0.1..=1e6, text))]
    mbps: Option<f64>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shuffle: ShuffleArgs,
}

impl Args {
    fn network(&self) -> Option<Network> {
        self.rtt.or(self.mbps).map(|_| Network {
            round_trip: Duration::from_secs_f64(self.rtt.unwrap_or(0.0) / 1e3),
            megabits_per_second: self.mbps,
        })
    }
}

fn number_in(range: RangeInclusive<f64>, text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
}

/// What a secure deal costs on this machine.
#[derive(Serialize)]
pub(crate) struct DealCost {
    pub(crate) batch: usize,
    pub(crate) setup_ms: f64,
    pub(crate) deal_ms: f64,
    triples_ms: f64,
    garbling_ms: f64,
    opening_ms: f64,
    pub(crate) bytes_per_deal: u64,
}

impl DealCost {
    fn new(work: &Workload, cost: Cost) -> Self {
        let each = |time: Duration| milliseconds(time.div_f64(work.deals as f64));
        Self {
            batch: work.batch,
            setup_ms: milliseconds(cost.setup),
            deal_ms: each(cost.dealing),
            triples_ms: each(cost.phases.triples),
            garbling_ms: each(cost.phases.garbling),
            opening_ms: each(cost.phases.opening),
            bytes_per_deal: cost.bytes / work.deals as u64,
        }
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

#[derive(Serialize)]
struct Figures {
    shuffle: String,
    deals: usize,
    #[serde(flatten)]
    cost: DealCost,
    first_deal_ms: f64,
    flights: u8,
}

/// Measures `deals` deals, in batches of `batch` or else of what a match uses.
pub(crate) fn deal_cost(
    subject: &Subject,
    deals: usize,
    batch: Option<usize>,
) -> Result<DealCost, Failure> {
    let program = Program::new(subject.circuit());
    let work = workload(subject, &program, deals, batch)?;
    Ok(DealCost::new(&work, measure(&work)?))
}

fn workload<'a>(
    subject: &'a Subject,
    program: &'a Program,
    deals: usize,
    batch: Option<usize>,
) -> Result<Workload<'a>, Failure> {
    let batch = batch.unwrap_or_else(|| program.batch_size()).min(deals);
    let [host, guest] = subject.circuit().inputs();
    if batch.saturating_mul(subject.circuit().stats().and + host + guest) > MAX_BATCH_GATES {
        return Err(Failure::usage(format_args!(
            "a batch may hold {MAX_BATCH_GATES} AND gates and inputs at most: lower --batch, or use a smaller circuit"
        )));
    }
    memory::check(subject.circuit(), batch)?;
    Ok(Workload { subject, program, deals, batch, network: None, start_together: true })
}

fn run_ring(args: &Args) -> Result<(), Failure> {
    if args.batch.is_some() {
        return Err(Failure::usage(
            "--batch is for two seats. A ring table shuffles one deck at a time",
        ));
    }
    let game = args.shuffle.ring_game(args.seats)?;
    let deals = args.deals.map_or(20, NonZeroUsize::get);
    let deals = NonZeroU64::new(deals as u64).expect("there is at least one deal");
    let figures = ring::measure(args.seats, game, deals, args.network())?;
    Ok(if args.json { output::json(&figures) } else { figures.print() }?)
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    if args.seats > 2 {
        return run_ring(&args);
    }
    let (network, deals) = (args.network(), args.deals.map_or(200, NonZeroUsize::get));
    let subject = args.shuffle.build_as_played()?;
    let program = Program::new(subject.circuit());
    let batch = args.batch.map(NonZeroUsize::get);
    let work = Workload { network, ..workload(&subject, &program, deals, batch)? };
    // Setup and the first deal are timed while the process is cold, as a player meets them.
    let first = measure(&Workload { deals: 1, batch: 1, start_together: false, ..work })?;
    let cost = DealCost::new(&work, Cost { setup: first.setup, ..measure(&work)? });
    let (first_deal_ms, flights) = (milliseconds(first.total), flights::count(&subject, &program)?);
    if args.json {
        let shuffle = subject.name();
        return Ok(output::json(&Figures { shuffle, deals, cost, first_deal_ms, flights })?);
    }
    let DealCost { batch, setup_ms, deal_ms, triples_ms, garbling_ms, opening_ms, bytes_per_deal } =
        cost;
    Ok(output::line(format_args!(
        "{}: {} in batches of {batch}\n\
         Setup       {setup_ms:.1} ms, once for each connection\n\
         First deal  {first_deal_ms:.1} ms, setup included\n\
         Deal        {deal_ms:.3} ms, with every card opened\n  \
           triples   {triples_ms:.3} ms\n  \
           garbling  {garbling_ms:.3} ms\n  \
           opening   {opening_ms:.3} ms\n\
         Bytes       {bytes_per_deal} a deal, both directions\n\
         Flights     {flights}",
        subject.title(),
        output::count(deals as u64, "deal"),
    ))?)
}

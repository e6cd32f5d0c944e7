//! The figures of a garbled deal between two players.

use std::num::NonZeroUsize;
use std::time::Duration;

use nodealer_analysis::{Cost, Subject};
use nodealer_mpc::Program;
use serde::Serialize;

use super::measure::{Measurement, Workload, measure};
use super::{Args, flights, memory, milliseconds};
use crate::failure::Failure;
use crate::output;

/// The two players need about a kilobyte for each AND gate.
const MAX_BATCH_GATES: usize = 4_000_000;

#[derive(Serialize)]
struct Figures {
    shuffle: String,
    deals: usize,
    #[serde(flatten)]
    cost: DealCost,
    first_deal_ms: f64,
    flights: u8,
}

/// What a secure deal costs on this machine.
#[derive(Serialize)]
struct DealCost {
    batch: usize,
    setup_ms: f64,
    deal_ms: f64,
    triples_ms: f64,
    garbling_ms: f64,
    opening_ms: f64,
    bytes_per_deal: u64,
}

impl DealCost {
    fn new(work: &Workload, cost: Measurement) -> Self {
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

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let (network, deals) = (args.network(), args.deals.map_or(200, NonZeroUsize::get));
    let subject = args.shuffle.build_as_played()?;
    let program = Program::new(subject.circuit());
    let batch = args.batch.map(NonZeroUsize::get);
    let work = Workload { network, ..workload(&subject, &program, deals, batch)? };
    // Setup and the first deal are timed while the process is cold, as a player meets them.
    let first = measure(&Workload { deals: 1, batch: 1, start_together: false, ..work })?;
    let cost = DealCost::new(&work, Measurement { setup: first.setup, ..measure(&work)? });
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

/// Measures `deals` deals for `circuit report`, in batches of the size that a match uses.
pub(crate) fn deal_cost(subject: &Subject, deals: usize) -> Result<Cost, Failure> {
    let program = Program::new(subject.circuit());
    let work = workload(subject, &program, deals, None)?;
    let cost = DealCost::new(&work, measure(&work)?);
    Ok(Cost::new(cost.batch, cost.bytes_per_deal, cost.deal_ms))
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

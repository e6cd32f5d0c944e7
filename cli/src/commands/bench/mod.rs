//! `nodealer bench`: the time, bytes and flights of a secure deal.

mod flights;
mod heads_up;
mod measure;
mod memory;
mod phases;
mod proxy;
mod ring;

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::time::Duration;

use nodealer_link::Invite;

use super::seats::parse_seats;
use super::shuffle_args::ShuffleArgs;
use crate::failure::Failure;
pub(super) use heads_up::deal_cost;
use proxy::Network;

/// Any free port.
const LOOPBACK: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 0);
const TIMEOUT: Duration = Duration::from_secs(600);

#[derive(clap::Args)]
pub(super) struct Args {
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

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

/// `invite`, or one that leads through a proxy which imitates `network`.
fn invite_through(network: Option<Network>, invite: &Invite) -> Result<Invite, Failure> {
    let Some(network) = network else { return Ok(invite.clone()) };
    let rerouted = network.reroute(&invite.to_string()).map_err(Failure::connection)?;
    rerouted.parse().map_err(Failure::connection)
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    if args.seats > 2 { ring::run(args) } else { heads_up::run(args) }
}

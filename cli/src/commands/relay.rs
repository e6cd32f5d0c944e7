//! `nodealer relay`.

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::time::Duration;

use nodealer_link::{Relay, RelayLimits};

use crate::failure::Failure;
use crate::output;
use crate::runtime::block_on;

/// Open files that are not clients: the standard streams, the port, and a client being refused.
const SPARE_FILES: usize = 16;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Where to listen, such as 127.0.0.1:0 for any free port [default: every interface, port 7453]
    #[arg(long, value_name = "ADDR")]
    listen: Option<SocketAddr>,
    /// Hosts that may wait at once
    #[arg(long, value_name = "N", default_value_t = RelayLimits::default().rooms)]
    max_rooms: usize,
    /// Connections in all: one for a waiting host, two for a game
    #[arg(long, value_name = "N", default_value_t = RelayLimits::default().connections)]
    max_connections: usize,
    /// Connections from one address [default: 32, and any number from this machine]
    #[arg(long, value_name = "N")]
    max_per_address: Option<NonZeroUsize>,
    /// Seconds of silence before a connection is closed
    #[arg(long, value_name = "SECONDS", default_value_t = RelayLimits::default().idle.as_secs(), value_parser = clap::value_parser!(u64).range(20..=86_400))]
    idle: u64,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let mut limits = RelayLimits::default();
    limits.rooms = args.max_rooms;
    limits.connections = make_room_for(args.max_connections);
    limits.idle = Duration::from_secs(args.idle);
    if let Some(limit) = args.max_per_address {
        (limits.per_address, limits.exempt_loopback) = (limit.get(), false);
    }
    block_on(async {
        let relay = Relay::bind(args.listen, limits).await?;
        output::line(relay.address())?;
        output::note(format_args!(
            "Relaying until Ctrl-C. Players use: nodealer host --relay THIS_MACHINE:{}",
            relay.address().port()
        ));
        match relay.run().await {}
    })
}

/// Raises the limit on open files, and returns how many of `connections` it allows.
fn make_room_for(connections: usize) -> usize {
    let wanted = connections.saturating_add(SPARE_FILES) as u64;
    match rlimit::increase_nofile_limit(wanted) {
        Ok(files) if files < wanted => {
            let allowed = (files as usize).saturating_sub(SPARE_FILES);
            output::note(format_args!(
                "The limit on open files allows only {allowed} connections. See `ulimit -Hn`."
            ));
            allowed
        }
        _ => connections,
    }
}

//! A port by UPnP, from whichever router answers a search of the local network.

use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};
use std::time::Duration;

use igd_next::PortMappingProtocol::TCP;
use igd_next::aio::tokio::{Tokio, search_gateway};
use igd_next::{AddPortError, SearchError, SearchOptions};

use super::{LEASE_SECONDS, MapError, address_facing, check_outside};

/// The search invites a router to wait this long before it answers.
const TIME_TO_ANSWER: Duration = Duration::from_secs(3);
/// The library then fetches two descriptions, under the same deadline.
const TIME_TO_DESCRIBE: Duration = Duration::from_secs(3);
const DESCRIPTION: &str = "nodealer";

type Router = igd_next::aio::Gateway<Tokio>;

pub(super) struct Lease {
    router: Router,
    inside: SocketAddr,
    pub(super) outside: SocketAddr,
    seconds: u32,
}

pub(super) async fn search(from: Ipv4Addr) -> Result<Router, MapError> {
    let mut options = SearchOptions::default();
    options.bind_addr = (from, 0).into();
    options.timeout = Some(TIME_TO_ANSWER + TIME_TO_DESCRIBE);
    search_gateway(options).await.map_err(|error| match error {
        SearchError::IoError(error) => {
            MapError::from_cause(format!("cannot look for a router ({error})"))
        }
        _ => MapError::NoAnswer,
    })
}

impl Lease {
    pub(super) async fn take(router: Router, bound: SocketAddrV4) -> Result<Lease, MapError> {
        let inside = address_facing(router.addr, *bound.ip()).map_err(MapError::from_cause)?;
        let outside = check_outside(router.get_external_ip().await.map_err(MapError::from_cause)?)?;
        // The same port on both sides comes first, so that a resumed match is where it was.
        let [inside, outside] = [inside, outside].map(|ip| SocketAddr::new(ip, bound.port()));
        let mut lease = Lease { router, inside, outside, seconds: LEASE_SECONDS };
        let mut outcome = lease.renew().await;
        if let Err(AddPortError::OnlyPermanentLeasesSupported) = outcome {
            lease.seconds = 0;
            outcome = lease.renew().await;
        }
        if let Err(AddPortError::PortInUse) = outcome {
            let port = lease.router.add_any_port(TCP, inside, lease.seconds, DESCRIPTION).await;
            lease.outside.set_port(port.map_err(MapError::from_cause)?);
        } else {
            outcome.map_err(MapError::from_cause)?;
        }
        Ok(lease)
    }

    pub(super) async fn renew(&self) -> Result<(), AddPortError> {
        self.router.add_port(TCP, self.outside.port(), self.inside, self.seconds, DESCRIPTION).await
    }

    pub(super) async fn give_back(&self) -> Result<(), MapError> {
        self.router.remove_port(TCP, self.outside.port()).await.map_err(MapError::from_cause)
    }
}

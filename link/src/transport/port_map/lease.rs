//! Taking, renewing and giving back a port, whichever protocol grants it.

use std::net::{IpAddr, Ipv4Addr, SocketAddr, SocketAddrV4};
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::time::timeout;

use super::{MapError, pcp, upnp};

/// A router that answers UPnP this soon is asked by UPnP first.
const HEAD_START: Duration = Duration::from_millis(500);
/// Much shorter than the lease, so that a router which restarts soon has the port back.
const RENEWAL: Duration = Duration::from_secs(60);
const SOONEST_RENEWAL: Duration = Duration::from_secs(1);

/// Closed once the port is no longer wanted.
type StopSignal = oneshot::Sender<()>;

enum Protocol {
    Upnp,
    Pcp,
    NatPmp,
}

pub(super) enum Lease {
    Upnp(Box<upnp::Lease>),
    Pcp(pcp::Lease),
}

impl Lease {
    /// Asks by one protocol at a time, so that a router which speaks several maps one port. Only
    /// the UPnP search, which is slow and changes nothing, runs alongside.
    pub(super) async fn take(bound: SocketAddr, stop: &mut StopSignal) -> Result<Lease, MapError> {
        let ip = match bound.ip() {
            ip if ip.is_unspecified() => Ipv4Addr::UNSPECIFIED,
            IpAddr::V4(ip) if !ip.is_loopback() => ip,
            ip => return Err(MapError::Other(format!("a router cannot forward to {ip}"))),
        };
        let bound = SocketAddrV4::new(ip, bound.port());
        let mut search = tokio::spawn(upnp::search(ip));
        let mut found = timeout(HEAD_START, &mut search).await.ok();
        let mut order = [Protocol::Upnp, Protocol::Pcp, Protocol::NatPmp];
        if found.is_none() {
            order.rotate_left(1);
        }
        let mut refusal = None;
        for protocol in order {
            if stop.is_closed() {
                break;
            }
            let outcome = match protocol {
                Protocol::Pcp => pcp::Lease::by_pcp(bound).await.map(Lease::Pcp),
                Protocol::NatPmp => pcp::Lease::by_nat_pmp(bound).await.map(Lease::Pcp),
                Protocol::Upnp => {
                    let found = match found.take() {
                        Some(found) => found,
                        None => tokio::select! {
                            found = &mut search => found,
                            () = stop.closed() => break,
                        },
                    };
                    match found.map_err(MapError::from_cause).flatten() {
                        Ok(router) => {
                            upnp::Lease::take(router, bound).await.map(Box::new).map(Lease::Upnp)
                        }
                        Err(failure) => Err(failure),
                    }
                }
            };
            match outcome {
                Ok(lease) => return Ok(lease),
                Err(MapError::NoAnswer) => {}
                Err(failure) => refusal = refusal.or(Some(failure)),
            }
        }
        Err(refusal
            .unwrap_or_else(|| MapError::from_cause("no router answered by UPnP, PCP or NAT-PMP")))
    }

    pub(super) fn outside(&self) -> SocketAddr {
        match self {
            Lease::Upnp(lease) => lease.outside,
            Lease::Pcp(lease) => lease.outside(),
        }
    }

    /// Renews the port for as long as it is wanted, and then gives it back.
    pub(super) async fn keep(mut self, stop: &mut StopSignal, say: &impl Fn(String)) {
        let mut was_renewed = true;
        while timeout(self.time_to_renewal(), stop.closed()).await.is_err() {
            let before = self.outside();
            let renewal = match &mut self {
                Lease::Upnp(lease) => lease.renew().await.map_err(MapError::from_cause),
                Lease::Pcp(lease) => lease.renew().await,
            };
            if let (Err(cause), true) = (&renewal, was_renewed) {
                say(format!("The router did not renew the port: {cause}."));
            }
            if self.outside() != before {
                say(format!("The router moved the port from {before} to {}.", self.outside()));
            }
            was_renewed = renewal.is_ok();
        }
        let outcome = match self {
            Lease::Upnp(lease) => lease.give_back().await,
            Lease::Pcp(lease) => lease.give_back().await,
        };
        if let Err(cause) = outcome {
            say(format!("The router did not take its port back: {cause}."));
        }
    }

    fn time_to_renewal(&self) -> Duration {
        match self {
            Lease::Upnp(_) => RENEWAL,
            // Here the router may grant less time than was asked for.
            Lease::Pcp(lease) => (lease.lifetime() / 2).clamp(SOONEST_RENEWAL, RENEWAL),
        }
    }
}

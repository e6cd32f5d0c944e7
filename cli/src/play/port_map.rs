//! `--map-port`: borrowing a port from the home router, by UPnP.

use std::error::Error;
use std::io::ErrorKind;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use igd_next::PortMappingProtocol::TCP;
use igd_next::{AddPortError, Gateway, SearchError, SearchOptions};
use nodealer_poker::printable;
use tokio::sync::oneshot;

use super::front::Notes;

const SEARCH_TIME: Duration = Duration::from_secs(3);
/// The library sets no deadline on a request, so these bound the wait for a router that hangs.
const TIME_TO_GRANT: Duration = Duration::from_secs(10);
const TIME_TO_TAKE_BACK: Duration = Duration::from_secs(5);
/// How long the port stays open after a crash.
const LEASE_SECONDS: u32 = 600;
/// Far within the lease, so that a router which restarts soon has the port back.
const RENEWAL: Duration = Duration::from_secs(60);
const DESCRIPTION: &str = "nodealer";

/// A forwarded port. It is renewed until this is dropped, and then given back.
pub(super) struct PortMap {
    pub(super) outside: SocketAddr,
    _keeper: Keeper,
}

/// The thread that talks to the router. Dropping this gives it time to finish.
struct Keeper {
    stop: mpsc::Sender<()>,
    /// The thread holds the sender, and sends nothing.
    finished: mpsc::Receiver<()>,
}

struct Lease {
    gateway: Gateway,
    inside: SocketAddr,
    outside: SocketAddr,
    seconds: u32,
}

impl PortMap {
    /// Asks for a port that leads to `bound`, and says in `notes` what came of it.
    pub(super) async fn request(bound: SocketAddr, notes: Notes) -> Option<PortMap> {
        let ((grant, granted), (stop, stopped)) = (oneshot::channel(), mpsc::channel());
        let ((running, finished), its_notes) = (mpsc::channel(), notes.clone());
        thread::spawn(move || {
            match Lease::take(bound) {
                Ok(lease) => {
                    let _ = grant.send(Ok(lease.outside));
                    lease.keep(&stopped, &its_notes);
                }
                Err(cause) => drop(grant.send(Err(excerpt(&*cause)))),
            }
            drop(running);
        });
        let keeper = Keeper { stop, finished };
        let cause = match tokio::time::timeout(TIME_TO_GRANT, granted).await {
            Ok(Ok(Ok(outside))) => {
                notes.say(describe(outside));
                return Some(PortMap { outside, _keeper: keeper });
            }
            Ok(Ok(Err(cause))) => cause,
            _ => "the router did not answer in time".to_owned(),
        };
        notes.say(format!("No port was mapped: {cause}. From another network, use --relay."));
        None
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.finished.recv_timeout(TIME_TO_TAKE_BACK);
    }
}

impl Lease {
    fn take(bound: SocketAddr) -> Result<Lease, Box<dyn Error>> {
        let ip = match bound.ip() {
            ip if ip.is_unspecified() => Ipv4Addr::UNSPECIFIED,
            IpAddr::V4(ip) if !ip.is_loopback() => ip,
            ip => return Err(format!("a router cannot forward to {ip}").into()),
        };
        let search = SearchOptions {
            bind_addr: (ip, 0).into(),
            timeout: Some(SEARCH_TIME),
            ..SearchOptions::default()
        };
        let gateway = igd_next::search_gateway(search).map_err(|error| match error {
            SearchError::IoError(error)
                if !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) =>
            {
                format!("cannot look for a router ({error})")
            }
            _ => "no router answered by UPnP".to_owned(),
        })?;
        // Connecting a UDP socket sends nothing, but picks the address that faces the router.
        let probe = UdpSocket::bind((ip, 0))?;
        probe.connect(gateway.addr)?;
        let inside = SocketAddr::new(probe.local_addr()?.ip(), bound.port());
        let outside = SocketAddr::new(gateway.get_external_ip()?, bound.port());
        if outside.ip().is_unspecified() || outside.ip().is_multicast() {
            return Err("the router has no address on the internet".into());
        }
        // The same port on both sides comes first, so that a resumed match is where it was.
        let mut lease = Lease { gateway, inside, outside, seconds: LEASE_SECONDS };
        let mut outcome = lease.renew();
        if let Err(AddPortError::OnlyPermanentLeasesSupported) = outcome {
            lease.seconds = 0;
            outcome = lease.renew();
        }
        if let Err(AddPortError::PortInUse) = outcome {
            let port = lease.gateway.add_any_port(TCP, inside, lease.seconds, DESCRIPTION)?;
            lease.outside.set_port(port);
        } else {
            outcome?;
        }
        Ok(lease)
    }

    fn renew(&self) -> Result<(), AddPortError> {
        self.gateway.add_port(TCP, self.outside.port(), self.inside, self.seconds, DESCRIPTION)
    }

    fn keep(self, stopped: &mpsc::Receiver<()>, notes: &Notes) {
        let mut was_renewed = true;
        while stopped.recv_timeout(RENEWAL) == Err(RecvTimeoutError::Timeout) {
            let renewal = self.renew();
            if let (Err(cause), true) = (&renewal, was_renewed) {
                notes.say(format!("The router did not renew the port: {}.", excerpt(cause)));
            }
            was_renewed = renewal.is_ok();
        }
        if let Err(cause) = self.gateway.remove_port(TCP, self.outside.port()) {
            notes.say(format!("The router did not take its port back: {}.", excerpt(&cause)));
        }
    }
}

fn describe(outside: SocketAddr) -> String {
    // 100.64.0.0/10 is what providers put their customers' routers on (RFC 6598).
    let is_hidden = matches!(outside.ip(),
        IpAddr::V4(ip) if ip.is_private() || matches!(ip.octets(), [100, 64..128, ..]));
    let doubt = " That is not a public address, so you may still need --relay.";
    format!("Your router forwards {outside}.{}", if is_hidden { doubt } else { "" })
}

/// An error may quote the router, and anything on the network can claim to be one.
fn excerpt(cause: &dyn Error) -> String {
    printable(&cause.to_string()).trim_end_matches('.').chars().take(200).collect()
}

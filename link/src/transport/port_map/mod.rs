//! Having the home router forward a port, by UPnP, PCP or NAT-PMP.

mod lease;
mod pcp;
mod upnp;

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use nodealer_table_core::printable;
use tokio::sync::oneshot;
use tokio::time::timeout;

use lease::Lease;

/// These bound the wait for a router that hangs.
const TIME_TO_GRANT: Duration = Duration::from_secs(12);
const TIME_TO_TAKE_BACK: Duration = Duration::from_secs(5);
/// How long the port stays open after a crash.
const LEASE_SECONDS: u32 = 600;

/// A TCP port that the router forwards to this machine. It is renewed until this is dropped.
///
/// Dropping it gives the port back, and blocks for up to five seconds while the router answers.
#[derive(Debug)]
pub struct PortMap {
    outside: SocketAddr,
    _thread: RouterThread,
}

/// The thread that talks to the router. It has a runtime of its own, so that the port is given
/// back even while the caller's runtime shuts down.
#[derive(Debug)]
struct RouterThread {
    /// Closing this tells the thread to stop.
    wanted: oneshot::Receiver<()>,
    /// The thread holds the sender, and sends nothing.
    finished: mpsc::Receiver<()>,
}

/// Why a protocol gave no port.
#[derive(Debug, thiserror::Error)]
enum MapError {
    #[error("no router answered")]
    NoAnswer,
    #[error("{0}")]
    Other(String),
}

impl PortMap {
    /// Asks for a port that leads to `bound`, with the same number if the router allows.
    ///
    /// `say` gets a sentence for the player on what came of it, and one for any later trouble.
    /// They are safe to print.
    pub async fn request(
        bound: SocketAddr,
        say: impl Fn(String) + Send + Sync + 'static,
    ) -> Option<PortMap> {
        let ((grant, granted), (mut stop, wanted)) = (oneshot::channel(), oneshot::channel());
        let (running, finished) = mpsc::channel();
        let say = Arc::new(say);
        let say_later = Arc::clone(&say);
        thread::spawn(move || {
            match tokio::runtime::Builder::new_current_thread().enable_all().build() {
                Ok(runtime) => runtime.block_on(async {
                    match Lease::take(bound, &mut stop).await {
                        Ok(lease) => {
                            let _ = grant.send(Ok(lease.outside()));
                            lease.keep(&mut stop, &*say_later).await;
                        }
                        Err(failure) => drop(grant.send(Err(failure))),
                    }
                }),
                Err(error) => drop(grant.send(Err(MapError::from_cause(error)))),
            }
            drop(running);
        });
        let router_thread = RouterThread { wanted, finished };
        let cause = match timeout(TIME_TO_GRANT, granted).await {
            Ok(Ok(Ok(outside))) => {
                say(describe(outside));
                return Some(PortMap { outside, _thread: router_thread });
            }
            Ok(Ok(Err(failure))) => failure.to_string(),
            _ => "the router did not answer in time".to_owned(),
        };
        say(format!("No port was mapped: {cause}. From another network, use --relay."));
        None
    }

    /// The address that a guest dials.
    pub fn outside(&self) -> SocketAddr {
        self.outside
    }
}

impl Drop for RouterThread {
    fn drop(&mut self) {
        self.wanted.close();
        let _ = self.finished.recv_timeout(TIME_TO_TAKE_BACK);
    }
}

impl MapError {
    /// Makes the text printable and short, as it may quote anything that claims to be a router.
    fn from_cause(cause: impl ToString) -> MapError {
        let text = printable(&cause.to_string());
        MapError::Other(text.trim_end_matches('.').chars().take(200).collect())
    }
}

/// Connecting a UDP socket sends nothing, but picks our address that faces the router.
fn address_facing(router: SocketAddr, bound: Ipv4Addr) -> io::Result<IpAddr> {
    let probe = UdpSocket::bind((bound, 0))?;
    probe.connect(router)?;
    Ok(probe.local_addr()?.ip())
}

fn check_outside(ip: IpAddr) -> Result<IpAddr, MapError> {
    if ip.is_unspecified() || ip.is_multicast() || ip.is_loopback() {
        return Err(MapError::from_cause("the router has no address on the internet"));
    }
    Ok(ip)
}

fn describe(outside: SocketAddr) -> String {
    // 100.64.0.0/10 is what providers put their customers' routers on (RFC 6598).
    let is_hidden = matches!(outside.ip(),
        IpAddr::V4(ip) if ip.is_private() || matches!(ip.octets(), [100, 64..128, ..]));
    let doubt = " That is not a public address, so you may still need --relay.";
    format!("Your router forwards {outside}.{}", if is_hidden { doubt } else { "" })
}

// All that talks to a router is tested by .ci/namespaces, away from the real network.
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_routers_words_are_made_printable_and_short() {
        assert_eq!(MapError::from_cause("no\n\u{1b}[2J\u{202e}way.").to_string(), "no [2Jway");
        assert_eq!(MapError::from_cause("é".repeat(1000)).to_string(), "é".repeat(200));
    }

    #[test]
    fn an_outside_address_that_is_not_public_is_doubted() {
        let is_doubted = |outside: &str| describe(outside.parse().unwrap()).contains("--relay");
        assert!(is_doubted("192.168.0.2:1") && is_doubted("100.127.0.1:1"));
        assert!(!is_doubted("203.0.113.1:1") && !is_doubted("100.128.0.1:1"));
    }

    #[test]
    fn an_outside_address_that_nobody_can_dial_is_refused() {
        for ip in ["0.0.0.0", "::", "224.0.0.1", "127.0.0.1"] {
            assert!(check_outside(ip.parse().unwrap()).is_err(), "{ip}");
        }
    }
}

//! An iroh endpoint that talks to our relays and our peer, and to nobody else.

use std::future::pending;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use iroh::dns::DnsResolver;
use iroh::endpoint::{IncomingAddr, QuicTransportConfig, presets};
use iroh::{EndpointAddr, NetReportConfig, RelayMode, SecretKey, TransportAddr};
use nodealer_table_core::printable;
use tokio::runtime::Handle;
use tokio::sync::{Mutex, mpsc};
use tokio::time::{sleep, timeout};

use super::relays::{Relays, trusted_roots};
use super::{EndpointId, EndpointKey, Reach, stream};
use crate::task::Task;
use crate::transport::stream::Stream;
use crate::{InternetError, JoinError};

/// This names no version: the handshake compares those, and can say who must update.
const ALPN: &[u8] = b"nodealer";
/// With UDP blocked, iroh probes for three seconds before it picks a relay.
const TIME_TO_COME_ONLINE: Duration = Duration::from_secs(6);
/// Shorter than the above, so that an unreachable relay is reported as such.
const TIME_TO_REACH_A_RELAY: Duration = Duration::from_secs(5);
/// With a dead relay, closing would otherwise take five seconds.
const TIME_TO_CLOSE: Duration = Duration::from_secs(1);
/// These two make a lost direct path a stall of four seconds, not sixteen.
const PATH_KEEPALIVE: Duration = Duration::from_secs(1);
const PATH_IDLE: Duration = Duration::from_secs(4);
/// A crashed peer sends no reset, and we must notice well before it gives up resuming.
const CONNECTION_IDLE: Duration = Duration::from_secs(12);
/// The most that a caller can make us hold unread. It is about one flight of a deal.
const RECEIVE_WINDOW: u32 = 512 * 1024;
/// Callers that may wait for us to accept them. The rest are ignored, and QUIC tries again.
const WAITING_CALLERS: usize = 8;

/// An endpoint, which closes when the last clone and the last of its streams are dropped.
#[derive(Clone)]
pub(crate) struct Endpoint(Arc<Shared>);

struct Shared {
    endpoint: iroh::Endpoint,
    relays: Relays,
    /// The only caller that a game endpoint admits.
    peer: OnceLock<EndpointId>,
    callers: Mutex<mpsc::Receiver<iroh::endpoint::Incoming>>,
    _queueing: Task,
}

/// A caller whose QUIC handshake has yet to be answered.
pub(crate) struct Incoming {
    incoming: Box<iroh::endpoint::Incoming>,
    endpoint: Endpoint,
}

pub(crate) fn id_of(key: &EndpointKey) -> EndpointId {
    *SecretKey::from_bytes(&key.0).public().as_bytes()
}

impl Endpoint {
    /// Opens an endpoint without waiting for a relay. `saved_relays` is what
    /// [`private_relays`](Self::private_relays) gave earlier.
    pub(crate) async fn open(
        key: &EndpointKey,
        reach: Reach,
        saved_relays: Option<&str>,
    ) -> Result<Endpoint, InternetError> {
        let relays = Relays::choose(saved_relays)?;
        let mut probes = NetReportConfig::default();
        probes.captive_portal_check = false;
        // The minimal preset has no lookup service. Its resolver would fall back on public servers.
        let mut builder = iroh::Endpoint::builder(presets::Minimal)
            .dns_resolver(DnsResolver::builder().with_system_defaults().disable_fallback().build())
            .relay_mode(RelayMode::custom(relays.urls.iter().cloned()))
            .ca_tls_config(trusted_roots()?)
            .net_report_config(probes)
            .secret_key(SecretKey::from_bytes(&key.0))
            .alpns(vec![ALPN.to_vec()])
            .transport_config(transport_config());
        if reach == Reach::RelayOnly {
            builder = builder.clear_ip_transports();
        }
        let endpoint = builder.bind().await;
        let endpoint =
            endpoint.map_err(|error| InternetError::Socket(printable(&error.to_string())))?;
        Ok(Endpoint::new(endpoint, relays))
    }

    fn new(endpoint: iroh::Endpoint, relays: Relays) -> Endpoint {
        let (queue, callers) = mpsc::channel(WAITING_CALLERS);
        let _queueing = Task::spawn(queue_callers(endpoint.clone(), queue));
        let (peer, callers) = (OnceLock::new(), Mutex::new(callers));
        Endpoint(Arc::new(Shared { endpoint, relays, peer, callers, _queueing }))
    }

    /// Waits a few seconds at most for a connection to a relay.
    pub(crate) async fn online(&self) -> Result<(), InternetError> {
        let Shared { endpoint, relays, .. } = &*self.0;
        tokio::select! {
            biased;
            () = endpoint.online() => Ok(()),
            error = relays.all_unreachable(TIME_TO_REACH_A_RELAY) => Err(error),
            () = sleep(TIME_TO_COME_ONLINE) => Err(InternetError::NotRelay),
        }
    }

    /// Our relays with commas between them, unless they are the public ones.
    pub(crate) fn private_relays(&self) -> Option<String> {
        let Relays { urls, are_public } = &self.0.relays;
        (!are_public).then(|| urls.iter().map(ToString::to_string).collect::<Vec<_>>().join(","))
    }

    /// iroh shows our addresses to whoever connects, so a game endpoint lets nobody else do so.
    pub(crate) fn admit_only(&self, peer: EndpointId) {
        self.0.peer.get_or_init(|| peer);
    }

    fn admits(&self, caller: iroh::EndpointId) -> bool {
        self.0.peer.get().is_none_or(|peer| peer == caller.as_bytes())
    }

    pub(crate) async fn accept(&self) -> Incoming {
        let mut callers = self.0.callers.lock().await;
        while let Some(incoming) = callers.recv().await {
            // A relay says who is calling. A direct caller is known only after the handshake.
            match incoming.remote_addr() {
                IncomingAddr::Relay { endpoint_id, .. } if !self.admits(endpoint_id) => {
                    incoming.ignore()
                }
                _ => return Incoming { incoming: Box::new(incoming), endpoint: self.clone() },
            }
        }
        pending().await
    }

    /// Dials at every relay at once, so no lookup is needed. If nobody is there it gets no
    /// answer, so it needs a deadline.
    pub(crate) async fn dial(&self, id: EndpointId) -> Result<Stream, JoinError> {
        let id = iroh::EndpointId::from_bytes(&id).map_err(|_| JoinError::Damaged)?;
        let relays = self.0.relays.urls.iter().cloned().map(TransportAddr::Relay);
        let connection = self.0.endpoint.connect(EndpointAddr::from_parts(id, relays), ALPN).await;
        let connection = connection.map_err(|_| JoinError::HungUp)?;
        let halves = connection.open_bi().await.map_err(|_| JoinError::HungUp)?;
        Ok(stream::new(self.clone(), connection, halves))
    }
}

impl Incoming {
    pub(crate) async fn stream(self) -> Result<Stream, JoinError> {
        let connection = (*self.incoming).await.map_err(|_| JoinError::HungUp)?;
        if !self.endpoint.admits(connection.remote_id()) {
            return Err(JoinError::BadSignature);
        }
        let halves = connection.accept_bi().await.map_err(|_| JoinError::HungUp)?;
        Ok(stream::new(self.endpoint, connection, halves))
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        let endpoint = self.endpoint.clone();
        if let Ok(runtime) = Handle::try_current() {
            runtime.spawn(async move { timeout(TIME_TO_CLOSE, endpoint.close()).await });
        }
    }
}

/// Nobody accepts during a match, and QUIC would hold tens of thousands of callers meanwhile.
async fn queue_callers(endpoint: iroh::Endpoint, queue: mpsc::Sender<iroh::endpoint::Incoming>) {
    while let Some(incoming) = endpoint.accept().await {
        if let Err(refused) = queue.try_send(incoming) {
            refused.into_inner().ignore();
        }
        tokio::task::yield_now().await;
    }
}

/// Allows the peer one two-way stream, and no datagrams.
fn transport_config() -> QuicTransportConfig {
    QuicTransportConfig::builder()
        .max_concurrent_bidi_streams(1_u8.into())
        .max_concurrent_uni_streams(0_u8.into())
        .datagram_receive_buffer_size(None)
        .stream_receive_window(RECEIVE_WINDOW.into())
        .receive_window(RECEIVE_WINDOW.into())
        .send_window(stream::SEND_WINDOW)
        .keep_alive_interval(PATH_KEEPALIVE)
        .max_idle_timeout(CONNECTION_IDLE.try_into().ok())
        .default_path_keep_alive_interval(PATH_KEEPALIVE)
        .default_path_max_idle_timeout(PATH_IDLE)
        .build()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It has no relay, no name server and no address but the loopback's.
    async fn on_loopback() -> iroh::Endpoint {
        let builder = iroh::Endpoint::builder(presets::Minimal)
            .dns_resolver(DnsResolver::builder().disable_fallback().build())
            .relay_mode(RelayMode::Disabled)
            .alpns(vec![ALPN.to_vec()])
            .clear_ip_transports();
        builder.bind_addr("127.0.0.1:0").unwrap().bind().await.unwrap()
    }

    #[tokio::test]
    async fn a_game_endpoint_admits_only_the_opponent() {
        let (ours, opponent, stranger) = tokio::join!(on_loopback(), on_loopback(), on_loopback());
        let address = EndpointAddr::new(ours.id()).with_ip_addr(ours.bound_sockets()[0]);
        let game = Endpoint::new(ours, Relays { urls: Vec::new(), are_public: false });
        game.admit_only(*opponent.id().as_bytes());
        for (caller, is_admitted) in [(stranger, false), (opponent, true)] {
            let call = async {
                let connection = caller.connect(address.clone(), ALPN).await.ok()?;
                let (mut send, receive) = connection.open_bi().await.ok()?;
                send.write_all(b"?").await.ok()?;
                Some((send, receive))
            };
            let (_open, answered) =
                tokio::join!(call, async { game.accept().await.stream().await });
            assert_eq!(answered.is_ok(), is_admitted);
        }
    }
}

//! An iroh endpoint that talks to our relays and our peer, and to nobody else.

use std::future::pending;
use std::sync::Arc;
use std::time::Duration;

use iroh::dns::DnsResolver;
use iroh::endpoint::{QuicTransportConfig, presets};
use iroh::{EndpointAddr, NetReportConfig, RelayMode, SecretKey, TransportAddr, Watcher};
use nodealer_table_core::printable;
use tokio::runtime::Handle;
use tokio::time::{sleep, timeout};

use super::relays::{Relays, trusted_roots};
use super::{EndpointId, EndpointKey, Reach, stream};
use crate::transport::stream::NetworkStream;
use crate::{InternetError, JoinError};

/// It has no version: the handshake compares those, and can say who must update.
const ALPN: &[u8] = b"nodealer";
/// With UDP blocked, iroh probes for three seconds before it picks a relay.
const TIME_TO_COME_ONLINE: Duration = Duration::from_secs(6);
/// With a dead relay, closing would otherwise take five seconds.
const TIME_TO_CLOSE: Duration = Duration::from_secs(1);
/// These two make a lost direct path a stall of four seconds, not sixteen.
const PATH_KEEPALIVE: Duration = Duration::from_secs(1);
const PATH_IDLE: Duration = Duration::from_secs(4);
/// A crashed peer sends no reset. It must be missed well before it gives up resuming.
const CONNECTION_IDLE: Duration = Duration::from_secs(12);
/// The most that a caller can make us hold unread. It is about one flight of a deal.
const RECEIVE_WINDOW: u32 = 512 * 1024;

/// It closes when the last clone and the last of its streams are dropped.
#[derive(Clone)]
pub(crate) struct Endpoint(Arc<Shared>);

struct Shared {
    endpoint: iroh::Endpoint,
    relays: Relays,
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
    /// It waits for no relay. `saved_relay` is a [`private_relay`](Self::private_relay).
    pub(crate) async fn open(
        key: &EndpointKey,
        reach: Reach,
        saved_relay: Option<&str>,
    ) -> Result<Endpoint, InternetError> {
        let relays = Relays::choose(saved_relay)?;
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
        Ok(Endpoint(Arc::new(Shared { endpoint, relays })))
    }

    /// Waits a few seconds at most for a relay to know us.
    pub(crate) async fn online(&self) -> Result<(), InternetError> {
        let Shared { endpoint, relays } = &*self.0;
        tokio::select! {
            biased;
            () = endpoint.online() => Ok(()),
            error = relays.all_unreachable(TIME_TO_COME_ONLINE - PATH_KEEPALIVE) => Err(error),
            () = sleep(TIME_TO_COME_ONLINE) => Err(InternetError::NotRelay),
        }
    }

    /// The relay that we are at, unless it is a public one.
    pub(crate) fn private_relay(&self) -> Option<String> {
        let Shared { endpoint, relays } = &*self.0;
        let home = endpoint.home_relay_status().get().pop().map(|status| status.url().clone());
        home.as_ref()
            .or(relays.urls.first())
            .filter(|_| !relays.are_public)
            .map(ToString::to_string)
    }

    pub(crate) async fn accept(&self) -> Incoming {
        match self.0.endpoint.accept().await {
            Some(incoming) => Incoming { incoming: Box::new(incoming), endpoint: self.clone() },
            None => pending().await,
        }
    }

    /// Dials at every relay at once, so no lookup is needed. If nobody is there it is silent, so
    /// the caller sets a deadline.
    pub(crate) async fn dial(&self, id: EndpointId) -> Result<NetworkStream, JoinError> {
        let id = iroh::EndpointId::from_bytes(&id).map_err(|_| JoinError::Damaged)?;
        let relays = self.0.relays.urls.iter().cloned().map(TransportAddr::Relay);
        let connection = self.0.endpoint.connect(EndpointAddr::from_parts(id, relays), ALPN).await;
        let connection = connection.map_err(|_| JoinError::HungUp)?;
        let halves = connection.open_bi().await.map_err(|_| JoinError::HungUp)?;
        Ok(stream::new(self.clone(), connection, halves))
    }
}

impl Incoming {
    pub(crate) async fn stream(self) -> Result<NetworkStream, JoinError> {
        let connection = (*self.incoming).await.map_err(|_| JoinError::HungUp)?;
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

/// One stream and nothing else.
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

//! QUIC between two homes, by iroh: direct where the routers allow it, and else through a relay.
//!
//! A relay knows each endpoint by its key. An eight-word invite uses two kinds:
//!
//! 1. The host's *invite* endpoint has a key that both sides derive from the room's words. It and
//!    its callers use only the relay, so that nobody learns an address before showing the code.
//! 2. Inside the handshake that follows, the players swap the ids of *game* endpoints with random
//!    keys. Those find a direct path, and meet on the first connection's ticket.

#[cfg(not(feature = "iroh"))]
mod absent;
#[cfg(feature = "iroh")]
mod endpoint;
#[cfg(feature = "iroh")]
mod relays;
#[cfg(feature = "iroh")]
mod stream;

use zeroize::Zeroizing;

use crate::invite::code::Code;
use crate::random::random;

#[cfg(not(feature = "iroh"))]
pub(crate) use absent::{Endpoint, Incoming, id_of};
#[cfg(feature = "iroh")]
pub(crate) use endpoint::{Endpoint, Incoming, id_of};

/// The public key by which an endpoint is dialled.
pub(crate) type EndpointId = [u8; 32];

/// An endpoint's secret key.
#[derive(Clone)]
pub(crate) struct EndpointKey(pub(crate) Zeroizing<[u8; 32]>);

impl EndpointKey {
    pub(crate) fn generate() -> EndpointKey {
        EndpointKey(random())
    }

    /// The invite endpoint's key. It reveals nothing of the code, whose words are independent.
    pub(crate) fn of_room(room: &Code) -> EndpointKey {
        // Other versions find a room by this label, so it must not change.
        let key = blake3::derive_key("nodealer 2 door key", room.reveal().as_bytes());
        EndpointKey(Zeroizing::new(key))
    }
}

/// Whether an endpoint may show its addresses to those that it talks to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    RelayOnly,
    Direct,
}

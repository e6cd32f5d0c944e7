//! From a shared password and any byte stream to a [`Connection`].
//!
//! SPAKE2 (Abdalla and Pointcheval, CT-RSA 2005) turns the password into a key, which is the
//! pre-shared key of Noise `NNpsk0`. The Noise handshake hash is the connection id. Every field
//! has a fixed size, so a stranger cannot choose how much we allocate.
//!
//! | Flight | From  | Fields                                                      |
//! |--------|-------|-------------------------------------------------------------|
//! | 1      | guest | preface, kind, SPAKE2 message A                             |
//! | 2      | host  | preface, kind, SPAKE2 message B                             |
//! | 3      | guest | first Noise message: this is the guess at the password      |
//! | 4      | host  | verdict; if admitted, second Noise message and introduction |
//! | 5      | guest | introduction                                                |
//!
//! A preface is `nodealer\n` and the protocol version, and must keep that form in every version.
//! The kind says whether the password is an invite's or a ticket's, which adds the steps in
//! [`known_keys`]. A host that expects the other kind sends its own kind and stops, so no guess is
//! made or counted. A host with no free seat also stops there, with a kind that says why. A ring
//! table answers an invite with a kind of its own, and adds the steps in [`table`].
//!
//! Flights 1 and 2 are the Noise prologue. An introduction is a player's first encrypted message:
//! their long-term key, its signature on the connection id and their seat, and their timeout.
//!
//! A refusal cannot be authenticated, as the two sides then share no key. Forging one does no
//! more than cutting the connection would.

mod agreement;
pub(crate) mod guess_limit;
pub(crate) mod guest;
pub(crate) mod host;
pub(crate) mod known_keys;
pub(crate) mod password;
pub(crate) mod session;
pub(crate) mod table;
mod wire;

use std::time::Duration;

use nodealer_mpc::Seat;

use crate::{JoinError, Lane, Line, PublicKey, Ticket};

/// A finished handshake.
#[derive(Debug)]
#[non_exhaustive]
pub struct Connection {
    /// The handshake hash: the same for both players, and for no other connection.
    pub id: [u8; 32],
    /// Our seat.
    pub seat: Seat,
    /// The long-term key under which the peer signed `id` and their seat.
    pub peer_key: PublicKey,
    /// The lane for dealing, whose large messages give way to `play`.
    pub deal: Lane,
    /// The lane for the small messages that a player waits for.
    pub play: Lane,
    /// What carries both lanes. Dropping it cuts the connection.
    pub line: Line,
    /// What the same two players need in order to meet again.
    pub ticket: Ticket,
}

/// Puts one deadline on a whole handshake, so that a peer cannot prolong it by sending slowly.
pub(crate) async fn within<T>(
    timeout: Duration,
    steps: impl Future<Output = Result<T, JoinError>>,
) -> Result<T, JoinError> {
    tokio::time::timeout(timeout, steps).await.unwrap_or(Err(JoinError::Silent))
}

#[cfg(test)]
mod tests;

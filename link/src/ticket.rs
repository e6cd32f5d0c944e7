//! What a player keeps from a connection in order to meet the same opponent again.

use std::fmt;
use std::net::SocketAddr;

use nodealer_mpc::Seat;
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::address::Address;
use crate::handshake::{Kind, Pass};
use crate::{InviteError, PublicKey, hex};

/// A seat, an opponent, a secret shared with them, and where to [`meet`](Ticket::meet) them.
///
/// # Security
///
/// The serialized form holds the secret: store it where only its owner can read it. `Debug` does
/// not show it, and dropping wipes it. Taking the seat needs the player's long-term key as well.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Ticket {
    seat: Seat,
    peer_key: PublicKey,
    secret: Zeroizing<[u8; 32]>,
    pub(crate) place: Option<Place>,
    /// Whether the connection that this makes starts a ticket of its own.
    derived: bool,
}

/// Where the players meet, as one of them sees it.
#[derive(Clone)]
pub(crate) enum Place {
    Listen(SocketAddr),
    Dial(Address),
}

impl Ticket {
    /// The id is no secret, so it is the SPAKE2 key that keeps the result from others.
    pub(crate) fn first(
        seat: Seat,
        peer_key: PublicKey,
        spake_key: &[u8],
        id: &[u8; 32],
    ) -> Ticket {
        let secret = derive("nodealer 1 ticket secret", id, spake_key);
        Ticket { seat, peer_key, secret, place: None, derived: false }
    }

    /// Our seat.
    pub fn seat(&self) -> Seat {
        self.seat
    }

    /// The long-term key of the only opponent that this ticket accepts.
    pub fn peer_key(&self) -> PublicKey {
        self.peer_key
    }

    /// Whether there is anywhere to meet. A [`local_pair`](crate::local_pair) has nowhere.
    pub fn can_meet(&self) -> bool {
        self.place.is_some()
    }

    /// The address that a host listens on or a guest dials, or `nowhere`. It is safe to print.
    pub fn place(&self) -> String {
        self.place.as_ref().map_or_else(|| "nowhere".to_owned(), Place::to_string)
    }

    /// Moves the meeting: a guest takes `HOST:PORT` to dial, and a host `IP:PORT` to listen on.
    ///
    /// # Errors
    ///
    /// If `address` is not of that form. The ticket is then unchanged.
    pub fn set_address(&mut self, address: &str) -> Result<(), InviteError> {
        self.place = Some(Place::parse(self.seat, address)?);
        Ok(())
    }

    /// A ticket that meets only the opponent's ticket for the same `label`.
    ///
    /// The connection that it makes starts a fresh ticket, as a first connection does.
    #[must_use]
    pub fn for_purpose(&self, label: &[u8]) -> Ticket {
        let secret = derive("nodealer 1 ticket for a purpose", &self.secret, label);
        Ticket { secret, derived: true, ..self.clone() }
    }

    pub(crate) fn pass(&self) -> Pass<'_> {
        Pass { kind: Kind::Ticket, secret: &*self.secret }
    }

    /// The ticket of a connection that this one made, given that connection's own.
    pub(crate) fn successor(&self, fresh: Ticket) -> Ticket {
        if self.derived { Ticket { place: self.place.clone(), ..fresh } } else { self.clone() }
    }
}

fn derive(context: &str, head: &[u8; 32], tail: &[u8]) -> Zeroizing<[u8; 32]> {
    let mut hasher = Zeroizing::new(blake3::Hasher::new_derive_key(context));
    Zeroizing::new(hasher.update(head).update(tail).finalize().into())
}

impl fmt::Debug for Ticket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ticket")
            .field("seat", &self.seat)
            .field("peer_key", &self.peer_key)
            .field("place", &self.place())
            .finish_non_exhaustive()
    }
}

impl Place {
    fn parse(seat: Seat, text: &str) -> Result<Place, InviteError> {
        match seat {
            Seat::Guest => Address::parse(text, None).map(Place::Dial),
            Seat::Host => match text.trim().parse::<SocketAddr>() {
                // The guest could not know which port the system had picked.
                Ok(address) if address.port() == 0 => Err(InviteError::BadPort),
                Ok(address) => Ok(Place::Listen(address)),
                Err(_) => Err(InviteError::NotListenable),
            },
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Place::Listen(address) => address.fmt(f),
            Place::Dial(address) => address.fmt(f),
        }
    }
}

/// The serialized form. The file that holds it carries the version.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    seat: Seat,
    peer: PublicKey,
    #[serde(with = "hex")]
    secret: Zeroizing<[u8; 32]>,
    address: Option<String>,
    derived: bool,
}

impl From<Ticket> for Stored {
    fn from(Ticket { seat, peer_key, secret, place, derived }: Ticket) -> Stored {
        let address = place.as_ref().map(Place::to_string);
        Stored { seat, peer: peer_key, secret, address, derived }
    }
}

impl TryFrom<Stored> for Ticket {
    type Error = InviteError;

    fn try_from(stored: Stored) -> Result<Ticket, InviteError> {
        let Stored { seat, peer, secret, address, derived } = stored;
        let place = address.map(|text| Place::parse(seat, &text)).transpose()?;
        Ok(Ticket { seat, peer_key: peer, secret, place, derived })
    }
}

//! Where a ring table's host listens, in a form that outlives its process.

use std::fmt;
use std::net::SocketAddr;

use nodealer_mpc::Seat;
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::handshake::table::TableKey;
use crate::invite::Destination;
use crate::invite::route::{Route, Routes};
use crate::reconnect::rendezvous::Rendezvous;
use crate::transport::relay::Room;
use crate::transport::tcp::interfaces::addresses_to_offer;
use crate::{Invite, InviteError, hex};

/// A table's port, room, invites and secret, which a [`TableListener`](crate::TableListener) can
/// [reopen](crate::TableListener::reopen).
///
/// # Security
///
/// The serialized form holds the secret and the codes: store it where only its owner can read it.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct SavedListener {
    pub(super) key: TableKey,
    pub(super) port: Option<SocketAddr>,
    pub(super) room: Option<Room>,
    pub(super) invite: Invite,
    pub(super) words: Option<Invite>,
    /// The iroh relays, unless they are the public ones.
    pub(super) relays: Option<String>,
}

impl SavedListener {
    /// The port and the room, written as by [`Ticket::place`](crate::Ticket::place).
    pub fn place(&self) -> String {
        self.rendezvous().to_string()
    }

    /// Moves the port and the room, as [`Ticket::set_address`](crate::Ticket::set_address) does for
    /// a host. The invite keeps its code, and gets the new addresses.
    ///
    /// # Errors
    ///
    /// If `address` is not one to listen on. Nothing is then changed.
    pub fn set_address(&mut self, address: &str) -> Result<(), InviteError> {
        let moved = Rendezvous::from_typed(Seat::Host, address, &self.key.ticket_secret())?;
        (self.port, self.room) = port_and_room(moved)?;
        let addresses = self.port.into_iter().flat_map(|port| addresses_to_offer(port, true));
        let routes = addresses.map(Route::from).chain(self.room.iter().map(Room::route));
        self.invite.destination = Destination::Routes(Routes(routes.collect()));
        Ok(())
    }

    fn rendezvous(&self) -> Rendezvous {
        Rendezvous::Wait { port: self.port, room: self.room.clone() }
    }
}

fn port_and_room(
    rendezvous: Rendezvous,
) -> Result<(Option<SocketAddr>, Option<Room>), InviteError> {
    match rendezvous {
        Rendezvous::Wait { port, room } => Ok((port, room)),
        _ => Err(InviteError::NotListenable),
    }
}

impl fmt::Debug for SavedListener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SavedListener").field(&self.place()).finish()
    }
}

/// The serialized form. The file that holds it carries the version.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(with = "hex")]
    key: Zeroizing<[u8; 32]>,
    address: Zeroizing<String>,
    invite: Zeroizing<String>,
    words: Option<Zeroizing<String>>,
    relays: Option<String>,
}

impl From<SavedListener> for Stored {
    fn from(saved: SavedListener) -> Stored {
        Stored {
            address: saved.rendezvous().reveal(),
            invite: saved.invite.to_string().into(),
            words: saved.words.as_ref().map(|words| words.to_string().into()),
            key: saved.key.0,
            relays: saved.relays,
        }
    }
}

impl TryFrom<Stored> for SavedListener {
    type Error = InviteError;

    fn try_from(
        Stored { key, address, invite, words, relays }: Stored,
    ) -> Result<Self, InviteError> {
        let (port, room) = port_and_room(Rendezvous::parse(Seat::Host, &address)?)?;
        let (invite, words) = (invite.parse()?, words.map(|words| words.parse()).transpose()?);
        Ok(SavedListener { key: TableKey(key), port, room, invite, words, relays })
    }
}

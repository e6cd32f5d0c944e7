//! Where two players meet again, as one of them sees it.

use std::fmt;
use std::net::SocketAddr;

use nodealer_mpc::Seat;
use zeroize::Zeroizing;

use super::internet::GameKeys;
use super::ticket::derive;
use crate::invite::address::Address;
use crate::invite::route::Routes;
use crate::transport::relay::Room;
use crate::transport::relay::room_key::RoomKey;
use crate::{InviteError, hex};

#[derive(Clone)]
pub(crate) enum Rendezvous {
    /// A host waits at a port, in a room, or both.
    Wait { port: Option<SocketAddr>, room: Option<Room> },
    /// A guest dials the host.
    Dial(Routes),
    /// Both players open their game endpoints.
    Internet(GameKeys),
}

impl Rendezvous {
    /// A guest's text lists addresses as an invite does. A host's text is `IP:PORT`, a relay's
    /// `HOST:PORT/KEY`, or both.
    pub(crate) fn parse(seat: Seat, text: &str) -> Result<Rendezvous, InviteError> {
        if let Some(keys) = GameKeys::parse(text) {
            return keys.map(Rendezvous::Internet);
        }
        if seat == Seat::Guest {
            return Routes::parse(text).map(Rendezvous::Dial);
        }
        let (mut port, mut room) = (None, None);
        for part in text.split(',').map(str::trim) {
            let is_repeat = match part.split_once('/') {
                None => port.replace(parse_port(part)?).is_some(),
                Some((relay, key)) => {
                    let relay = Address::parse(relay, None)?;
                    let key = RoomKey(hex::decode(key).map_err(|_| InviteError::BadRoom)?);
                    room.replace(Room { relay, key }).is_some()
                }
            };
            if is_repeat {
                return Err(InviteError::NotListenable);
            }
        }
        Ok(Rendezvous::Wait { port, room })
    }

    /// Reads an address that a player gave. A relay's `HOST:PORT/` stands for a room that is
    /// derived from `secret`.
    pub(crate) fn from_typed(
        seat: Seat,
        address: &str,
        secret: &[u8; 32],
    ) -> Result<Rendezvous, InviteError> {
        let key = derive("nodealer 1 room for a ticket", secret, &[]);
        let key =
            RoomKey(Zeroizing::new(*key.first_chunk().expect("a key is shorter than a hash")));
        let room = match seat {
            Seat::Host => hex::encode(&*key.0),
            Seat::Guest => hex::encode(&key.name()),
        };
        let complete = |part: &str| [part, if part.ends_with('/') { &room } else { "" }].concat();
        let parts: Vec<_> = address.split(',').map(str::trim).map(complete).collect();
        Rendezvous::parse(seat, &parts.join(","))
    }

    /// The text that [`Rendezvous::parse`] reads. Unlike `Display`, it gives away keys.
    pub(crate) fn reveal(&self) -> Zeroizing<String> {
        Zeroizing::new(match self {
            Rendezvous::Internet(keys) => keys.reveal(),
            _ => self.write(|room| format!("{}/{}", room.relay, *hex::encode(&*room.key.0))),
        })
    }

    fn write(&self, write_room: impl Fn(&Room) -> String) -> String {
        match self {
            Rendezvous::Dial(routes) => routes.to_string(),
            Rendezvous::Internet(_) => "the internet".to_owned(),
            Rendezvous::Wait { port, room } => {
                let parts = port.iter().map(SocketAddr::to_string);
                parts.chain(room.iter().map(write_room)).collect::<Vec<_>>().join(",")
            }
        }
    }
}

fn parse_port(text: &str) -> Result<SocketAddr, InviteError> {
    match text.parse::<SocketAddr>() {
        // The guest could not know which port the system had picked.
        Ok(address) if address.port() == 0 => Err(InviteError::BadPort),
        Ok(address) => Ok(address),
        Err(_) => Err(InviteError::NotListenable),
    }
}

impl fmt::Display for Rendezvous {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.write(|room| room.route().to_string()))
    }
}

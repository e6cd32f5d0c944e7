//! Opening a host's port, room and endpoint, and making the invites that lead to them.

use std::net::SocketAddr;

use super::acceptor::Acceptor;
use super::words::InviteEndpoint;
use crate::invite::address::Address;
use crate::invite::code::Code;
use crate::invite::limits::MAX_ADVERTISED;
use crate::invite::route::Route;
use crate::transport::relay::room_key::RoomKey;
use crate::transport::relay::{self, Room};
use crate::transport::tcp::{self, interfaces};
use crate::{HostError, InternetError, Invite};

/// How a host can be reached. The default is a port on all interfaces.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hosting {
    /// The address to bind. Without one: all interfaces, IPv6 too where possible, on port 7452
    /// or, if that is busy, a free one.
    pub listen: Option<SocketAddr>,
    /// Up to four hosts for the invite, each with or without a port. Without any: the address
    /// bound or, if that is a wildcard, those of this machine that another is likeliest to reach.
    pub advertise: Vec<String>,
    /// A [`Relay`](crate::Relay) to wait at, with or without a port.
    pub relay: Option<String>,
    /// Whether, given a relay, to open no port.
    pub relay_only: bool,
    /// Whether to offer [eight words](crate::Listener::words) too, through the iroh relays of
    /// `NODEALER_RELAYS`, or else the public ones.
    pub internet: bool,
}

/// All that a [`Hosting`] asked for, open but not yet answering callers.
pub(super) struct Listening {
    /// Each comes with the code of the invite that leads to it.
    pub(super) acceptors: Vec<(Acceptor, Code)>,
    pub(super) port: Option<SocketAddr>,
    pub(super) room: Option<Room>,
    pub(super) endpoint: Result<InviteEndpoint, InternetError>,
    pub(super) invite: Invite,
}

impl Listening {
    pub(super) async fn open(hosting: &Hosting) -> Result<Listening, HostError> {
        let (mut acceptors, mut routes, mut port, mut room) = (Vec::new(), Vec::new(), None, None);
        if !hosting.relay_only || hosting.relay.is_none() {
            let bound = tcp::listen(hosting.listen)?;
            routes.extend(addresses(&bound, &hosting.advertise)?.into_iter().map(Route::from));
            port = Some(bound.address);
            acceptors.push(Acceptor::Port(bound.socket));
        }
        if let Some(relay) = &hosting.relay {
            let relay = Address::parse(relay, Some(relay::DEFAULT_PORT));
            let relay = relay.map_err(HostError::RelayAddress)?;
            let room = room.insert(Room { relay, key: RoomKey::generate() });
            acceptors.push(Acceptor::Room(room.open().await.map_err(HostError::Relay)?));
            routes.push(room.route());
        }
        let invite = Invite::generate(routes);
        let mut acceptors: Vec<_> =
            acceptors.into_iter().map(|it| (it, invite.code.clone())).collect();
        let endpoint = match hosting.internet {
            true => Box::pin(InviteEndpoint::open()).await,
            false => Err(InternetError::NotAsked),
        };
        if let Ok(InviteEndpoint { endpoint, invite, .. }) = &endpoint {
            acceptors.push((Acceptor::Iroh(endpoint.clone()), invite.code.clone()));
        }
        Ok(Listening { acceptors, port, room, endpoint, invite })
    }
}

/// The addresses that the invite gives for a port.
fn addresses(bound: &tcp::Bound, advertise: &[String]) -> Result<Vec<Address>, HostError> {
    match advertise.len() {
        0 => Ok(interfaces::addresses_to_offer(bound.address, bound.takes_ipv4)),
        1..=MAX_ADVERTISED => {
            let parse = |text: &String| Address::parse(text, Some(bound.address.port()));
            advertise.iter().map(parse).collect::<Result<_, _>>().map_err(HostError::Advertise)
        }
        _ => Err(HostError::TooManyAdvertised),
    }
}

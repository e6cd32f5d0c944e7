//! The host's way in: listen, show an invite, and wait for whoever has it.

pub(crate) mod acceptor;
pub(crate) mod callers;
mod door;
pub(crate) mod latecomers;
pub(crate) mod lobby;
pub(crate) mod table;

use std::net::SocketAddr;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;
use std::{fmt, mem};

use crate::accept::acceptor::Acceptor;
use crate::accept::door::Door;
use crate::accept::latecomers::Invited;
use crate::accept::lobby::{Event, Lobby};
use crate::handshake::within;
use crate::invite::Way;
use crate::invite::address::Address;
use crate::invite::code::Code;
use crate::invite::limits::{MAX_ADVERTISED, MAX_ROUTES};
use crate::invite::route::{Route, Routes};
use crate::reconnect::rendezvous::Rendezvous;
use crate::transport::relay::room_key::RoomKey;
use crate::transport::relay::{self, Room};
use crate::transport::tcp;
use crate::transport::tcp::interfaces;
use crate::{Connection, HostError, Identity, InternetError, Invite, Notice};

/// How long the caller with the last wrong code may take to hear so, before we give up waiting.
const TIME_TO_TELL: Duration = Duration::from_secs(2);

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
    /// Whether to offer [eight words](Listener::words) too, through the iroh relays of
    /// `NODEALER_RELAYS`, or else the public ones.
    pub internet: bool,
}

/// A listening port or a room at a relay, or both, and the invite to them. It admits one guest.
///
/// From the first [`accept`](Listener::accept) until it is dropped, it also tells latecomers that
/// the invite was used or withdrawn. Dropping it closes the port and the room, but not the
/// guest's connection.
pub struct Listener {
    /// The lobby takes these when it opens.
    acceptors: Vec<(Acceptor, Code)>,
    port: Option<SocketAddr>,
    room: Option<Room>,
    door: Result<Door, InternetError>,
    invite: Invite,
    lobby: Option<Lobby>,
    state: State,
}

// iroh's handles are not marked so, but a panic of the caller's cannot leave one half changed.
impl UnwindSafe for Listener {}
impl RefUnwindSafe for Listener {}

enum State {
    Open,
    Used,
    Withdrawn,
}

impl Listener {
    /// Opens a port alone: [`open`](Listener::open) with these two fields of [`Hosting`].
    ///
    /// # Errors
    ///
    /// If the address cannot be bound, or `advertise` is malformed.
    pub async fn bind(
        listen: Option<SocketAddr>,
        advertise: Option<&str>,
    ) -> Result<Listener, HostError> {
        let advertise = advertise.into_iter().map(str::to_owned).collect();
        Listener::open(&Hosting { listen, advertise, ..Hosting::default() }).await
    }

    /// Listens, and makes an invite with a fresh code.
    ///
    /// # Errors
    ///
    /// If an address is malformed or cannot be bound, or the relay does not grant a room.
    pub async fn open(hosting: &Hosting) -> Result<Listener, HostError> {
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
        let invite = Invite { code: Code::generate(), way: Way::Routes(Routes(routes)) };
        let mut acceptors: Vec<_> =
            acceptors.into_iter().map(|it| (it, invite.code.clone())).collect();
        let door = match hosting.internet {
            true => Box::pin(Door::open()).await,
            false => Err(InternetError::NotAsked),
        };
        if let Ok(door) = &door {
            acceptors.push((Acceptor::Iroh(door.endpoint.clone()), door.invite.code.clone()));
        }
        Ok(Listener { acceptors, port, room, door, invite, lobby: None, state: State::Open })
    }

    /// The address that was bound, unless there is only a relay.
    pub fn bound(&self) -> Option<SocketAddr> {
        self.port
    }

    /// Adds an address that leads to the port, such as a router's, unless the invite is full.
    pub fn advertise(&mut self, address: SocketAddr) {
        advertise(&mut self.invite, address);
    }

    /// What the guest needs in order to join.
    pub fn invite(&self) -> &Invite {
        &self.invite
    }

    /// The other invite, of eight words and no address, once a relay holds its room. It takes six
    /// seconds at most, and nothing else waits for it. The two invites share one seat and one count
    /// of wrong codes.
    ///
    /// # Errors
    ///
    /// Why there are no words. The invite with addresses works all the same.
    pub fn words(&self) -> impl Future<Output = Result<Invite, InternetError>> + Send + use<> {
        let door = self.door.clone();
        async move { door?.words().await }
    }

    /// Waits, for however long it takes, for a caller who knows the code.
    ///
    /// `timeout` bounds each caller's handshake, and then silence on the connection.
    /// `on_wrong_code` is told the tries left after each wrong code but the last.
    ///
    /// Cancelling the wait resets no count, and loses a guest only once they have shown the
    /// code.
    ///
    /// # Errors
    ///
    /// [`HostError::Withdrawn`] at the fifth wrong code, [`HostError::GuestLost`] if the
    /// handshake fails after the right one, and [`HostError::Used`] on any call after that code.
    pub async fn accept(
        &mut self,
        identity: &Identity,
        timeout: Duration,
        mut on_wrong_code: impl FnMut(u32),
    ) -> Result<Connection, HostError> {
        let on_notice = |notice| {
            if let Notice::WrongCode { tries_left } = notice {
                on_wrong_code(tries_left);
            }
        };
        self.accept_with_notices(identity, timeout, on_notice).await
    }

    /// Like [`accept`](Listener::accept), but also tells of callers with another version.
    ///
    /// # Errors
    ///
    /// As for [`accept`](Listener::accept).
    pub async fn accept_with_notices(
        &mut self,
        identity: &Identity,
        timeout: Duration,
        mut on_notice: impl FnMut(Notice),
    ) -> Result<Connection, HostError> {
        let open = || Lobby::open(mem::take(&mut self.acceptors), timeout);
        let lobby = self.lobby.get_or_insert_with(open);
        loop {
            match self.state {
                State::Open => {}
                State::Used => return Err(HostError::Used),
                State::Withdrawn => return Err(HostError::Withdrawn),
            }
            match lobby.next_event().await {
                Event::WrongCode { tries_left: 0 } | Event::Withdrawn => {
                    self.state = State::Withdrawn;
                    // Our caller may now exit, and QUIC would take the refusal with it.
                    let told =
                        async { while !matches!(lobby.next_event().await, Event::Withdrawn) {} };
                    let _ = tokio::time::timeout(TIME_TO_TELL, told).await;
                }
                Event::WrongCode { tries_left } => on_notice(Notice::WrongCode { tries_left }),
                Event::OtherVersion { ours, theirs } => {
                    on_notice(Notice::CallerVersion { ours, theirs })
                }
                Event::Admitted { guest, by_words } => {
                    self.state = State::Used;
                    let connection = within(timeout, guest.finish(identity, timeout)).await;
                    let mut connection = connection.map_err(|_| HostError::GuestLost)?;
                    let (port, room) = (self.port, self.room.clone());
                    let door = self.door.as_ref().ok();
                    let invited =
                        Invited { port, room: room.clone(), door: door.and_then(Door::key_in_use) };
                    connection.ticket.invited = Some(invited);
                    if let Some(door) = door.filter(|_| by_words) {
                        let moved = Box::pin(door.send_on(connection, identity, timeout)).await;
                        return moved.map_err(|_| HostError::GuestLost);
                    }
                    connection.ticket.rendezvous = Some(Rendezvous::Wait { port, room });
                    return Ok(connection);
                }
            }
        }
    }
}

fn advertise(invite: &mut Invite, address: SocketAddr) {
    let Way::Routes(Routes(routes)) = &mut invite.way else { return };
    let route = Route::from(Address::from(address));
    if routes.len() < MAX_ROUTES && !routes.contains(&route) {
        routes.insert(routes.partition_point(|route| route.room.is_none()), route);
    }
}

/// What the invite says of a port.
fn addresses(bound: &tcp::Bound, advertise: &[String]) -> Result<Vec<Address>, HostError> {
    let port = bound.address.port();
    match advertise.len() {
        0 if bound.address.ip().is_unspecified() => {
            let ips = interfaces::best_addresses(bound.takes_ipv4, bound.address.is_ipv6());
            Ok(ips.into_iter().map(|ip| SocketAddr::new(ip, port).into()).collect())
        }
        0 => Ok(vec![bound.address.into()]),
        1..=MAX_ADVERTISED => {
            let parse = |text: &String| Address::parse(text, Some(port));
            advertise.iter().map(parse).collect::<Result<_, _>>().map_err(HostError::Advertise)
        }
        _ => Err(HostError::TooManyAdvertised),
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Listener").field(&self.invite).finish()
    }
}

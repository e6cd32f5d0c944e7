//! The host's way in: listen, show an invite, and wait for whoever has it.

use std::fmt;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;

use crate::address::Address;
use crate::code::Code;
use crate::handshake::within;
use crate::lobby::{Event, Lobby};
use crate::ticket::Place;
use crate::{Connection, HostError, Identity, Invite, interfaces, socket};

/// A listening port and the invite to it, which admits one guest.
///
/// From the first [`accept`](Listener::accept) until it is dropped, it also tells latecomers that
/// the invite was used or withdrawn. Dropping it closes the port, but not the guest's connection.
pub struct Listener {
    socket: Arc<TcpListener>,
    bound: SocketAddr,
    invite: Invite,
    lobby: Option<Lobby>,
    state: State,
}

enum State {
    Open,
    Used,
    Withdrawn,
}

impl Listener {
    /// Listens, and makes an invite with a fresh code.
    ///
    /// Without `listen` it takes all interfaces, IPv6 too where possible, on port 7452 or, if
    /// that is busy, a free one. The invite's address is `advertise`, a host with or without a
    /// port; or else the address bound; or, if that is a wildcard, the address of this machine
    /// that another is likeliest to reach.
    ///
    /// # Errors
    ///
    /// If the address cannot be bound, or `advertise` is malformed.
    pub async fn bind(
        listen: Option<SocketAddr>,
        advertise: Option<&str>,
    ) -> Result<Listener, HostError> {
        let socket::Bound { socket, address: bound, takes_ipv4 } = socket::listen(listen)?;
        let address = match advertise {
            Some(text) => Address::parse(text, Some(bound.port())).map_err(HostError::Advertise)?,
            None if bound.ip().is_unspecified() => {
                let ip = interfaces::best_address(takes_ipv4, bound.is_ipv6());
                SocketAddr::new(ip, bound.port()).into()
            }
            None => bound.into(),
        };
        let invite = Invite { code: Code::generate(), address };
        Ok(Listener { socket: Arc::new(socket), bound, invite, lobby: None, state: State::Open })
    }

    /// What the guest needs in order to join.
    pub fn invite(&self) -> &Invite {
        &self.invite
    }

    /// Waits, for however long it takes, for a caller who knows the code.
    ///
    /// `timeout` bounds each caller's handshake, and then silence on the connection.
    /// `on_wrong_code` is told the tries left after each wrong code but the last.
    ///
    /// Cancelling the wait resets no count, and loses a guest only in the last round trip of
    /// their handshake.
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
        let open = || Lobby::open(self.socket.clone(), self.invite.code.clone(), timeout);
        let lobby = self.lobby.get_or_insert_with(open);
        loop {
            match self.state {
                State::Open => {}
                State::Used => return Err(HostError::Used),
                State::Withdrawn => return Err(HostError::Withdrawn),
            }
            match lobby.next_event().await {
                Event::WrongCode { tries_left: 0 } => self.state = State::Withdrawn,
                Event::WrongCode { tries_left } => on_wrong_code(tries_left),
                Event::Admitted(guest) => {
                    self.state = State::Used;
                    let connection = within(timeout, guest.welcome(identity, timeout)).await;
                    let mut connection = connection.map_err(|_| HostError::GuestLost)?;
                    connection.ticket.place = Some(Place::Listen(self.bound));
                    return Ok(connection);
                }
            }
        }
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Listener").field(&self.invite).finish()
    }
}

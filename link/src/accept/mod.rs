//! Hosting: listen, show an invite, and wait for whoever has it.

pub(crate) mod acceptor;
mod admission;
pub(crate) mod callers;
pub(crate) mod hosting;
pub(crate) mod latecomers;
pub(crate) mod table;
mod words;

use std::net::SocketAddr;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;
use std::{fmt, mem};

use crate::handshake::within;
use crate::reconnect::rendezvous::Rendezvous;
use crate::{Connection, HostError, Hosting, Identity, InternetError, Invite, Notice};
use admission::{Admission, AdmissionEvent};
use hosting::Listening;
use latecomers::InviteTargets;
use words::InviteEndpoint;

/// How long we wait for our refusal of the last wrong code to be sent.
const TIME_TO_REFUSE: Duration = Duration::from_secs(2);

/// A listening port or a room at a relay, or both, and the invite to them. It admits one guest.
///
/// From the first [`accept`](Listener::accept) until it is dropped, it also tells latecomers that
/// the invite was used or withdrawn. Dropping it closes the port and the room, but not the
/// guest's connection.
pub struct Listener {
    listening: Listening,
    /// The first `accept` starts this, with the acceptors of `listening`.
    admission: Option<Admission>,
    state: InviteState,
}

// iroh's handles lack these markers, but a panic in our user's code cannot leave one inconsistent.
impl UnwindSafe for Listener {}
impl RefUnwindSafe for Listener {}

enum InviteState {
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
        let listening = Listening::open(hosting).await?;
        Ok(Listener { listening, admission: None, state: InviteState::Open })
    }

    /// The address that was bound, unless there is only a relay.
    pub fn bound(&self) -> Option<SocketAddr> {
        self.listening.port
    }

    /// Adds an address that leads to the port, such as a router's, unless the invite is full.
    pub fn advertise(&mut self, address: SocketAddr) {
        self.listening.invite.add_address(address);
    }

    /// What the guest needs in order to join.
    pub fn invite(&self) -> &Invite {
        &self.listening.invite
    }

    /// The other invite, of eight words and no address, once a relay holds its room. It takes six
    /// seconds at most, and nothing else waits for it. The two invites share one seat and one count
    /// of wrong codes.
    ///
    /// # Errors
    ///
    /// If the words were not asked for, or no relay can be used. The invite with addresses works
    /// all the same.
    pub fn words(&self) -> impl Future<Output = Result<Invite, InternetError>> + Send + use<> {
        let endpoint = self.listening.endpoint.clone();
        async move { endpoint?.words().await }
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
        let start = || Admission::start(mem::take(&mut self.listening.acceptors), timeout);
        let admission = self.admission.get_or_insert_with(start);
        let (guest, by_words) = loop {
            match self.state {
                InviteState::Open => {}
                InviteState::Used => return Err(HostError::Used),
                InviteState::Withdrawn => return Err(HostError::Withdrawn),
            }
            match admission.next().await {
                AdmissionEvent::Notice(Notice::Withdrawn) | AdmissionEvent::LastRefusalSent => {
                    self.state = InviteState::Withdrawn;
                    // The program may exit once we return, and QUIC would lose an unsent refusal.
                    let sent = async {
                        while !matches!(admission.next().await, AdmissionEvent::LastRefusalSent) {}
                    };
                    let _ = tokio::time::timeout(TIME_TO_REFUSE, sent).await;
                }
                AdmissionEvent::Notice(notice) => on_notice(notice),
                AdmissionEvent::Admitted { guest, by_words } => break (guest, by_words),
            }
        };
        self.state = InviteState::Used;
        let connection = within(timeout, guest.finish(identity, timeout)).await;
        let mut connection = connection.map_err(|_| HostError::GuestLost)?;
        let (port, room) = (self.listening.port, self.listening.room.clone());
        let endpoint = self.listening.endpoint.as_ref().ok();
        connection.ticket.invite_targets = Some(InviteTargets {
            port,
            room: room.clone(),
            endpoint: endpoint.and_then(InviteEndpoint::key_in_use),
        });
        if by_words && let Some(endpoint) = endpoint {
            let moved = Box::pin(endpoint.move_to_match(connection, identity, timeout)).await;
            return moved.map_err(|_| HostError::GuestLost);
        }
        connection.ticket.rendezvous = Some(Rendezvous::Wait { port, room });
        Ok(connection)
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Listener").field(&self.listening.invite).finish()
    }
}

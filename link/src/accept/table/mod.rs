//! Hosting a ring table: one invite for many guests, and tickets for their return.

mod admission;
mod saved;

use std::net::SocketAddr;
use std::time::Duration;
use std::{fmt, mem};

use tokio::io::DuplexStream;
use tokio::sync::{mpsc, watch};

use super::acceptor::Acceptor;
use super::hosting::Listening;
use crate::handshake::table::TableKey;
use crate::invite::Destination;
use crate::random::random;
use crate::reconnect::internet::open_when_online;
use crate::transport::iroh::{EndpointKey, Reach};
use crate::{Connection, HostError, Hosting, Identity, InternetError, Invite, LocalEnd, Notice};
use admission::{PendingAcceptor, TableAdmission};

pub use saved::SavedListener;

/// Whether a relay holds the room of the eight words, once that is known.
type Online = Option<Result<(), InternetError>>;

/// What happens at a [`TableListener`].
#[derive(Debug)]
#[non_exhaustive]
pub enum ListenerEvent {
    /// A guest has shown the code, or come back on a ticket. The connection's own
    /// ticket is of no use to the host.
    Admitted(Box<Connection>),
    /// Something that the host should be told.
    Notice(Notice),
}

/// Where a ring table's guests reach its host, for as long as it lasts.
///
/// Its invites admit any number of guests, who [`join`](crate::join) as for a match. After five
/// wrong codes they admit nobody. A guest's [`Ticket`](crate::Ticket) works all the same, for that
/// guest's key alone. Dropping it closes the port and the room, but no guest's connection.
pub struct TableListener {
    saved: SavedListener,
    /// `admission` takes these when it starts.
    acceptors: Vec<PendingAcceptor>,
    local: mpsc::UnboundedSender<DuplexStream>,
    online: watch::Receiver<Online>,
    is_withdrawn: bool,
    is_finished: bool,
    admission: Option<TableAdmission>,
}

impl TableListener {
    /// Listens, and makes an invite with a fresh code.
    ///
    /// # Errors
    ///
    /// As for [`Listener::open`](crate::Listener::open).
    pub async fn open(hosting: &Hosting) -> Result<TableListener, HostError> {
        let Listening { acceptors, port, room, endpoint, invite } =
            Listening::open(hosting).await?;
        let words = endpoint.as_ref().ok().map(|it| it.invite.clone());
        let relays = endpoint.as_ref().ok().and_then(|it| it.endpoint.private_relays());
        let saved = SavedListener { key: TableKey(random()), port, room, invite, words, relays };
        let (mut listener, online) = TableListener::with_common_acceptors(saved);
        for (acceptor, code) in acceptors {
            listener.acceptors.push(PendingAcceptor::ready(acceptor, code));
        }
        match endpoint {
            Ok(opened) => drop(tokio::spawn(async move {
                tokio::select! {
                    result = opened.endpoint.online() => drop(online.send(Some(result))),
                    () = online.closed() => {}
                }
            })),
            Err(error) => drop(online.send(Some(Err(error)))),
        }
        Ok(listener)
    }

    /// Listens only for [`local_end`](TableListener::local_end)s, with no socket.
    pub fn local() -> TableListener {
        let (key, invite) = (TableKey(random()), Invite::generate(Vec::new()));
        let saved =
            SavedListener { key, port: None, room: None, invite, words: None, relays: None };
        TableListener::with_common_acceptors(saved).0
    }

    /// Listens again where an earlier listener did, for the same invites and tickets. It waits for
    /// a busy port or a lost relay while it answers callers elsewhere, and so cannot fail.
    pub fn reopen(saved: SavedListener) -> TableListener {
        let SavedListener { port, room, invite, words, relays, .. } = saved.clone();
        let (mut listener, online) = TableListener::with_common_acceptors(saved);
        let code = Some(invite.code);
        if let Some(port) = port {
            let open = move |notices| async move {
                Acceptor::reopen_with_notice(port, &notices).await.ok()
            };
            listener.acceptors.push(PendingAcceptor::new(code.clone(), open));
        }
        if let Some(room) = room {
            let open = |_| async move { Some(Acceptor::Room(room.reopen())) };
            listener.acceptors.push(PendingAcceptor::new(code, open));
        }
        if let Some(Invite { code, destination: Destination::Room(room) }) = words {
            listener.acceptors.push(PendingAcceptor::new(Some(code), |_| async move {
                let key = EndpointKey::of_room(&room);
                let endpoint = open_when_online(&key, Reach::RelayOnly, relays.as_deref()).await;
                online.send_replace(Some(endpoint.as_ref().map(drop).map_err(Clone::clone)));
                endpoint.ok().map(Acceptor::Iroh)
            }));
        }
        listener
    }

    /// Adds the acceptors that are the same for a new listener and a reopened one. The sender
    /// reports whether the eight words work.
    fn with_common_acceptors(saved: SavedListener) -> (TableListener, watch::Sender<Online>) {
        let ((local, pipes), (sender, online)) = (mpsc::unbounded_channel(), watch::channel(None));
        let code = saved.invite.code.clone();
        let mut acceptors = vec![PendingAcceptor::ready(Acceptor::Local(pipes), code)];
        if saved.words.is_some() {
            // A guest who has joined by the eight words moves to this endpoint.
            let (key, relays) = (saved.key.game_endpoint(), saved.relays.clone());
            acceptors.push(PendingAcceptor::new(None, |_| async move {
                let game = open_when_online(&key, Reach::Direct, relays.as_deref()).await;
                game.ok().map(Acceptor::Iroh)
            }));
        }
        let listener = TableListener {
            saved,
            acceptors,
            local,
            online,
            is_withdrawn: false,
            is_finished: false,
            admission: None,
        };
        (listener, sender)
    }

    /// Refuses the invites, for a table whose earlier listener had withdrawn them. Call it before
    /// the first [`next`](TableListener::next).
    pub fn withdraw(&mut self) {
        self.is_withdrawn = true;
    }

    /// Tells those who come with an invite that the game has finished. Tickets still work. Call it
    /// before the first [`next`](TableListener::next).
    pub fn turn_away_latecomers(&mut self) {
        self.is_finished = true;
    }

    /// Whether the invites are refused.
    pub fn is_withdrawn(&self) -> bool {
        self.is_withdrawn
    }

    /// What to store in order to [`reopen`](TableListener::reopen), unless there is no network.
    pub fn saved(&self) -> Option<&SavedListener> {
        Some(&self.saved).filter(|saved| saved.port.is_some() || saved.room.is_some())
    }

    /// The port's address, unless there is only a relay.
    pub fn bound(&self) -> Option<SocketAddr> {
        self.saved.port
    }

    /// Like [`Listener::advertise`](crate::Listener::advertise).
    pub fn advertise(&mut self, address: SocketAddr) {
        self.saved.invite.add_address(address);
    }

    /// What guests need in order to join.
    pub fn invite(&self) -> &Invite {
        &self.saved.invite
    }

    /// Whether there is an invite of eight words, though it may not work yet.
    pub fn has_words(&self) -> bool {
        self.saved.words.is_some()
    }

    /// Like [`Listener::words`](crate::Listener::words). After [`reopen`](TableListener::reopen) it
    /// waits for as long as no relay can be reached.
    ///
    /// # Errors
    ///
    /// If the words were not asked for, or no relay can be used.
    pub fn words(&self) -> impl Future<Output = Result<Invite, InternetError>> + Send + use<> {
        let (mut online, words) = (self.online.clone(), self.saved.words.clone());
        async move {
            let known = online.wait_for(Option::is_some).await.ok().and_then(|known| known.clone());
            known.unwrap_or(Err(InternetError::NotAsked))?;
            words.ok_or(InternetError::NotAsked)
        }
    }

    /// The end of a pipe in memory, for a guest in this process. It may run on another thread.
    pub fn local_end(&self) -> LocalEnd {
        let (end, pipe) = LocalEnd::calling(self.saved.invite.code.clone());
        let _ = self.local.send(pipe);
        end
    }

    /// Waits for the next guest or notice. It is cancel-safe. From the first call on, callers are
    /// answered in the background, as `identity`.
    ///
    /// `timeout` bounds each caller's handshake, and then silence on the connection.
    pub async fn next(&mut self, identity: &Identity, timeout: Duration) -> ListenerEvent {
        let Self { saved, acceptors, is_withdrawn, is_finished, admission, .. } = self;
        let start = || {
            let acceptors = mem::take(acceptors);
            TableAdmission::start(
                acceptors,
                &saved.key,
                *is_withdrawn,
                *is_finished,
                identity,
                timeout,
            )
        };
        let event = admission.get_or_insert_with(start).next().await;
        *is_withdrawn |= matches!(event, ListenerEvent::Notice(Notice::Withdrawn));
        event
    }
}

impl fmt::Debug for TableListener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TableListener").field(&self.saved).finish()
    }
}

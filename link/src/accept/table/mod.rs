//! The host's way in to a ring table: one invite for many guests, and tickets for their return.

mod attendant;
mod places;

use std::future::ready;
use std::net::SocketAddr;
use std::pin::pin;
use std::time::Duration;
use std::{fmt, mem};

use tokio::io::DuplexStream;
use tokio::sync::{mpsc, watch};

use super::acceptor::Acceptor;
use super::{Listener, advertise};
use crate::handshake::table::TableKey;
use crate::invite::Way;
use crate::invite::code::Code;
use crate::invite::route::Routes;
use crate::random::random;
use crate::reconnect::TIME_TO_FREE_A_PORT;
use crate::reconnect::internet::open_when_online;
use crate::transport::iroh::{EndpointKey, Reach};
use crate::{Connection, HostError, Hosting, Identity, InternetError, Invite, LocalEnd, Notice};
use attendant::{Attendant, Entrance};

pub use places::TablePlaces;

/// Whether a relay holds the room of the eight words, once that is known.
type Online = Option<Result<(), InternetError>>;

/// What happens at a [`TableListener`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Caller {
    /// A guest has shown the code, or come back on a ticket. Only the guest's ticket is of use.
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
    places: TablePlaces,
    /// The attendant takes these when it starts.
    entrances: Vec<Entrance>,
    local: mpsc::UnboundedSender<DuplexStream>,
    online: watch::Receiver<Online>,
    is_withdrawn: bool,
    is_finished: bool,
    attendant: Option<Attendant>,
}

impl TableListener {
    /// Listens, and makes an invite with a fresh code.
    ///
    /// # Errors
    ///
    /// As for [`Listener::open`].
    pub async fn open(hosting: &Hosting) -> Result<TableListener, HostError> {
        let Listener { acceptors, port, room, door, invite, .. } = Listener::open(hosting).await?;
        let words = door.as_ref().ok().map(|door| door.invite.clone());
        let relays = door.as_ref().ok().and_then(|door| door.endpoint.private_relays());
        let places = TablePlaces { key: TableKey(random()), port, room, invite, words, relays };
        let (mut listener, online) = TableListener::at(places);
        for (acceptor, code) in acceptors {
            listener.entrances.push(Entrance::new(Some(code), |_| ready(Some(acceptor))));
        }
        match door {
            Ok(door) => drop(tokio::spawn(async move {
                tokio::select! {
                    result = door.endpoint.online() => drop(online.send(Some(result))),
                    () = online.closed() => {}
                }
            })),
            Err(error) => drop(online.send(Some(Err(error)))),
        }
        Ok(listener)
    }

    /// Listens only for [`local_end`](TableListener::local_end)s, with no socket.
    pub fn local() -> TableListener {
        let invite = Invite { code: Code::generate(), way: Way::Routes(Routes(Vec::new())) };
        let key = TableKey(random());
        TableListener::at(TablePlaces {
            key,
            port: None,
            room: None,
            invite,
            words: None,
            relays: None,
        })
        .0
    }

    /// Listens again where an earlier listener did, for the same invites and tickets. It waits for
    /// a busy port or a lost relay while it serves the other places, and so cannot fail.
    pub fn reopen(places: TablePlaces) -> TableListener {
        let TablePlaces { port, room, invite, words, relays, .. } = places.clone();
        let (mut listener, online) = TableListener::at(places);
        let code = Some(invite.code);
        if let Some(port) = port {
            listener.entrances.push(Entrance::new(code.clone(), move |notices| async move {
                let mut reopening = pin!(Acceptor::reopen(port));
                let soon = tokio::time::timeout(TIME_TO_FREE_A_PORT, &mut reopening).await;
                if !matches!(soon, Ok(Ok(_))) {
                    let _ = notices.send(Notice::PortUnavailable(port));
                }
                match soon {
                    Ok(reopened) => reopened.ok(),
                    Err(_) => reopening.await.ok(),
                }
            }));
        }
        if let Some(room) = room {
            let open = |_| async move { Some(Acceptor::Room(room.reopen())) };
            listener.entrances.push(Entrance::new(code, open));
        }
        if let Some(Invite { code, way: Way::Room(room) }) = words {
            listener.entrances.push(Entrance::new(Some(code), |_| async move {
                let key = EndpointKey::of_room(&room);
                let door = open_when_online(&key, Reach::RelayOnly, relays.as_deref()).await;
                online.send_replace(Some(door.as_ref().map(drop).map_err(Clone::clone)));
                door.ok().map(Acceptor::Iroh)
            }));
        }
        listener
    }

    fn at(places: TablePlaces) -> (TableListener, watch::Sender<Online>) {
        let ((local, pipes), (sender, online)) = (mpsc::unbounded_channel(), watch::channel(None));
        let code = Some(places.invite.code.clone());
        let mut entrances = vec![Entrance::new(code, |_| ready(Some(Acceptor::Local(pipes))))];
        if places.words.is_some() {
            // Whoever has shown the words' code at the door is sent on to this endpoint.
            let (key, relays) = (places.key.game_endpoint(), places.relays.clone());
            entrances.push(Entrance::new(None, |_| async move {
                let game = open_when_online(&key, Reach::Direct, relays.as_deref()).await;
                game.ok().map(Acceptor::Iroh)
            }));
        }
        (
            TableListener {
                places,
                entrances,
                local,
                online,
                is_withdrawn: false,
                is_finished: false,
                attendant: None,
            },
            sender,
        )
    }

    /// Refuses the invites, as an earlier listener had come to. Call it before the first
    /// [`next`](TableListener::next).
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
    pub fn places(&self) -> Option<&TablePlaces> {
        Some(&self.places).filter(|places| places.port.is_some() || places.room.is_some())
    }

    /// The port's address, unless there is only a relay.
    pub fn bound(&self) -> Option<SocketAddr> {
        self.places.port
    }

    /// Like [`Listener::advertise`].
    pub fn advertise(&mut self, address: SocketAddr) {
        advertise(&mut self.places.invite, address);
    }

    /// What guests need in order to join.
    pub fn invite(&self) -> &Invite {
        &self.places.invite
    }

    /// Whether there is an invite of eight words, though it may not work yet.
    pub fn has_words(&self) -> bool {
        self.places.words.is_some()
    }

    /// Like [`Listener::words`]. After [`reopen`](TableListener::reopen) it waits for as long as
    /// the relays are lost.
    ///
    /// # Errors
    ///
    /// Why there are no words.
    pub fn words(&self) -> impl Future<Output = Result<Invite, InternetError>> + Send + use<> {
        let (mut online, words) = (self.online.clone(), self.places.words.clone());
        async move {
            let known = online.wait_for(Option::is_some).await.ok().and_then(|known| known.clone());
            known.unwrap_or(Err(InternetError::NotAsked))?;
            words.ok_or(InternetError::NotAsked)
        }
    }

    /// The end of a pipe in memory, for a guest in this process. It may run on another thread.
    pub fn local_end(&self) -> LocalEnd {
        let (end, pipe) = LocalEnd::calling(self.places.invite.code.clone());
        let _ = self.local.send(pipe);
        end
    }

    /// Waits for the next guest or notice. It is cancel-safe. From the first call on, callers are
    /// answered in the background, as `identity`.
    ///
    /// `timeout` bounds each caller's handshake, and then silence on the connection.
    pub async fn next(&mut self, identity: &Identity, timeout: Duration) -> Caller {
        let Self { places, entrances, is_withdrawn, is_finished, attendant, .. } = self;
        let start = || {
            let entrances = mem::take(entrances);
            Attendant::start(entrances, &places.key, *is_withdrawn, *is_finished, identity, timeout)
        };
        let caller = attendant.get_or_insert_with(start).next().await;
        *is_withdrawn |= matches!(caller, Caller::Notice(Notice::Withdrawn));
        caller
    }
}

impl fmt::Debug for TableListener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TableListener").field(&self.places).finish()
    }
}

//! Meeting again on a ticket: the host waits, and the guest dials until they are answered.

pub(crate) mod rendezvous;
pub(crate) mod ticket;

use std::future::pending;
use std::io::ErrorKind;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio::time::sleep;

use crate::accept::acceptor::{Acceptor, Arrival};
use crate::accept::callers;
use crate::dial::race::Race;
use crate::handshake::guess_limit::GuessLimit;
use crate::handshake::known_keys::{Opponent, find_guest, find_host};
use crate::handshake::{greet, within};
use crate::invite::route::Routes;
use crate::notice::VersionsTold;
use crate::reconnect::rendezvous::Rendezvous;
use crate::timing::Pauses;
use crate::transport::relay::Room;
use crate::transport::tcp;
use crate::{Connection, Identity, JoinError, MeetError, Notice, Ticket};

const LONGEST_STEP: Duration = Duration::from_secs(5);

impl Ticket {
    /// Connects to the same opponent again, trying until it succeeds or is dropped.
    ///
    /// The caller sets the deadline; dropping the future closes the host's port at once. `timeout`
    /// bounds each attempt, and then silence on the connection. A host waits while its port is
    /// busy, so drop the first [`Listener`](crate::Listener) beforehand.
    ///
    /// If the last flight is lost, the host gets a connection that is already dead, while the
    /// guest goes on dialling: meet again on this same ticket.
    ///
    /// # Errors
    ///
    /// Only for what trying again cannot mend: see [`MeetError`].
    pub async fn meet(
        &self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, MeetError> {
        self.meet_with_notices(identity, timeout, |_| ()).await
    }

    /// Like [`meet`](Ticket::meet), but tells of another version where that does not end the wait:
    /// from a caller, or at one address of several.
    ///
    /// # Errors
    ///
    /// As for [`meet`](Ticket::meet).
    pub async fn meet_with_notices(
        &self,
        identity: &Identity,
        timeout: Duration,
        on_notice: impl FnMut(Notice),
    ) -> Result<Connection, MeetError> {
        let opponent = match self.rendezvous.as_ref().ok_or(MeetError::Nowhere)? {
            Rendezvous::Wait { port, room } => {
                await_guest(*port, room.as_ref(), self, identity, timeout, on_notice).await?
            }
            Rendezvous::Dial(routes) => {
                call_host(routes, self, identity, timeout, on_notice).await?
            }
        };
        Ok(opponent.start(self, timeout))
    }
}

/// The opponent, and whether they accept our key.
type Found = (Opponent<TcpStream>, bool);

/// What the host's task for each caller needs.
struct Door {
    ticket: Ticket,
    identity: Identity,
    timeout: Duration,
    found: mpsc::Sender<Found>,
    /// It bounds the queue of `notices`.
    versions: VersionsTold,
    notices: mpsc::UnboundedSender<Notice>,
}

async fn await_guest(
    port: Option<SocketAddr>,
    room: Option<&Room>,
    ticket: &Ticket,
    identity: &Identity,
    timeout: Duration,
    mut on_notice: impl FnMut(Notice),
) -> Result<Opponent<TcpStream>, MeetError> {
    let (found, mut arrivals) = mpsc::channel(1);
    let (ticket, identity) = (ticket.clone(), identity.duplicate());
    let (versions, (notices, mut news)) = (VersionsTold::default(), mpsc::unbounded_channel());
    let door = Arc::new(Door { ticket, identity, timeout, found, versions, notices });
    let tell = async {
        loop {
            on_notice(news.recv().await.expect("the door holds a sender"));
        }
    };
    // Only this sends flight 6, so at most one caller is told that they are in.
    let choose = async {
        loop {
            let (mut guest, accepts_us) = arrivals.recv().await.expect("the door holds a sender");
            if !accepts_us {
                return Err(MeetError::KeyRefused);
            }
            if within(timeout, guest.confirm()).await.is_ok() {
                return Ok(guest);
            }
        }
    };
    let serve =
        |acceptor| callers::serve(acceptor, |it, greeted| answer(it, door.clone(), greeted));
    let at_port = async {
        let Some(port) = port else { return pending().await };
        Ok(serve(Acceptor::Port(listen_again(port).await?)).await)
    };
    let in_room = async {
        let Some(room) = room else { return pending().await };
        serve(Acceptor::Room(room.reopen())).await
    };
    tokio::select! {
        Err(failure) = at_port => Err(failure),
        never = in_room => match never {},
        never = tell => never,
        outcome = choose => outcome,
    }
}

async fn listen_again(address: SocketAddr) -> Result<TcpListener, MeetError> {
    let mut pauses = Pauses::default();
    loop {
        match tcp::bind(address) {
            Ok(bound) => return Ok(bound.socket),
            Err(error) => match error.kind() {
                // An address goes away with its network, and comes back with it.
                ErrorKind::AddrInUse | ErrorKind::AddrNotAvailable => {}
                _ => return Err(MeetError::Listen(address, error)),
            },
        }
        sleep(pauses.next()).await;
    }
}

/// The key is checked here, in the caller's own task, so that not even a caller who has the secret
/// can hold up another.
async fn answer(arrival: Arrival, door: Arc<Door>, greeted: Arc<AtomicBool>) {
    let found = within(door.timeout, async {
        let caller = greet(arrival.stream().await?, door.ticket.password()).await?;
        greeted.store(true, Relaxed);
        let caller = caller.admit(&GuessLimit::unlimited()).await?;
        let mut guest = find_guest(caller, &door.ticket, &door.identity, door.timeout).await?;
        let accepts_us = guest.accepts_us().await?;
        Ok((guest, accepts_us))
    });
    match found.await {
        Ok(found) => drop(door.found.send(found).await),
        Err(failure) => {
            if let Some((ours, theirs)) = door.versions.news(&failure) {
                let _ = door.notices.send(Notice::CallerVersion { ours, theirs });
            }
        }
    }
}

/// Each route is dialled again on its own, so a dead one delays no other. Handshakes take turns,
/// so the host is never offered two.
async fn call_host(
    routes: &Routes,
    ticket: &Ticket,
    identity: &Identity,
    timeout: Duration,
    mut on_notice: impl FnMut(Notice),
) -> Result<Opponent<TcpStream>, MeetError> {
    // Even if all three steps are slow, a deadline of `timeout` leaves room for another attempt.
    let step = LONGEST_STEP.min(timeout / 4);
    let (mut race, versions) = (Race::start(routes, step), VersionsTold::default());
    loop {
        let (runner, stream) = race.next().await.expect("the last route stays in the race");
        let attempt = async {
            let mut host = within(step, find_host(stream?, ticket, identity, timeout)).await?;
            let accepts_us = within(step, host.accepts_us()).await?;
            Ok((host, accepts_us))
        };
        match attempt.await {
            Ok((host, true)) => return Ok(host),
            Ok((_, false)) => return Err(MeetError::KeyRefused),
            // At one address of several, that may be somebody else.
            Err(JoinError::Version { ours, theirs }) if routes.0.len() == 1 => {
                return Err(MeetError::Version { ours, theirs });
            }
            Err(failure) => {
                if let Some((ours, theirs)) = versions.news(&failure) {
                    on_notice(Notice::HostVersion { ours, theirs });
                }
                race.retry(runner);
            }
        }
    }
}

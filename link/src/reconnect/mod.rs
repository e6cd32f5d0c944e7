//! Meeting again on a ticket: the host waits, and the guest dials until they are answered.

pub(crate) mod internet;
pub(crate) mod rendezvous;
pub(crate) mod ticket;

use std::future::pending;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use nodealer_mpc::Seat;
use tokio::sync::mpsc;
use tokio::time::sleep;

use crate::accept::acceptor::{Acceptor, Arrival};
use crate::accept::callers;
use crate::dial::race::Race;
use crate::handshake::guess_limit::GuessLimit;
use crate::handshake::host::greet;
use crate::handshake::known_keys::{verify_guest, verify_host};
use crate::handshake::session::Introduced;
use crate::handshake::within;
use crate::invite::route::Routes;
use crate::notice::VersionsTold;
use crate::reconnect::internet::{GameEndpoint, GameKeys};
use crate::reconnect::rendezvous::Rendezvous;
use crate::timing::Pauses;
use crate::transport::iroh::{Endpoint, EndpointId};
use crate::transport::stream::Stream;
use crate::{Connection, Identity, JoinError, MeetError, Notice, Ticket};

const LONGEST_STEP: Duration = Duration::from_secs(5);
/// A port that is busy for longer is not merely being closed by us.
pub(crate) const TIME_TO_FREE_A_PORT: Duration = Duration::from_secs(2);
const LONGEST_DIAL: Duration = Duration::from_secs(4);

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
        mut on_notice: impl FnMut(Notice),
    ) -> Result<Connection, MeetError> {
        let opponent = match self.rendezvous.as_ref().ok_or(MeetError::Nowhere)? {
            Rendezvous::Wait { port, room } => {
                let room = room.as_ref().map(|room| Acceptor::Room(room.reopen()));
                await_guest(*port, room, self, identity, timeout, on_notice).await?
            }
            Rendezvous::Dial(routes) => {
                call_host(routes, self, identity, timeout, on_notice).await?
            }
            Rendezvous::Internet(keys) => loop {
                let endpoint = keys.reopen().await?;
                let met = meet_at(&endpoint, keys, self, identity, timeout, &mut on_notice);
                let mut connection = met.await?;
                if !self.derived {
                    return Ok(connection);
                }
                if let Ok(renewed) = keys.renew(&mut connection).await {
                    connection.ticket.rendezvous = Some(Rendezvous::Internet(renewed));
                    return Ok(connection);
                }
            },
        };
        Ok(opponent.start_on_ticket(self, timeout))
    }
}

/// Goes on from a first connection at a door to one between the players' game endpoints. The first
/// connection's ticket binds the two.
pub(crate) async fn move_to_game(
    mut first: Connection,
    game: &GameEndpoint,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    within(timeout, async {
        let keys = game.introduce(&mut first).await?;
        first.ticket.rendezvous = Some(Rendezvous::Internet(keys.clone()));
        // The first connection stays open meanwhile, as our id may not have arrived yet.
        let met = meet_at(&game.endpoint, &keys, &first.ticket, identity, timeout, |_| ());
        met.await.map_err(|_| JoinError::Damaged)
    })
    .await
}

/// Goes on from a ring table's door to the game endpoint that it named.
pub(crate) async fn move_to_table(
    first: Connection,
    game: &GameEndpoint,
    host: EndpointId,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    let (mut ticket, keys) = (first.ticket, game.towards(host));
    ticket.rendezvous = Some(Rendezvous::Internet(keys.clone()));
    let met = meet_at(&game.endpoint, &keys, &ticket, identity, timeout, |_| ());
    within(timeout, async { met.await.map_err(|_| JoinError::Damaged) }).await
}

async fn meet_at(
    endpoint: &Endpoint,
    keys: &GameKeys,
    ticket: &Ticket,
    identity: &Identity,
    timeout: Duration,
    on_notice: impl FnMut(Notice),
) -> Result<Connection, MeetError> {
    endpoint.admit_only(keys.theirs);
    if ticket.seat() == Seat::Host {
        let acceptor = Some(Acceptor::Iroh(endpoint.clone()));
        let guest = await_guest(None, acceptor, ticket, identity, timeout, on_notice).await?;
        return Ok(guest.start_on_ticket(ticket, timeout));
    }
    let mut pauses = Pauses::default();
    loop {
        // QUIC tries ever more seldom, so a host who comes late is found sooner by a new dial.
        let stream = within(LONGEST_DIAL, endpoint.dial(keys.theirs)).await;
        match greet_host(stream, ticket, identity, timeout).await {
            Ok((host, true)) => return Ok(host.start_on_ticket(ticket, timeout)),
            Ok((_, false)) => return Err(MeetError::KeyRefused),
            Err(JoinError::Version { ours, theirs }) => {
                return Err(MeetError::Version { ours, theirs });
            }
            Err(_) => sleep(pauses.next()).await,
        }
    }
}

/// The opponent, and whether they accept our key.
type Found = (Introduced, bool);

/// What the host's task for each caller needs.
struct Shared {
    ticket: Ticket,
    identity: Identity,
    timeout: Duration,
    found: mpsc::Sender<Found>,
    /// It bounds the queue of `notices`.
    versions: VersionsTold,
    notices: mpsc::UnboundedSender<Notice>,
}

/// Waits at `port`, once it is free, and at `acceptor`.
async fn await_guest(
    port: Option<SocketAddr>,
    acceptor: Option<Acceptor>,
    ticket: &Ticket,
    identity: &Identity,
    timeout: Duration,
    mut on_notice: impl FnMut(Notice),
) -> Result<Introduced, MeetError> {
    let (found, mut arrivals) = mpsc::channel(1);
    let (ticket, identity) = (ticket.clone(), identity.duplicate());
    let (versions, (notices, mut news)) = (VersionsTold::default(), mpsc::unbounded_channel());
    let shared = Arc::new(Shared { ticket, identity, timeout, found, versions, notices });
    let tell = async {
        loop {
            on_notice(news.recv().await.expect("the callers' tasks hold a sender"));
        }
    };
    // Only this sends flight 6, so at most one caller is told that they are in.
    let choose = async {
        loop {
            let (mut guest, accepts_us) =
                arrivals.recv().await.expect("the callers' tasks hold a sender");
            if !accepts_us {
                return Err(MeetError::KeyRefused);
            }
            if within(timeout, guest.accept_key()).await.is_ok() {
                return Ok(guest);
            }
        }
    };
    let serve =
        |acceptor| callers::serve(acceptor, |it, greeted| answer(it, shared.clone(), greeted));
    let at_port = async {
        let Some(port) = port else { return pending().await };
        let mut reopening = pin!(Acceptor::reopen(port));
        let reopened = match tokio::time::timeout(TIME_TO_FREE_A_PORT, &mut reopening).await {
            Ok(reopened) => reopened,
            Err(_) => {
                let _ = shared.notices.send(Notice::PortUnavailable(port));
                reopening.await
            }
        };
        Ok(serve(reopened.map_err(|error| MeetError::Listen(port, error))?).await)
    };
    let elsewhere = async {
        let Some(acceptor) = acceptor else { return pending().await };
        serve(acceptor).await
    };
    tokio::select! {
        Err(failure) = at_port => Err(failure),
        never = elsewhere => match never {},
        never = tell => never,
        outcome = choose => outcome,
    }
}

/// The key is checked here, in the caller's own task, so that not even a caller who has the secret
/// can hold up another.
async fn answer(arrival: Arrival, shared: Arc<Shared>, greeted: Arc<AtomicBool>) {
    let found = within(shared.timeout, async {
        let caller = greet(arrival.stream().await?, shared.ticket.password()).await?;
        greeted.store(true, Relaxed);
        let caller = caller.admit(&GuessLimit::unlimited()).await?;
        let mut guest =
            verify_guest(caller, &shared.ticket, &shared.identity, shared.timeout).await?;
        let accepts_us = guest.accepts_us().await?;
        Ok((guest, accepts_us))
    });
    match found.await {
        Ok(found) => drop(shared.found.send(found).await),
        Err(failure) => {
            if let Some((ours, theirs)) = shared.versions.news(&failure) {
                let _ = shared.notices.send(Notice::CallerVersion { ours, theirs });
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
) -> Result<Introduced, MeetError> {
    let (mut race, versions) = (Race::start(routes, step(timeout)), VersionsTold::default());
    loop {
        let (runner, stream) = race.next().await.expect("the last route stays in the race");
        match greet_host(stream, ticket, identity, timeout).await {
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

async fn greet_host(
    stream: Result<Stream, JoinError>,
    ticket: &Ticket,
    identity: &Identity,
    timeout: Duration,
) -> Result<Found, JoinError> {
    let mut host = within(step(timeout), verify_host(stream?, ticket, identity, timeout)).await?;
    let accepts_us = within(step(timeout), host.accepts_us()).await?;
    Ok((host, accepts_us))
}

/// Even if dialling and both halves of the handshake are slow, `timeout` has room for another try.
fn step(timeout: Duration) -> Duration {
    LONGEST_STEP.min(timeout / 4)
}

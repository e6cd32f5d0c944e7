//! Telling those who come with an invite, once a match has begun, why there is no seat.

use std::fmt;
use std::net::SocketAddr;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::acceptor::Acceptor;
use super::callers::serve;
use crate::Ticket;
use crate::handshake::host::turn_away;
use crate::handshake::within;
use crate::reconnect::internet::open_when_online;
use crate::task::Task;
use crate::transport::iroh::{EndpointKey, Reach};
use crate::transport::relay::Room;

/// How long a latecomer has to greet us.
const PATIENCE: Duration = Duration::from_secs(10);

/// Why a table has no seat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// A match is being played.
    Full,
    /// The match is over.
    Finished,
}

/// Answers latecomers until it is dropped.
#[must_use]
pub struct Latecomers {
    _tasks: Vec<Task>,
}

/// Everywhere that a host's invites lead.
#[derive(Clone, Default)]
pub(crate) struct Invited {
    pub(crate) port: Option<SocketAddr>,
    pub(crate) room: Option<Room>,
    pub(crate) door: Option<EndpointKey>,
}

impl Ticket {
    /// As the host, listens again wherever our invites lead, only to refuse. No code is asked for,
    /// so no guess can be made. A guest's ticket does nothing.
    ///
    /// Drop the result before [meeting](Ticket::meet), which needs the same port.
    ///
    /// # Panics
    ///
    /// Outside a tokio runtime.
    pub fn turn_away_latecomers(&self, refusal: Refusal) -> Latecomers {
        let Invited { port, room, door } = self.invited();
        let at_port =
            port.map(|port| refuse(refusal, async move { Acceptor::reopen(port).await.ok() }));
        let in_room =
            room.map(|room| refuse(refusal, async move { Some(Acceptor::Room(room.reopen())) }));
        let at_door = door.map(|key| {
            refuse(refusal, async move {
                open_when_online(&key, Reach::RelayOnly, None).await.ok().map(Acceptor::Iroh)
            })
        });
        Latecomers { _tasks: [at_port, in_room, at_door].into_iter().flatten().collect() }
    }
}

fn refuse(
    refusal: Refusal,
    acceptor: impl Future<Output = Option<Acceptor>> + Send + 'static,
) -> Task {
    Task::spawn(async move {
        let Some(acceptor) = acceptor.await else { return };
        serve(acceptor, |arrival, greeted| async move {
            let _ = within(PATIENCE, async {
                let stream = arrival.stream().await?;
                greeted.store(true, Relaxed);
                turn_away(stream, refusal).await
            })
            .await;
        })
        .await;
    })
}

impl fmt::Debug for Latecomers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Latecomers(..)")
    }
}

//! Telling those who come with an invite, once a match has begun, why there is no seat.

use std::fmt;
use std::net::SocketAddr;
use std::time::Duration;

use super::acceptor::Acceptor;
use super::callers::spawn_serving;
use crate::Ticket;
use crate::handshake::host::turn_away;
use crate::handshake::within;
use crate::reconnect::internet::open_when_online;
use crate::task::Task;
use crate::transport::iroh::{EndpointKey, Reach};
use crate::transport::relay::Room;

/// How long a latecomer has to greet us.
const TIME_TO_GREET: Duration = Duration::from_secs(10);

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

/// Where a host's invites lead.
#[derive(Clone, Default)]
pub(crate) struct InviteTargets {
    pub(crate) port: Option<SocketAddr>,
    pub(crate) room: Option<Room>,
    pub(crate) endpoint: Option<EndpointKey>,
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
        let InviteTargets { port, room, endpoint } = self.invite_targets();
        let at_port =
            port.map(|port| refuse(refusal, async move { Acceptor::reopen(port).await.ok() }));
        let in_room =
            room.map(|room| refuse(refusal, async move { Some(Acceptor::Room(room.reopen())) }));
        let at_words = endpoint.map(|key| {
            refuse(refusal, async move {
                open_when_online(&key, Reach::RelayOnly, None).await.ok().map(Acceptor::Iroh)
            })
        });
        Latecomers { _tasks: [at_port, in_room, at_words].into_iter().flatten().collect() }
    }
}

fn refuse(
    refusal: Refusal,
    opening: impl Future<Output = Option<Acceptor>> + Send + 'static,
) -> Task {
    spawn_serving(opening, move |arrival, greeted| async move {
        let _ = within(TIME_TO_GREET, async {
            let stream = arrival.stream().await?;
            greeted.set();
            turn_away(stream, refusal).await
        })
        .await;
    })
}

impl fmt::Debug for Latecomers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Latecomers(..)")
    }
}

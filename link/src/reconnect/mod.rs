//! Reconnecting on a ticket: the host waits, and the guest dials until they are answered.

mod guest;
mod host;
pub(crate) mod internet;
pub(crate) mod rendezvous;
pub(crate) mod ticket;

use std::time::Duration;

use nodealer_mpc::Seat;

use crate::accept::acceptor::Acceptor;
use crate::transport::iroh::{Endpoint, EndpointId};
use crate::{Connection, Identity, MeetError, Notice, Ticket};
use rendezvous::Rendezvous;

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

    /// Like [`meet`](Ticket::meet), but also tells of a busy port, and of another version that does
    /// not end the wait: a caller's, or that of the host at one address of several.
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
        let reconnection = Reconnection { ticket: self, identity, timeout };
        let opponent = match self.rendezvous.as_ref().ok_or(MeetError::Nowhere)? {
            Rendezvous::Wait { port, room } => {
                let room = room.as_ref().map(|room| Acceptor::Room(room.reopen()));
                reconnection.await_guest(*port, room, on_notice).await?
            }
            Rendezvous::Dial(routes) => reconnection.dial_routes(routes, on_notice).await?,
            Rendezvous::Internet(keys) => loop {
                let endpoint = keys.reopen().await?;
                let mut connection =
                    reconnection.via_endpoint(&endpoint, keys.theirs, &mut on_notice).await?;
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

/// What each handshake of one reconnection needs.
#[derive(Clone, Copy)]
struct Reconnection<'a> {
    ticket: &'a Ticket,
    identity: &'a Identity,
    timeout: Duration,
}

impl Reconnection<'_> {
    /// Connects our game endpoint to the opponent's, whose id is `theirs`.
    async fn via_endpoint(
        self,
        endpoint: &Endpoint,
        theirs: EndpointId,
        on_notice: impl FnMut(Notice),
    ) -> Result<Connection, MeetError> {
        endpoint.admit_only(theirs);
        let opponent = match self.ticket.seat() {
            Seat::Host => {
                self.await_guest(None, Some(Acceptor::Iroh(endpoint.clone())), on_notice).await?
            }
            Seat::Guest => self.dial_endpoint(endpoint, theirs).await?,
        };
        Ok(opponent.start_on_ticket(self.ticket, self.timeout))
    }
}

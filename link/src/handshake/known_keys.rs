//! The end of a handshake on a ticket, in which each player accepts only the key that they know.
//!
//! Each sends an encrypted byte that says whether they do: the guest with flight 5, and the host
//! as flight 6. A refusal counts only from the holder of the known key, so that someone who has
//! merely stolen the secret cannot make a player give up.

use std::time::Duration;

use super::guest::guess;
use super::host::Admitted;
use super::session::Introduced;
use super::wire::{read, write, write_and_close};
use crate::mux::frame::TAG;
use crate::transport::stream::Stream;
use crate::{Connection, Identity, JoinError, Ticket};

/// Flights 1 to 5, for the guest. A host with another key is told so.
pub(crate) async fn verify_host(
    stream: Stream,
    ticket: &Ticket,
    identity: &Identity,
    timeout: Duration,
) -> Result<Introduced, JoinError> {
    let session = guess(stream, ticket.password()).await?.await_admission().await?;
    let mut host = session.read_introduction().await?;
    let is_known = host.peer_key == ticket.peer_key();
    let mut flight = host.session.introduction(identity, timeout);
    flight.extend(host.seal_answer(is_known));
    if !is_known {
        write_and_close(&mut host.session.stream, &flight).await?;
        return Err(JoinError::BadSignature);
    }
    if let Some(token) = &ticket.token {
        flight.extend(host.session.seal(token));
    }
    write(&mut host.session.stream, &flight).await?;
    Ok(host)
}

/// Flight 4 and the guest's introduction, for the host. A guest with another key is told so.
pub(crate) async fn verify_guest(
    caller: Admitted,
    ticket: &Ticket,
    identity: &Identity,
    timeout: Duration,
) -> Result<Introduced, JoinError> {
    let mut guest = caller.swap_introductions(identity, timeout).await?;
    if guest.peer_key != ticket.peer_key() {
        // Closing on their unread answer would send a reset, which can overtake the refusal.
        let _: [u8; 1 + TAG] = read(&mut guest.session.stream).await?;
        guest.refuse_key().await?;
        return Err(JoinError::BadSignature);
    }
    Ok(guest)
}

impl Introduced {
    /// Reads whether the peer accepts our key.
    pub(crate) async fn accepts_us(&mut self) -> Result<bool, JoinError> {
        match self.session.read_sealed(1).await?[..] {
            [0] => Ok(false),
            [1] => Ok(true),
            _ => Err(JoinError::Damaged),
        }
    }

    /// Flight 6, for a host that accepts the guest's key.
    pub(crate) async fn accept_key(&mut self) -> Result<(), JoinError> {
        let answer = self.seal_answer(true);
        write(&mut self.session.stream, &answer).await
    }

    /// Flight 6, for a host that refuses the guest's key.
    pub(super) async fn refuse_key(&mut self) -> Result<(), JoinError> {
        let answer = self.seal_answer(false);
        write_and_close(&mut self.session.stream, &answer).await
    }

    fn seal_answer(&mut self, accepts: bool) -> Vec<u8> {
        self.session.seal(&[accepts.into()])
    }

    /// Starts the lanes of a connection that `ticket` made.
    pub(crate) fn start_on_ticket(self, ticket: &Ticket, timeout: Duration) -> Connection {
        let mut connection = match ticket.is_for_table() {
            true => self.start_at_table(timeout),
            false => self.start(timeout),
        };
        connection.ticket = ticket.successor(connection.ticket);
        connection
    }
}

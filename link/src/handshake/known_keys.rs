//! The end of a handshake on a ticket, in which each player accepts only the key that they know.
//!
//! Each sends an encrypted byte that says whether they do: the guest with flight 5, and the host
//! as flight 6. A refusal counts only from the holder of the known key, so that someone who has
//! merely stolen the secret cannot make a player give up.

use std::time::Duration;

use nodealer_mpc::Seat;

use super::{Admitted, Peer, Session, Stream, await_admission, knock, read, refuse, write};
use crate::mux::frame::TAG;
use crate::mux::meter::Metered;
use crate::{Connection, Identity, JoinError, Ticket};

const ANSWER: usize = 1 + TAG;

/// A peer who has proved that they hold the ticket's key.
pub(crate) struct Opponent<S> {
    pub(super) stream: Metered<S>,
    pub(super) session: Session,
    pub(super) peer: Peer,
}

/// Flights 1 to 5, for the guest.
pub(crate) async fn find_host<S: Stream>(
    stream: S,
    ticket: &Ticket,
    identity: &Identity,
    timeout: Duration,
) -> Result<Opponent<S>, JoinError> {
    let mut stream = Metered::new(stream);
    let noise = knock(&mut stream, ticket.password()).await?;
    let mut session = Session::new(await_admission(&mut stream, noise).await?, Seat::Guest);
    let peer = session.meet(&read(&mut stream).await?)?;
    let is_known = peer.key == ticket.peer_key();
    let mut flight =
        [&session.introduce(identity, timeout)[..], &session.answer(is_known)].concat();
    if !is_known {
        refuse(&mut stream, &flight).await?;
        return Err(JoinError::BadSignature);
    }
    if let Some(pass) = &ticket.pass {
        flight.extend(session.seal_pass(pass));
    }
    write(&mut stream, &flight).await?;
    Ok(Opponent { stream, session, peer })
}

/// Flight 4 and the guest's introduction, for the host. A guest with another key is told so.
pub(crate) async fn find_guest<S: Stream>(
    caller: Admitted<S>,
    ticket: &Ticket,
    identity: &Identity,
    timeout: Duration,
) -> Result<Opponent<S>, JoinError> {
    let (mut stream, mut session, peer) = caller.swap_introductions(identity, timeout).await?;
    if peer.key != ticket.peer_key() {
        // Closing on unread bytes would send a reset, which can overtake the refusal.
        let _: [u8; ANSWER] = read(&mut stream).await?;
        refuse(&mut stream, &session.answer(false)).await?;
        return Err(JoinError::BadSignature);
    }
    Ok(Opponent { stream, session, peer })
}

impl<S: Stream> Opponent<S> {
    /// Whether they accept our key.
    pub(crate) async fn accepts_us(&mut self) -> Result<bool, JoinError> {
        let sealed: [u8; ANSWER] = read(&mut self.stream).await?;
        match self.session.opener.open(&sealed, &mut [0; ANSWER]) {
            Ok([0]) => Ok(false),
            Ok([1]) => Ok(true),
            _ => Err(JoinError::Damaged),
        }
    }

    /// Flight 6, for the host.
    pub(crate) async fn confirm(&mut self) -> Result<(), JoinError> {
        write(&mut self.stream, &self.session.answer(true)).await
    }

    pub(crate) fn start(self, ticket: &Ticket, timeout: Duration) -> Connection {
        let mut connection = match ticket.is_for_table() {
            true => self.start_at_table(timeout),
            false => self.session.start(self.stream, self.peer, timeout),
        };
        connection.ticket = ticket.successor(connection.ticket);
        connection
    }
}

impl Session {
    pub(super) fn answer(&mut self, is_known: bool) -> [u8; ANSWER] {
        let mut sealed = [0; ANSWER];
        self.sealer.seal(&[is_known.into()], &mut sealed);
        sealed
    }
}

//! What a ring table adds to the handshake.
//!
//! A guest with the invite's code gets a *grant* as flight 6: the table's secret for coming back, a
//! *pass*, and the id of the host's game endpoint. All guests share that secret, so it is the pass
//! that ties a ticket to one of them: it is a keyed hash of their long-term key. A guest who comes
//! back adds it to flight 5. The host thus keeps nothing for each guest, and a crash loses none.

use std::time::Duration;

use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use super::guess_limit::GuessLimit;
use super::known_keys::Opponent;
use super::password::{Kind, Password};
use super::{Admitted, Greeted, Guessed, Session, greet_back, greeting, read, read_greeting};
use super::{FINISHED, preface, refuse, write};
use crate::mux::frame::TAG;
use crate::mux::meter::Metered;
use crate::reconnect::ticket::derive;
use crate::transport::iroh::{EndpointId, EndpointKey, id_of};
use crate::transport::stream::Stream;
use crate::{Connection, Identity, JoinError, PublicKey};

const PASS: usize = 16;
const GRANT: usize = 32 + PASS + 32;
/// What a peer may queue on each lane. A new connection starts with up to 8 MiB of logs.
const BACKLOG_LIMIT: usize = 9 << 20;

/// Shows a table's host that it has admitted this key before.
pub(crate) type Pass = [u8; PASS];

/// What a table's host derives its secrets from. No guest learns it.
#[derive(Clone)]
pub(crate) struct TableKey(pub(crate) Zeroizing<[u8; 32]>);

impl TableKey {
    /// The password on which guests come back.
    pub(crate) fn ticket_secret(&self) -> Zeroizing<[u8; 32]> {
        derive("nodealer 2 table ticket", &self.0, &[])
    }

    pub(crate) fn game_endpoint(&self) -> EndpointKey {
        EndpointKey(derive("nodealer 2 table endpoint", &self.0, &[]))
    }

    fn pass(&self, guest: PublicKey) -> Pass {
        let hash = derive("nodealer 2 table pass", &self.0, &guest.to_bytes());
        *hash.first_chunk().expect("a pass is shorter than a hash")
    }
}

/// Flights 1 and 2, for a table's host. `code` is that of the invite which leads here, if any does.
/// A table that `is_finished` takes only tickets.
pub(crate) async fn greet_at_table<S: Stream>(
    stream: S,
    code: Option<Password<'_>>,
    table: &TableKey,
    is_finished: bool,
) -> Result<Greeted<S>, JoinError> {
    let mut stream = Metered::new(stream);
    let ([kind], theirs) = read_greeting(&mut stream).await?;
    let secret = table.ticket_secret();
    let password = match code {
        _ if kind == Kind::TableTicket as u8 => {
            Password { kind: Kind::TableTicket, secret: &*secret }
        }
        _ if is_finished => {
            refuse(&mut stream, &[&preface()[..], &[FINISHED]].concat()).await?;
            return Err(JoinError::Finished);
        }
        Some(code) if kind == Kind::Invite as u8 => Password { kind: Kind::TableInvite, ..code },
        _ => {
            refuse(&mut stream, &greeting(Kind::TableTicket, &[])).await?;
            return Err(JoinError::Damaged);
        }
    };
    greet_back(stream, password, &theirs).await
}

impl<S: Stream> Greeted<S> {
    /// The rest of the handshake, for a table's host. Only an invite's code is put to `limit`.
    pub(crate) async fn admit_to_table(
        self,
        limit: &GuessLimit,
        table: &TableKey,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Opponent<S>, JoinError> {
        if self.noise.kind == Kind::TableTicket {
            let mut guest =
                self.admit(&GuessLimit::unlimited()).await?.meet(identity, timeout).await?;
            guest.check_pass(table).await?;
            return Ok(guest);
        }
        let mut guest = self.admit(limit).await?.meet(identity, timeout).await?;
        guest.grant(table).await?;
        Ok(guest)
    }
}

impl<S: Stream> Admitted<S> {
    async fn meet(self, identity: &Identity, timeout: Duration) -> Result<Opponent<S>, JoinError> {
        let (stream, session, peer) = self.swap_introductions(identity, timeout).await?;
        Ok(Opponent { stream, session, peer })
    }
}

impl<S: Stream> Opponent<S> {
    async fn grant(&mut self, table: &TableKey) -> Result<(), JoinError> {
        let (pass, endpoint) = (table.pass(self.peer.key), id_of(&table.game_endpoint()));
        let plain = Zeroizing::new([&table.ticket_secret()[..], &pass, &endpoint].concat());
        let mut sealed = [0; GRANT + TAG];
        self.session.sealer.seal(&plain, &mut sealed);
        write(&mut self.stream, &sealed).await
    }

    async fn check_pass(&mut self, table: &TableKey) -> Result<(), JoinError> {
        if !self.accepts_us().await? {
            return Err(JoinError::BadSignature);
        }
        let (sealed, buffer) =
            (read::<{ PASS + TAG }>(&mut self.stream).await?, &mut [0; PASS + TAG]);
        let pass = self.session.opener.open(&sealed, buffer).map_err(|_| JoinError::Damaged)?;
        // Stops a guest from bringing in a key that never showed the code.
        if !bool::from(pass.ct_eq(&table.pass(self.peer.key))) {
            refuse(&mut self.stream, &self.session.answer(false)).await?;
            return Err(JoinError::BadSignature);
        }
        self.confirm().await
    }

    /// Hangs up once all that we sent has arrived.
    pub(crate) async fn send_on(mut self) -> Result<(), JoinError> {
        refuse(&mut self.stream, &[]).await
    }

    pub(crate) fn start_at_table(self, timeout: Duration) -> Connection {
        let mut connection = self.session.start(self.stream, self.peer, timeout);
        connection.play.set_backlog_limit(BACKLOG_LIMIT);
        connection.deal.set_backlog_limit(BACKLOG_LIMIT);
        connection
    }
}

impl<S: Stream> Guessed<S> {
    /// Whether the host claims to be a table. The handshake fails if that was changed on the way.
    pub(crate) fn is_table(&self) -> bool {
        self.noise.kind == Kind::TableInvite
    }

    /// Flights 4 to 6, for a table's guest. It also gives the host's game endpoint.
    pub(crate) async fn enter_table(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<(Connection, EndpointId), JoinError> {
        let (mut stream, mut session, peer) = self.swap_introductions(identity, timeout).await?;
        let sealed: [u8; GRANT + TAG] = read(&mut stream).await?;
        let mut buffer = Zeroizing::new([0; GRANT + TAG]);
        let plain = session.opener.open(&sealed, &mut *buffer).map_err(|_| JoinError::Damaged)?;
        let (secret, rest) = plain.split_first_chunk().ok_or(JoinError::Damaged)?;
        let (pass, endpoint) = rest.split_first_chunk().ok_or(JoinError::Damaged)?;
        let mut connection = Opponent { stream, session, peer }.start_at_table(timeout);
        connection.ticket.grant(secret, *pass);
        Ok((connection, endpoint.try_into().map_err(|_| JoinError::Damaged)?))
    }
}

impl Session {
    pub(super) fn seal_pass(&mut self, pass: &Pass) -> [u8; PASS + TAG] {
        let mut sealed = [0; PASS + TAG];
        self.sealer.seal(pass, &mut sealed);
        sealed
    }
}

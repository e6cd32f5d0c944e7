//! What a ring table adds to the handshake.
//!
//! A guest with the invite's code gets a *grant* as flight 6: the table's secret for coming back, a
//! *token*, and the id of the host's game endpoint. All guests share that secret, so the token is
//! what ties a ticket to one of them: it is a keyed hash of their long-term key. A guest who comes
//! back adds it to flight 5. The host thus stores nothing for each guest, and a crash loses nobody.

use std::time::Duration;

use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use super::guess_limit::GuessLimit;
use super::guest::Guessed;
use super::host::{Greeted, greet_back, read_greeting};
use super::password::{Password, PasswordKind};
use super::session::Introduced;
use super::wire::{greeting, no_seat, write, write_and_close};
use crate::reconnect::ticket::derive;
use crate::transport::iroh::{EndpointId, EndpointKey, id_of};
use crate::transport::stream::Stream;
use crate::{Connection, Identity, JoinError, PublicKey, Refusal};

const TOKEN: usize = 16;
const GRANT: usize = 32 + TOKEN + 32;
/// What a peer may queue on each lane. A new connection starts with up to 8 MiB of logs.
const BACKLOG_LIMIT: usize = 9 << 20;

/// Shows a table's host that it has admitted this key before.
pub(crate) type GuestToken = [u8; TOKEN];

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

    fn token(&self, guest: PublicKey) -> GuestToken {
        // Saved tickets depend on this label.
        let hash = derive("nodealer 2 table pass", &self.0, &guest.to_bytes());
        *hash.first_chunk().expect("a token is shorter than a hash")
    }
}

/// Flights 1 and 2, for a table's host. `code` is that of the invite which leads here, if any does.
/// A table that `is_finished` takes only tickets.
pub(crate) async fn greet_at_table(
    mut stream: Stream,
    code: Option<Password<'_>>,
    table: &TableKey,
    is_finished: bool,
) -> Result<Greeted, JoinError> {
    let ([kind], theirs) = read_greeting(&mut stream).await?;
    let secret = table.ticket_secret();
    let password = match code {
        _ if kind == PasswordKind::TableTicket as u8 => {
            Password { kind: PasswordKind::TableTicket, secret: &*secret }
        }
        _ if is_finished => {
            write_and_close(&mut stream, &no_seat(Refusal::Finished)).await?;
            return Err(JoinError::Finished);
        }
        Some(code) if kind == PasswordKind::Invite as u8 => {
            Password { kind: PasswordKind::TableInvite, ..code }
        }
        _ => {
            write_and_close(&mut stream, &greeting(PasswordKind::TableTicket, &[])).await?;
            return Err(JoinError::Damaged);
        }
    };
    greet_back(stream, password, &theirs).await
}

impl Greeted {
    /// The rest of the handshake, for a table's host. `limit` applies only to an invite's code.
    pub(crate) async fn admit_to_table(
        self,
        limit: &GuessLimit,
        table: &TableKey,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Introduced, JoinError> {
        let has_ticket = self.noise.kind == PasswordKind::TableTicket;
        let limit = if has_ticket { &GuessLimit::unlimited() } else { limit };
        let mut guest = self.admit(limit).await?.swap_introductions(identity, timeout).await?;
        if has_ticket {
            guest.check_token(table).await?;
        } else {
            guest.send_grant(table).await?;
        }
        Ok(guest)
    }
}

impl Introduced {
    async fn send_grant(&mut self, table: &TableKey) -> Result<(), JoinError> {
        let (token, endpoint) = (table.token(self.peer_key), id_of(&table.game_endpoint()));
        let plain = Zeroizing::new([&table.ticket_secret()[..], &token, &endpoint].concat());
        let sealed = self.session.seal(&plain);
        write(&mut self.session.stream, &sealed).await
    }

    async fn check_token(&mut self, table: &TableKey) -> Result<(), JoinError> {
        if !self.accepts_us().await? {
            return Err(JoinError::BadSignature);
        }
        let token = self.session.read_sealed(TOKEN).await?;
        // Stops a guest from bringing in a key that never showed the code.
        if !bool::from(token.ct_eq(&table.token(self.peer_key))) {
            self.refuse_key().await?;
            return Err(JoinError::BadSignature);
        }
        self.accept_key().await
    }

    /// Hangs up once all that we sent has arrived.
    pub(crate) async fn close(mut self) -> Result<(), JoinError> {
        write_and_close(&mut self.session.stream, &[]).await
    }

    /// Starts the lanes, with the backlog that a ring table needs.
    pub(crate) fn start_at_table(self, timeout: Duration) -> Connection {
        let mut connection = self.start(timeout);
        connection.play.set_backlog_limit(BACKLOG_LIMIT);
        connection.deal.set_backlog_limit(BACKLOG_LIMIT);
        connection
    }
}

impl Guessed {
    /// Whether the host claims to be a table. The handshake fails if that was changed on the way.
    pub(crate) fn is_table(&self) -> bool {
        self.noise.kind == PasswordKind::TableInvite
    }

    /// Flights 4 to 6, for a table's guest. It also gives the host's game endpoint.
    pub(crate) async fn finish_at_table(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<(Connection, EndpointId), JoinError> {
        let mut host = self.swap_introductions(identity, timeout).await?;
        let grant = host.session.read_sealed(GRANT).await?;
        let (secret, rest) = grant.split_first_chunk().ok_or(JoinError::Damaged)?;
        let (token, endpoint) = rest.split_first_chunk().ok_or(JoinError::Damaged)?;
        let mut connection = host.start_at_table(timeout);
        connection.ticket.apply_grant(secret, *token);
        Ok((connection, endpoint.try_into().map_err(|_| JoinError::Damaged)?))
    }
}

//! Joining: find the host that an invite names, and show its code there.

pub(crate) mod race;
mod words;

use std::time::Duration;

use crate::dial::race::Race;
use crate::handshake::guest::guess;
use crate::handshake::password::{Password, PasswordKind};
use crate::handshake::within;
use crate::invite::Destination;
use crate::invite::route::Routes;
use crate::reconnect::rendezvous::Rendezvous;
use crate::{Connection, Identity, Invite, JoinError};

/// How long an address that takes the connection but says nothing may hold up the others.
const LONGEST_TURN: Duration = Duration::from_secs(3);

/// Connects to the host of an invite.
///
/// With eight words it goes through the relays of `NODEALER_RELAYS`, or else iroh's public ones.
/// Otherwise it dials all the addresses, and greets those that answer one at a time. The first host
/// to greet back gets the only try at the code, whatever comes of it. `timeout` bounds the
/// dialling, then each half of the handshake, and then silence on the connection.
///
/// # Errors
///
/// If the host cannot be reached, refuses the code, or does not prove that it knows the code.
pub async fn join(
    invite: &Invite,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    join_destination(&invite.destination, invite.code.password(), identity, timeout).await
}

/// Like [`join`], but only to a ring table.
///
/// # Errors
///
/// As for [`join`], or [`JoinError::NotTable`], which uses neither a try nor the invite.
pub async fn join_table(
    invite: &Invite,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    let password = Password { kind: PasswordKind::TableInvite, ..invite.code.password() };
    join_destination(&invite.destination, password, identity, timeout).await
}

async fn join_destination(
    destination: &Destination,
    code: Password<'_>,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    match destination {
        Destination::Routes(routes) => join_by_routes(routes, code, identity, timeout).await,
        Destination::Room(room) => Box::pin(words::join(room, code, identity, timeout)).await,
    }
}

async fn join_by_routes(
    routes: &Routes,
    code: Password<'_>,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    let (mut race, mut failures) = (Race::start(routes, timeout), Vec::new());
    while let Some((candidate, stream)) = race.next().await {
        let turn = if race.is_over() { timeout } else { LONGEST_TURN.min(timeout) };
        match within(turn, async { guess(stream?, code).await }).await {
            // After a guess we try no other address. Otherwise each false host that an invite led
            // to would get a guess of its own at the code.
            Ok(guessed) => {
                drop(race);
                let mut connection = within(timeout, guessed.finish(identity, timeout)).await?;
                connection.ticket.rendezvous = Some(Rendezvous::Dial(routes.clone()));
                return Ok(connection);
            }
            Err(failure) if routes.0.len() == 1 => return Err(failure),
            Err(failure) => failures.push((candidate.route.address.to_string(), failure)),
        }
    }
    // A refusal came from a running host, so it is more useful than a list of dead addresses.
    let is_refusal = |(_, failure): &(_, _)| {
        matches!(failure, JoinError::Full | JoinError::Finished | JoinError::NotTable)
    };
    match failures.iter().position(is_refusal) {
        Some(index) => Err(failures.swap_remove(index).1),
        None => Err(JoinError::NoRoute(failures)),
    }
}

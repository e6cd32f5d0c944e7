//! The guest's way in: dial the addresses in an invite, and show its code at one of them.

pub(crate) mod race;

use std::time::Duration;

use crate::dial::race::Race;
use crate::handshake::{guess, within};
use crate::invite::Way;
use crate::reconnect::rendezvous::Rendezvous;
use crate::{Connection, Identity, Invite, JoinError};

/// How long an address that takes the connection but says nothing may hold up the others.
const LONGEST_TURN: Duration = Duration::from_secs(3);

/// Connects to the host of an invite.
///
/// It dials all the addresses, and greets those that answer one at a time. The first host to
/// greet back gets the only try at the code, whatever comes of it. `timeout` bounds the dialling,
/// then each half of the handshake, and then silence on the connection.
///
/// # Errors
///
/// If the host cannot be reached, refuses the code, or does not prove that it knows the code.
pub async fn join(
    invite: &Invite,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    let Invite { code, way: Way::Routes(routes) } = invite else {
        return Err(JoinError::NoRoute(Vec::new()));
    };
    let (mut race, mut failures) = (Race::start(routes, timeout), Vec::new());
    while let Some((runner, stream)) = race.next().await {
        let turn = if race.is_over() { timeout } else { LONGEST_TURN.min(timeout) };
        match within(turn, async { guess(stream?, code.password()).await }).await {
            // There is no going on to another address from here: each false host that an invite
            // led to would get a guess of its own at the code.
            Ok(guessed) => {
                drop(race);
                let mut connection = within(timeout, guessed.enter(identity, timeout)).await?;
                connection.ticket.rendezvous = Some(Rendezvous::Dial(routes.clone()));
                return Ok(connection);
            }
            Err(failure) if routes.0.len() == 1 => return Err(failure),
            Err(failure) => failures.push((runner.route.address.to_string(), failure)),
        }
    }
    Err(JoinError::NoRoute(failures))
}

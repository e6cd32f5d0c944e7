//! The guest's side of an eight-word invite.

use std::time::Duration;

use tokio::time::{Instant, timeout_at};

use crate::handshake::guest::guess;
use crate::handshake::password::Password;
use crate::handshake::within;
use crate::invite::code::Code;
use crate::reconnect::internet::GameEndpoint;
use crate::transport::iroh::{Endpoint, EndpointKey, Reach, id_of};
use crate::{Connection, Identity, JoinError};

/// A relay never says that a room is empty, so we conclude that after this long without an answer.
const TIME_TO_FIND_THE_ROOM: Duration = Duration::from_secs(7);

pub(super) async fn join(
    room: &Code,
    code: Password<'_>,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    let deadline = Instant::now() + TIME_TO_FIND_THE_ROOM;
    // Whoever has the room's words can pose as the host, and must not learn our address.
    let caller = Endpoint::open(&EndpointKey::generate(), Reach::RelayOnly, None).await?;
    caller.online().await?;
    let game = GameEndpoint::open().await?;
    let dialled = timeout_at(deadline, caller.dial(id_of(&EndpointKey::of_room(room)))).await;
    let stream = dialled.map_err(|_| JoinError::NoSuchRoom)??;
    let guessed = within(timeout, guess(stream, code)).await?;
    if guessed.is_table() {
        let (first, host) = within(timeout, guessed.finish_at_table(identity, timeout)).await?;
        return game.move_to_table(first, host, identity, timeout).await;
    }
    let first = within(timeout, guessed.finish(identity, timeout)).await?;
    game.move_to_match(first, identity, timeout).await
}

//! The host's side of an eight-word invite.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::OnceCell;

use crate::invite::Destination;
use crate::reconnect::internet::GameEndpoint;
use crate::transport::iroh::{Endpoint, EndpointKey, Reach};
use crate::{Connection, Identity, InternetError, Invite, JoinError};

/// The endpoint that the room's four words name, and the game endpoint that its guest moves to.
#[derive(Clone)]
pub(super) struct InviteEndpoint {
    pub(super) invite: Invite,
    key: EndpointKey,
    pub(super) endpoint: Endpoint,
    game: Arc<OnceCell<GameEndpoint>>,
}

impl InviteEndpoint {
    pub(super) async fn open() -> Result<InviteEndpoint, InternetError> {
        let invite = Invite::generate_words();
        let Destination::Room(room) = &invite.destination else {
            unreachable!("words name a room")
        };
        let key = EndpointKey::of_room(room);
        let endpoint = Endpoint::open(&key, Reach::RelayOnly, None).await?;
        Ok(InviteEndpoint { invite, key, endpoint, game: Arc::default() })
    }

    /// The invite, once it works.
    pub(super) async fn words(self) -> Result<Invite, InternetError> {
        self.endpoint.online().await?;
        self.game().await?;
        Ok(self.invite)
    }

    /// The endpoint's key, if its words were ever given out.
    pub(super) fn key_in_use(&self) -> Option<EndpointKey> {
        self.game.initialized().then(|| self.key.clone())
    }

    /// Replaces the relayed `first` connection with one that can find a direct path.
    pub(super) async fn move_to_match(
        &self,
        first: Connection,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, JoinError> {
        self.game().await?.move_to_match(first, identity, timeout).await
    }

    async fn game(&self) -> Result<&GameEndpoint, InternetError> {
        self.game.get_or_try_init(GameEndpoint::open).await
    }
}

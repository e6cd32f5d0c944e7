//! Meeting at game endpoints, which needs no address: each player knows the other's id.

use std::time::Duration;

use nodealer_mpc::Link;
use tokio::time::sleep;

use crate::transport::iroh::{Endpoint, EndpointId, EndpointKey, Reach, id_of};
use crate::{Connection, InternetError, InviteError, JoinError, hex};

/// How a saved ticket marks this kind of rendezvous. No address has a space in it.
const PREFIX: &str = "iroh ";
/// The pauses between tries for a relay: short for a while, and then long.
const QUICK_TRIES: u32 = 30;
const PAUSES: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(15)];

/// The two game endpoints of one match.
#[derive(Clone)]
pub(crate) struct GameKeys {
    ours: EndpointKey,
    pub(super) theirs: EndpointId,
    /// Our relays, unless they are public. A match on private relays must not move to public ones
    /// because a setting was forgotten.
    relays: Option<String>,
}

/// Our game endpoint, which can be on its way online before there is an opponent.
#[derive(Clone)]
pub(crate) struct GameEndpoint {
    key: EndpointKey,
    pub(crate) endpoint: Endpoint,
}

impl GameEndpoint {
    pub(crate) async fn open() -> Result<GameEndpoint, InternetError> {
        let key = EndpointKey::generate();
        Ok(GameEndpoint { endpoint: Endpoint::open(&key, Reach::Direct, None).await?, key })
    }

    /// The keys for meeting at an endpoint whose id we were told.
    pub(crate) fn towards(&self, theirs: EndpointId) -> GameKeys {
        GameKeys { ours: self.key.clone(), theirs, relays: self.endpoint.private_relays() }
    }

    /// Swaps ids with the opponent at the other end of `connection`.
    pub(crate) async fn introduce(
        &self,
        connection: &mut Connection,
    ) -> Result<GameKeys, JoinError> {
        GameKeys::swap(self.key.clone(), self.endpoint.private_relays(), connection).await
    }
}

impl GameKeys {
    async fn swap(
        ours: EndpointKey,
        relays: Option<String>,
        connection: &mut Connection,
    ) -> Result<GameKeys, JoinError> {
        let id = id_of(&ours);
        let theirs = connection.play.exchange(id.to_vec(), id.len()).await;
        let theirs = theirs.map_err(|_| JoinError::HungUp)?.try_into();
        Ok(GameKeys { ours, theirs: theirs.map_err(|_| JoinError::Damaged)?, relays })
    }

    /// Keys for the match that `connection` begins. A relay gives a key to its latest holder, so two
    /// matches that shared one could not be resumed at once.
    pub(super) async fn renew(&self, connection: &mut Connection) -> Result<GameKeys, JoinError> {
        GameKeys::swap(EndpointKey::generate(), self.relays.clone(), connection).await
    }

    pub(super) async fn reopen(&self) -> Result<Endpoint, InternetError> {
        open_when_online(&self.ours, Reach::Direct, self.relays.as_deref()).await
    }

    /// Gives `None` if `text` is some other kind of rendezvous.
    pub(super) fn parse(text: &str) -> Option<Result<GameKeys, InviteError>> {
        let mut fields = text.strip_prefix(PREFIX)?.split(' ');
        let mut key = || hex::decode(fields.next()?).ok();
        let keys = key().zip(key()).map(|(ours, theirs)| GameKeys {
            ours: EndpointKey(ours),
            theirs: *theirs,
            relays: fields.next().map(str::to_owned),
        });
        Some(keys.ok_or(InviteError::BadRoom))
    }

    /// The text that [`GameKeys::parse`] reads, with our secret key.
    pub(super) fn reveal(&self) -> String {
        let (ours, theirs) = (hex::encode(&*self.ours.0), hex::encode(&self.theirs));
        let relay = self.relays.as_ref().map(|relay| format!(" {relay}")).unwrap_or_default();
        format!("{PREFIX}{} {}{relay}", *ours, *theirs)
    }
}

/// Tries until a relay knows us, and fails only for what trying again cannot mend. An endpoint
/// that has found no relay is slow to look again, so each try has a new one.
pub(crate) async fn open_when_online(
    key: &EndpointKey,
    reach: Reach,
    saved_relays: Option<&str>,
) -> Result<Endpoint, InternetError> {
    let mut tries = 0;
    loop {
        match Endpoint::open(key, reach, saved_relays).await? {
            endpoint if endpoint.online().await.is_ok() => return Ok(endpoint),
            _ => {}
        }
        tries = QUICK_TRIES.min(tries + 1);
        sleep(PAUSES[usize::from(tries == QUICK_TRIES)]).await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn saved_keys_have_this_form() {
        let text = format!("iroh {} {}", "01".repeat(32), "02".repeat(32));
        for text in [text.clone(), format!("{text} https://relay.example/")] {
            let keys = GameKeys::parse(&text).unwrap().unwrap();
            assert_eq!((*keys.ours.0, keys.theirs, keys.reveal()), ([1; 32], [2; 32], text));
        }
        assert!(GameKeys::parse(&text[..100]).unwrap().is_err());
        assert!(GameKeys::parse("iroh:7452").is_none());
    }
}

//! Reconnecting between game endpoints, which needs no address: each player knows the other's id.

use std::time::Duration;

use nodealer_mpc::Link;
use tokio::time::sleep;

use super::Reconnection;
use super::rendezvous::Rendezvous;
use crate::handshake::within;
use crate::transport::iroh::{Endpoint, EndpointId, EndpointKey, Reach, id_of};
use crate::{Connection, Identity, InternetError, InviteError, JoinError, Ticket, hex};

/// How a saved ticket marks this kind of rendezvous. No address has a space in it.
const PREFIX: &str = "iroh ";
/// After this many failures to reach a relay, the pauses between tries become long.
const QUICK_TRIES: u32 = 30;
const SHORT_PAUSE: Duration = Duration::from_secs(1);
const LONG_PAUSE: Duration = Duration::from_secs(15);

/// The two game endpoints of one match.
#[derive(Clone)]
pub(crate) struct GameKeys {
    ours: EndpointKey,
    pub(super) theirs: EndpointId,
    /// Our relays, unless they are public. A match on private relays must not move to public ones
    /// because a setting was forgotten.
    relays: Option<String>,
}

/// Our game endpoint, which can be opened before there is an opponent.
#[derive(Clone)]
pub(crate) struct GameEndpoint {
    key: EndpointKey,
    endpoint: Endpoint,
}

impl GameEndpoint {
    pub(crate) async fn open() -> Result<GameEndpoint, InternetError> {
        let key = EndpointKey::generate();
        Ok(GameEndpoint { endpoint: Endpoint::open(&key, Reach::Direct, None).await?, key })
    }

    /// Replaces a heads-up match's `first` connection, made at the invite endpoint, with one
    /// between the players' game endpoints. The first connection's ticket binds the two.
    pub(crate) async fn move_to_match(
        &self,
        mut first: Connection,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, JoinError> {
        within(timeout, async {
            let relays = self.endpoint.private_relays();
            let keys = GameKeys::swap(self.key.clone(), relays, &mut first).await?;
            // The first connection stays open meanwhile, as our id may not have arrived yet.
            self.connect(keys, &mut first.ticket, identity, timeout).await
        })
        .await
    }

    /// Replaces a guest's `first` connection to a ring table with one to the game endpoint `host`.
    pub(crate) async fn move_to_table(
        &self,
        mut first: Connection,
        host: EndpointId,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, JoinError> {
        let relays = self.endpoint.private_relays();
        let keys = GameKeys { ours: self.key.clone(), theirs: host, relays };
        within(timeout, self.connect(keys, &mut first.ticket, identity, timeout)).await
    }

    /// Points `ticket` at the game endpoints of `keys`, and reconnects on it.
    async fn connect(
        &self,
        keys: GameKeys,
        ticket: &mut Ticket,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, JoinError> {
        let theirs = keys.theirs;
        ticket.rendezvous = Some(Rendezvous::Internet(keys));
        let reconnection = Reconnection { ticket, identity, timeout };
        reconnection
            .via_endpoint(&self.endpoint, theirs, |_| ())
            .await
            .map_err(|_| JoinError::Damaged)
    }
}

impl GameKeys {
    /// Swaps endpoint ids with the opponent at the other end of `connection`.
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

    /// Keys for the match that `connection` begins. A relay gives a key to its latest holder, so
    /// two matches that shared one could not be resumed at once.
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

/// Tries until we are online at a relay, and fails only for what trying again cannot mend. An
/// endpoint that has found no relay is slow to look again, so each try has a new one.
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
        sleep(if tries < QUICK_TRIES { SHORT_PAUSE } else { LONG_PAUSE }).await;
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

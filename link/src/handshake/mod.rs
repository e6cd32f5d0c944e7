//! From a shared password and any byte stream to a [`Connection`].
//!
//! SPAKE2 (Abdalla and Pointcheval, CT-RSA 2005) turns the password into a key, which is the
//! pre-shared key of Noise `NNpsk0`. The Noise handshake hash is the connection id. Every field
//! has a fixed size, so a stranger decides no allocation.
//!
//! | Flight | From  | Fields                                                      |
//! |--------|-------|-------------------------------------------------------------|
//! | 1      | guest | preface, kind, SPAKE2 message A                             |
//! | 2      | host  | preface, kind, SPAKE2 message B                             |
//! | 3      | guest | first Noise message: this is the guess at the password      |
//! | 4      | host  | verdict; if admitted, second Noise message and introduction |
//! | 5      | guest | introduction                                                |
//!
//! A preface is `nodealer\n` and the protocol version, and must keep that form in every version.
//! The kind says whether the password is an invite's or a ticket's, which adds the steps in
//! [`known_keys`]. A host of the other kind stops after its own, so no guess is made or counted. A
//! host with no seat to give does likewise, with a kind that says why. A ring table answers an invite
//! with a kind of its own, and adds the steps in [`table`].
//!
//! Flights 1 and 2 are the Noise prologue. An introduction is a player's first encrypted message:
//! their long-term key, its signature on the connection id and their seat, and their timeout.
//!
//! A refusal cannot be authenticated, as the two sides then share no key. Forging one does no
//! more than cutting the line would.

mod agreement;
pub(crate) mod guess_limit;
pub(crate) mod known_keys;
pub(crate) mod password;
pub(crate) mod table;
mod wire;

use std::time::Duration;

use nodealer_mpc::Seat;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use zeroize::Zeroizing;

use crate::handshake::agreement::{
    NOISE_MESSAGE, Noise, SPAKE_MESSAGE, noise_message, start_noise, start_spake,
};
use crate::handshake::guess_limit::{GuessLimit, Verdict};
use crate::handshake::password::{Kind, Password};
use crate::handshake::wire::{
    FINISHED, FULL, check_kind, check_version, greeting, preface, read, read_preface, refuse, write,
};
use crate::mux::frame::{self, Opener, Sealer, TAG};
use crate::mux::meter::Metered;
use crate::transport::stream::Stream;
use crate::{Identity, JoinError, Lane, Line, PublicKey, Refusal, Ticket};

const INTRODUCTION: usize = 32 + 64 + 4;

/// A finished handshake.
#[derive(Debug)]
#[non_exhaustive]
pub struct Connection {
    /// The handshake hash: the same for both players, and for no other connection.
    pub id: [u8; 32],
    /// Our seat.
    pub seat: Seat,
    /// The long-term key under which the peer signed `id` and their seat.
    pub peer_key: PublicKey,
    /// The lane for dealing, whose large messages give way to `play`.
    pub deal: Lane,
    /// The lane for the small messages that a player waits for.
    pub play: Lane,
    /// What carries both lanes. Dropping it cuts the connection.
    pub line: Line,
    /// What the same two players need in order to meet again.
    pub ticket: Ticket,
}

/// Puts one deadline on a whole handshake, so that dripping bytes cannot prolong it.
pub(crate) async fn within<T>(
    timeout: Duration,
    steps: impl Future<Output = Result<T, JoinError>>,
) -> Result<T, JoinError> {
    tokio::time::timeout(timeout, steps).await.unwrap_or(Err(JoinError::Silent))
}

/// The guest's side of the handshake.
pub(crate) async fn enter(
    stream: impl Stream,
    password: Password<'_>,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    guess(stream, password).await?.enter(identity, timeout).await
}

/// A guest who has sent flight 3, against which the other side can test one password.
pub(crate) struct Guessed<S> {
    stream: Metered<S>,
    noise: Noise,
}

/// Starts the guest's side. If this fails, nothing keyed has been sent.
pub(crate) async fn guess<S: Stream>(
    stream: S,
    password: Password<'_>,
) -> Result<Guessed<S>, JoinError> {
    let mut stream = Metered::new(stream);
    let noise = knock(&mut stream, password).await?;
    Ok(Guessed { stream, noise })
}

impl<S: Stream> Guessed<S> {
    /// The rest of the handshake, for the guest.
    pub(crate) async fn enter(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, JoinError> {
        if self.is_table() {
            return Ok(self.enter_table(identity, timeout).await?.0);
        }
        let (stream, session, peer) = self.swap_introductions(identity, timeout).await?;
        Ok(session.start(stream, peer, timeout))
    }

    /// Flights 4 and 5.
    async fn swap_introductions(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<(Metered<S>, Session, Peer), JoinError> {
        let Guessed { mut stream, noise } = self;
        let mut session = Session::new(await_admission(&mut stream, noise).await?, Seat::Guest);
        let peer = session.meet(&read(&mut stream).await?)?;
        write(&mut stream, &session.introduce(identity, timeout)).await?;
        Ok((stream, session, peer))
    }
}

/// Flights 1 to 3, for the guest.
async fn knock(stream: &mut impl Stream, password: Password<'_>) -> Result<Noise, JoinError> {
    let (spake, ours) = start_spake(Seat::Guest, password);
    let asked = if password.kind == Kind::TableInvite { Kind::Invite } else { password.kind };
    write(stream, &greeting(asked, &ours)).await?;
    check_version(read_preface(stream).await?)?;
    let kind = match read(stream).await? {
        [kind] if kind == Kind::TableInvite as u8 && asked == Kind::Invite => Kind::TableInvite,
        // Stopping before the guess leaves the match's one seat to whoever it was meant for.
        [kind] if kind == Kind::Invite as u8 && password.kind == Kind::TableInvite => {
            return Err(JoinError::NotTable);
        }
        kind => check_kind(password.kind, kind).map(|()| password.kind)?,
    };
    let theirs: [u8; SPAKE_MESSAGE] = read(stream).await?;
    let mut noise = start_noise(Seat::Guest, kind, spake, &ours, &theirs)?;
    write(stream, &noise_message(&mut noise)).await?;
    Ok(noise)
}

async fn await_admission(stream: &mut impl Stream, mut noise: Noise) -> Result<Noise, JoinError> {
    let [verdict] = read(stream).await?;
    Verdict::from_byte(verdict).ok_or(JoinError::Damaged)?.into_result()?;
    let reply: [u8; NOISE_MESSAGE] = read(stream).await?;
    // Stops an impostor who says "admitted" without knowing the password.
    noise.state.read_message(&reply, &mut []).map_err(|_| JoinError::Damaged)?;
    Ok(noise)
}

/// The host's view of a caller who has been through flights 1 and 2.
pub(crate) struct Greeted<S> {
    stream: Metered<S>,
    noise: Noise,
}

/// The host's view of a caller who knows the password. Only this can send anything keyed, which
/// would let a stranger test a guess unseen.
pub(crate) struct Admitted<S>(Greeted<S>);

/// Starts the host's side of the handshake.
pub(crate) async fn greet<S: Stream>(
    stream: S,
    password: Password<'_>,
) -> Result<Greeted<S>, JoinError> {
    let mut stream = Metered::new(stream);
    let (kind, theirs) = read_greeting(&mut stream).await?;
    if let Err(mismatch) = check_kind(password.kind, kind) {
        refuse(&mut stream, &greeting(password.kind, &[])).await?;
        return Err(mismatch);
    }
    greet_back(stream, password, &theirs).await
}

/// Flight 2.
async fn greet_back<S: Stream>(
    mut stream: Metered<S>,
    password: Password<'_>,
    theirs: &[u8],
) -> Result<Greeted<S>, JoinError> {
    let (spake, ours) = start_spake(Seat::Host, password);
    let noise = start_noise(Seat::Host, password.kind, spake, &ours, theirs)?;
    write(&mut stream, &greeting(password.kind, &ours)).await?;
    Ok(Greeted { stream, noise })
}

/// The host's whole side of the handshake, at a table with no seat.
pub(crate) async fn turn_away(mut stream: impl Stream, refusal: Refusal) -> Result<(), JoinError> {
    read_greeting(&mut stream).await?;
    let kind = match refusal {
        Refusal::Full => FULL,
        Refusal::Finished => FINISHED,
    };
    refuse(&mut stream, &[&preface()[..], &[kind]].concat()).await
}

/// Flight 1, for the host. A caller of another version is told ours.
async fn read_greeting(
    stream: &mut impl Stream,
) -> Result<([u8; 1], [u8; SPAKE_MESSAGE]), JoinError> {
    if let Err(mismatch) = check_version(read_preface(stream).await?) {
        write(stream, &preface()).await?;
        // Closing on unread bytes would send a reset, which can overtake our version.
        let _ = stream.shutdown().await;
        let _ = tokio::io::copy(&mut stream.take(4096), &mut tokio::io::sink()).await;
        return Err(mismatch);
    }
    Ok((read(stream).await?, read(stream).await?))
}

impl<S: Stream> Greeted<S> {
    /// Puts the caller's guess to the guess limit, and tells them if they are refused.
    pub(crate) async fn admit(mut self, limit: &GuessLimit) -> Result<Admitted<S>, JoinError> {
        let guess: [u8; NOISE_MESSAGE] = read(&mut self.stream).await?;
        let verdict = limit.judge(|| self.noise.state.read_message(&guess, &mut []).is_ok());
        if let Err(refusal) = verdict.into_result() {
            refuse(&mut self.stream, &[verdict as u8]).await?;
            return Err(refusal);
        }
        Ok(Admitted(self))
    }
}

impl<S: Stream> Admitted<S> {
    /// Flights 4 and 5, for the host.
    pub(crate) async fn welcome(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, JoinError> {
        let (stream, session, peer) = self.swap_introductions(identity, timeout).await?;
        Ok(session.start(stream, peer, timeout))
    }

    async fn swap_introductions(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<(Metered<S>, Session, Peer), JoinError> {
        let Greeted { mut stream, mut noise } = self.0;
        let reply = noise_message(&mut noise);
        let mut session = Session::new(noise, Seat::Host);
        let introduction = session.introduce(identity, timeout);
        let flight = [&[Verdict::Admitted as u8][..], &reply, &introduction].concat();
        write(&mut stream, &flight).await?;
        let peer = session.meet(&read(&mut stream).await?)?;
        Ok((stream, session, peer))
    }
}

/// The keys of a finished Noise handshake.
struct Session {
    id: [u8; 32],
    seat: Seat,
    sealer: Sealer,
    opener: Opener,
    spake_key: Zeroizing<Vec<u8>>,
}

const SIGNING_CONTEXT: &str = "nodealer 2 connection and seat";

/// A checked introduction.
struct Peer {
    key: PublicKey,
    timeout: Duration,
}

impl Session {
    fn new(noise: Noise, seat: Seat) -> Session {
        let id = noise.state.get_handshake_hash().try_into().expect("SHA-256 gives 32 bytes");
        let transport =
            noise.state.into_stateless_transport_mode().expect("both messages have passed");
        let (sealer, opener) = frame::ciphers(transport);
        Session { id, seat, sealer, opener, spake_key: noise.spake_key }
    }

    /// What a player signs. The id stops a signature being replayed from another connection, and
    /// the seat stops the guest from echoing the host's key and signature as their own.
    fn statement(&self, signer: Seat) -> Vec<u8> {
        [&self.id[..], &[signer.index() as u8]].concat()
    }

    fn introduce(&mut self, identity: &Identity, timeout: Duration) -> [u8; INTRODUCTION + TAG] {
        let signature = identity.sign(SIGNING_CONTEXT, &self.statement(self.seat)).to_bytes();
        let millis = u32::try_from(timeout.as_millis()).unwrap_or(u32::MAX);
        let plain =
            [&identity.public_key().to_bytes()[..], &signature, &millis.to_be_bytes()].concat();
        let mut sealed = [0; INTRODUCTION + TAG];
        self.sealer.seal(&plain, &mut sealed);
        sealed
    }

    fn meet(&mut self, sealed: &[u8; INTRODUCTION + TAG]) -> Result<Peer, JoinError> {
        let mut buffer = [0; INTRODUCTION + TAG];
        let plain = self.opener.open(sealed, &mut buffer).map_err(|_| JoinError::Damaged)?;
        let (key, rest) = plain.split_first_chunk().ok_or(JoinError::Damaged)?;
        let (signature, millis) = rest.split_first_chunk().ok_or(JoinError::Damaged)?;
        let millis = millis.try_into().map_err(|_| JoinError::Damaged)?;
        let key = PublicKey::from_bytes(key).map_err(|_| JoinError::BadSignature)?;
        // Stops a peer from playing under someone else's key.
        let signature = crate::Signature::from_bytes(*signature);
        if !key.verify(SIGNING_CONTEXT, &self.statement(self.seat.peer()), &signature) {
            return Err(JoinError::BadSignature);
        }
        Ok(Peer { key, timeout: Duration::from_millis(u32::from_be_bytes(millis).into()) })
    }

    fn start(self, stream: Metered<impl Stream>, peer: Peer, timeout: Duration) -> Connection {
        let ticket = Ticket::first(self.seat, peer.key, &self.spake_key, &self.id);
        let (line, deal, play) =
            Line::start(stream, self.sealer, self.opener, timeout, peer.timeout);
        Connection { id: self.id, seat: self.seat, peer_key: peer.key, deal, play, line, ticket }
    }
}

#[cfg(test)]
mod tests;

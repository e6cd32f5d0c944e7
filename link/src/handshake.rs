//! From a shared password and any byte stream to a [`Connection`].
//!
//! SPAKE2 (Abdalla and Pointcheval, CT-RSA 2005) turns the password into a key, which is the
//! pre-shared key of Noise `NNpsk0`. The Noise handshake hash is the connection id. Every field
//! has a fixed size, so a stranger decides no allocation.
//!
//! | Flight | From  | Fields                                                      |
//! |--------|-------|-------------------------------------------------------------|
//! | 1      | guest | preface, SPAKE2 message A                                   |
//! | 2      | host  | preface, SPAKE2 message B                                   |
//! | 3      | guest | first Noise message: this is the guess at the password      |
//! | 4      | host  | verdict; if admitted, second Noise message and introduction |
//! | 5      | guest | introduction                                                |
//!
//! A preface is `nodealer\n` and the protocol version, and must keep that form in every version.
//! Flights 1 and 2 are the Noise prologue. An introduction is a player's first encrypted message:
//! their long-term key, its signature on the connection id and their seat, and their timeout.
//!
//! A refusal cannot be authenticated, as the two sides then share no key. Forging one does no
//! more than cutting the line would.

use std::io;
use std::time::Duration;

use nodealer_mpc::Seat;
use snow::resolvers::{DefaultResolver, FallbackResolver, RingResolver};
use snow::{Builder, HandshakeState};
use spake2::{Ed25519Group, Password, Spake2};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use zeroize::Zeroizing;

use crate::frame::{self, Opener, Sealer, TAG};
use crate::gate::{Gate, Verdict};
use crate::meter::Metered;
use crate::{Identity, JoinError, Lane, Line, PublicKey};

const MAGIC: &[u8] = b"nodealer\n";
/// Covers all that travels over a connection, not only the handshake.
const PROTOCOL_VERSION: u16 = 1;
const NOISE_PATTERN: &str = "Noise_NNpsk0_25519_AESGCM_SHA256";
const SPAKE_MESSAGE: usize = 33;
const NOISE_MESSAGE: usize = 32 + TAG;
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
}

/// What a connection can run over.
pub(crate) trait Stream: AsyncRead + AsyncWrite + Send + Unpin + 'static {}

impl<S: AsyncRead + AsyncWrite + Send + Unpin + 'static> Stream for S {}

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
    password: &[u8],
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    let mut stream = Metered::new(stream);
    let noise = knock(&mut stream, password).await?;
    let mut session = Session::new(await_admission(&mut stream, noise).await?, Seat::Guest);
    let peer = session.meet(&read(&mut stream).await?)?;
    write(&mut stream, &session.introduce(identity, timeout)).await?;
    Ok(session.start(stream, peer, timeout))
}

/// Flights 1 to 3, for the guest.
async fn knock(stream: &mut impl Stream, password: &[u8]) -> Result<HandshakeState, JoinError> {
    let (spake, ours) = start_spake(Seat::Guest, password);
    write(stream, &greeting(&ours)).await?;
    check_version(read_preface(stream).await?)?;
    let theirs: [u8; SPAKE_MESSAGE] = read(stream).await?;
    let mut noise = start_noise(Seat::Guest, spake, &ours, &theirs)?;
    write(stream, &noise_message(&mut noise)).await?;
    Ok(noise)
}

async fn await_admission(
    stream: &mut impl Stream,
    mut noise: HandshakeState,
) -> Result<HandshakeState, JoinError> {
    let [verdict] = read(stream).await?;
    Verdict::from_byte(verdict).ok_or(JoinError::Damaged)?.into_result()?;
    let reply: [u8; NOISE_MESSAGE] = read(stream).await?;
    // Stops an impostor who says "admitted" without knowing the password.
    noise.read_message(&reply, &mut []).map_err(|_| JoinError::Damaged)?;
    Ok(noise)
}

/// The host's view of a caller who has been through flights 1 and 2.
pub(crate) struct Greeted<S> {
    stream: Metered<S>,
    noise: HandshakeState,
}

/// The host's view of a caller who knows the password. Only this can send anything keyed, which
/// would let a stranger test a guess unseen.
pub(crate) struct Admitted<S>(Greeted<S>);

/// Starts the host's side of the handshake.
pub(crate) async fn greet<S: Stream>(stream: S, password: &[u8]) -> Result<Greeted<S>, JoinError> {
    let mut stream = Metered::new(stream);
    if let Err(mismatch) = check_version(read_preface(&mut stream).await?) {
        write(&mut stream, &greeting(&[])).await?;
        // Closing on unread bytes would send a reset, which can overtake our version.
        let _ = stream.shutdown().await;
        let _ = tokio::io::copy(&mut stream.take(4096), &mut tokio::io::sink()).await;
        return Err(mismatch);
    }
    let theirs: [u8; SPAKE_MESSAGE] = read(&mut stream).await?;
    let (spake, ours) = start_spake(Seat::Host, password);
    let noise = start_noise(Seat::Host, spake, &ours, &theirs)?;
    write(&mut stream, &greeting(&ours)).await?;
    Ok(Greeted { stream, noise })
}

impl<S: Stream> Greeted<S> {
    /// Puts the caller's guess to the gate, and tells them if they are refused.
    pub(crate) async fn admit(mut self, gate: &Gate) -> Result<Admitted<S>, JoinError> {
        let guess: [u8; NOISE_MESSAGE] = read(&mut self.stream).await?;
        let verdict = gate.judge(|| self.noise.read_message(&guess, &mut []).is_ok());
        if let Err(refusal) = verdict.into_result() {
            write(&mut self.stream, &[verdict as u8]).await?;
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
        let Greeted { mut stream, mut noise } = self.0;
        let reply = noise_message(&mut noise);
        let mut session = Session::new(noise, Seat::Host);
        let introduction = session.introduce(identity, timeout);
        let flight = [&[Verdict::Admitted as u8][..], &reply, &introduction].concat();
        write(&mut stream, &flight).await?;
        let peer = session.meet(&read(&mut stream).await?)?;
        Ok(session.start(stream, peer, timeout))
    }
}

/// The keys of a finished Noise handshake.
struct Session {
    id: [u8; 32],
    seat: Seat,
    sealer: Sealer,
    opener: Opener,
}

/// A checked introduction.
struct Peer {
    key: PublicKey,
    timeout: Duration,
}

impl Session {
    fn new(noise: HandshakeState, seat: Seat) -> Session {
        let id = noise.get_handshake_hash().try_into().expect("SHA-256 gives 32 bytes");
        let transport = noise.into_stateless_transport_mode().expect("both messages have passed");
        let (sealer, opener) = frame::ciphers(transport);
        Session { id, seat, sealer, opener }
    }

    /// What a player signs. The id stops a signature being replayed from another connection, and
    /// the seat stops the guest from echoing the host's key and signature as their own.
    fn statement(&self, signer: Seat) -> Vec<u8> {
        [&b"nodealer 1 connection and seat"[..], &self.id, &[signer.index() as u8]].concat()
    }

    fn introduce(&mut self, identity: &Identity, timeout: Duration) -> [u8; INTRODUCTION + TAG] {
        let signature = identity.sign(&self.statement(self.seat));
        let millis = u32::try_from(timeout.as_millis()).unwrap_or(u32::MAX);
        let plain = [&identity.public_key().0[..], &signature, &millis.to_be_bytes()].concat();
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
        let key = PublicKey(*key);
        // Stops a peer from playing under someone else's key.
        if !key.signed(&self.statement(self.seat.peer()), signature) {
            return Err(JoinError::BadSignature);
        }
        Ok(Peer { key, timeout: Duration::from_millis(u32::from_be_bytes(millis).into()) })
    }

    fn start(self, stream: Metered<impl Stream>, peer: Peer, timeout: Duration) -> Connection {
        let (line, deal, play) =
            Line::start(stream, self.sealer, self.opener, timeout, peer.timeout);
        Connection { id: self.id, seat: self.seat, peer_key: peer.key, deal, play, line }
    }
}

fn greeting(spake_message: &[u8]) -> Vec<u8> {
    [MAGIC, &PROTOCOL_VERSION.to_be_bytes(), spake_message].concat()
}

/// Returns the peer's version. It reads by the byte, to know another service by its first.
async fn read_preface(stream: &mut impl Stream) -> Result<u16, JoinError> {
    for &expected in MAGIC {
        if read(stream).await? != [expected] {
            return Err(JoinError::NotNodealer);
        }
    }
    Ok(u16::from_be_bytes(read(stream).await?))
}

fn check_version(theirs: u16) -> Result<(), JoinError> {
    match theirs {
        PROTOCOL_VERSION => Ok(()),
        _ => Err(JoinError::Version { ours: PROTOCOL_VERSION, theirs }),
    }
}

fn start_spake(seat: Seat, password: &[u8]) -> (Spake2<Ed25519Group>, Vec<u8>) {
    let start = match seat {
        Seat::Guest => Spake2::start_a,
        Seat::Host => Spake2::start_b,
    };
    let (guest, host) = (b"nodealer guest", b"nodealer host");
    start(&Password::new(password), &spake2::Identity::new(guest), &spake2::Identity::new(host))
}

fn start_noise(
    seat: Seat,
    spake: Spake2<Ed25519Group>,
    ours: &[u8],
    theirs: &[u8],
) -> Result<HandshakeState, JoinError> {
    let key = Zeroizing::new(spake.finish(theirs).map_err(|_| JoinError::Damaged)?);
    let key = key.as_slice().try_into().expect("SPAKE2 gives 32 bytes");
    let prologue = match seat {
        Seat::Guest => [greeting(ours), greeting(theirs)].concat(),
        Seat::Host => [greeting(theirs), greeting(ours)].concat(),
    };
    // The cipher, the hash and the randomness are ring's; the fallback supplies only X25519.
    let resolver = FallbackResolver::new(Box::new(RingResolver), Box::new(DefaultResolver));
    let noise = NOISE_PATTERN.parse().and_then(|pattern| {
        let builder = Builder::with_resolver(pattern, Box::new(resolver));
        let builder = builder.psk(0, key)?.prologue(&prologue)?;
        match seat {
            Seat::Guest => builder.build_initiator(),
            Seat::Host => builder.build_responder(),
        }
    });
    Ok(noise.expect("the resolver has all that the pattern needs"))
}

fn noise_message(noise: &mut HandshakeState) -> [u8; NOISE_MESSAGE] {
    let mut message = [0; NOISE_MESSAGE];
    noise.write_message(&[], &mut message).expect("it is our turn, and the message fits");
    message
}

async fn read<const N: usize>(stream: &mut impl Stream) -> Result<[u8; N], JoinError> {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes).await.map_err(hung_up)?;
    Ok(bytes)
}

async fn write(stream: &mut impl Stream, bytes: &[u8]) -> Result<(), JoinError> {
    stream.write_all(bytes).await.map_err(hung_up)?;
    stream.flush().await.map_err(hung_up)
}

fn hung_up(_: io::Error) -> JoinError {
    JoinError::HungUp
}

#[cfg(test)]
mod tests;

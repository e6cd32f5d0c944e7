//! An honest host against a guest that the test plays by hand, in memory.

mod frames;
mod tables;
mod tampering;
mod tickets;

use tokio::io::{AsyncReadExt, AsyncWriteExt, duplex};
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep};

use super::agreement::{NOISE_MESSAGE, SPAKE_MESSAGE, start_spake};
use super::guess_limit::{GuessLimit, Verdict};
use super::guest::guess;
use super::host::greet;
use super::password::{Password, PasswordKind};
use super::session::{INTRODUCTION, SIGNING_CONTEXT, Session};
use super::wire::{greeting, read, write};
use super::*;
use crate::Identity;
use crate::mux::frame::TAG;
use crate::transport::stream::Stream;

const PASSWORD: Password<'_> = code(b"acorn-otter");
const TIMEOUT: Duration = Duration::from_secs(30);

type Outcome = Result<Connection, JoinError>;

const fn code(secret: &[u8]) -> Password<'_> {
    Password { kind: PasswordKind::Invite, secret }
}

fn pipe() -> (Stream, Stream) {
    let (near, far) = duplex(4096);
    (Stream::in_memory(near), Stream::in_memory(far))
}

fn spawn_host(stream: Stream) -> JoinHandle<Outcome> {
    tokio::spawn(within(TIMEOUT, async {
        let admitted = greet(stream, PASSWORD).await?.admit(&GuessLimit::new(|_| ())).await?;
        admitted.finish(&Identity::generate(), TIMEOUT).await
    }))
}

fn spawn_guest(stream: Stream) -> JoinHandle<Outcome> {
    tokio::spawn(within(TIMEOUT, async {
        guess(stream, PASSWORD).await?.finish(&Identity::generate(), TIMEOUT).await
    }))
}

/// A guest who knows the password, and has yet to introduce itself.
struct Rogue {
    session: Session,
    host: JoinHandle<Outcome>,
    host_introduction: Vec<u8>,
}

impl Rogue {
    async fn admitted() -> Rogue {
        let (stream, far) = pipe();
        let host = spawn_host(far);
        let mut session = guess(stream, PASSWORD).await.unwrap().await_admission().await.unwrap();
        let host_introduction = session.read_sealed(INTRODUCTION).await.unwrap().to_vec();
        Rogue { session, host, host_introduction }
    }

    async fn introduce(&mut self, plain: &[u8]) -> Outcome {
        let sealed = self.session.seal(plain);
        write(&mut self.session.stream, &sealed).await.unwrap();
        (&mut self.host).await.unwrap()
    }

    fn introduction(&self, key: PublicKey, signer: &Identity, millis: u32) -> Vec<u8> {
        let signature = signer.sign(SIGNING_CONTEXT, &self.session.statement(Seat::Guest));
        [&key.to_bytes()[..], &signature.to_bytes(), &millis.to_be_bytes()].concat()
    }

    /// Finishes the handshake honestly, claiming a timeout of `millis`.
    async fn connected(millis: u32) -> (Rogue, Connection) {
        let (mut rogue, me) = (Rogue::admitted().await, Identity::generate());
        let host = rogue.introduce(&rogue.introduction(me.public_key(), &me, millis)).await;
        (rogue, host.unwrap())
    }
}

#[test]
fn only_ring_can_supply_the_cipher() {
    use snow::params::CipherChoice::AESGCM;
    use snow::resolvers::CryptoResolver;
    use snow::resolvers::{DefaultResolver, RingResolver};
    assert!(RingResolver.resolve_cipher(&AESGCM).is_some());
    assert!(DefaultResolver.resolve_cipher(&AESGCM).is_none());
}

#[tokio::test]
async fn a_key_needs_its_own_signature() {
    let mut rogue = Rogue::admitted().await;
    let stolen = rogue.introduction(Identity::generate().public_key(), &Identity::generate(), 1);
    assert!(matches!(rogue.introduce(&stolen).await, Err(JoinError::BadSignature)));
}

#[tokio::test]
async fn the_hosts_signature_cannot_be_echoed() {
    let mut rogue = Rogue::admitted().await;
    let echo = rogue.host_introduction.clone();
    assert!(matches!(rogue.introduce(&echo).await, Err(JoinError::BadSignature)));
}

#[tokio::test]
async fn a_signature_from_another_connection_is_refused() {
    let me = Identity::generate();
    let earlier = Rogue::admitted().await.introduction(me.public_key(), &me, 1);
    let outcome = Rogue::admitted().await.introduce(&earlier).await;
    assert!(matches!(outcome, Err(JoinError::BadSignature)));
}

#[tokio::test]
async fn a_key_that_anyone_can_sign_for_is_refused() {
    // With the neutral point as the key and as R, s = 0 satisfies the equation for any message.
    let mut forged = [0; INTRODUCTION];
    (forged[0], forged[32]) = (1, 1);
    let outcome = Rogue::admitted().await.introduce(&forged).await;
    assert!(matches!(outcome, Err(JoinError::BadSignature)));
}

#[tokio::test(start_paused = true)]
async fn the_host_sends_nothing_keyed_before_a_guess_verifies() {
    let (mut stream, far) = pipe();
    let host = spawn_host(far);
    write(&mut stream, &greeting(PasswordKind::Invite, &start_spake(Seat::Guest, PASSWORD).1))
        .await
        .unwrap();
    let mut received = Vec::new();
    stream.read_to_end(&mut received).await.unwrap();
    assert_eq!(received.len(), greeting(PasswordKind::Invite, &[0; SPAKE_MESSAGE]).len());
    assert!(matches!(host.await.unwrap(), Err(JoinError::Silent)));

    let (stream, far) = pipe();
    let host = spawn_host(far);
    let mut stream = guess(stream, code(b"acorn-otters")).await.unwrap().stream;
    received.clear();
    stream.read_to_end(&mut received).await.unwrap();
    assert_eq!(received, [Verdict::Wrong as u8]);
    assert!(matches!(host.await.unwrap(), Err(JoinError::WrongCode)));
}

#[tokio::test]
async fn an_impostor_cannot_just_admit_the_guest() {
    let (near, far) = pipe();
    let guest = spawn_guest(near);
    let mut impostor = greet(far, code(b"a guess")).await.unwrap();
    let _: [u8; NOISE_MESSAGE] = read(&mut impostor.stream).await.unwrap();
    write(&mut impostor.stream, &[Verdict::Admitted as u8; 1 + NOISE_MESSAGE]).await.unwrap();
    assert!(matches!(guest.await.unwrap(), Err(JoinError::Damaged)));
    assert_eq!(impostor.stream.read(&mut [0]).await.unwrap(), 0, "the guest's key stays private");
}

#[tokio::test]
async fn guesses_count_when_made_in_parallel_by_callers_who_hang_up() {
    let (reports, counted) = std::sync::mpsc::channel();
    let limit = GuessLimit::new(move |tries_left| reports.send(tries_left).unwrap());
    // All are greeted before the first is judged. The sixth has the right password.
    let mut callers = Vec::new();
    for password in [&b"a"[..], b"b", b"c", b"d", b"e", PASSWORD.secret].map(code) {
        let (near, far) = pipe();
        let (greeted, guessed) = tokio::join!(greet(far, PASSWORD), guess(near, password));
        guessed.unwrap();
        callers.push(greeted.unwrap());
    }
    for caller in callers {
        assert!(caller.admit(&limit).await.is_err());
    }
    assert_eq!(counted.try_iter().collect::<Vec<_>>(), [4, 3, 2, 1, 0]);
}

#[tokio::test(start_paused = true)]
async fn dripping_does_not_prolong_a_handshake() {
    let (mut stream, far) = pipe();
    let (host, start) = (spawn_host(far), Instant::now());
    tokio::spawn(async move {
        for byte in greeting(PasswordKind::Invite, &[0; SPAKE_MESSAGE]) {
            sleep(Duration::from_secs(7)).await;
            let _ = stream.write_all(&[byte]).await;
        }
    });
    assert!(matches!(host.await.unwrap(), Err(JoinError::Silent)));
    assert_eq!(start.elapsed(), TIMEOUT);
}

//! The host's side of the handshake.

use std::time::Duration;

use nodealer_mpc::Seat;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::Connection;
use super::agreement::{
    NOISE_MESSAGE, Noise, SPAKE_MESSAGE, noise_message, start_noise, start_spake,
};
use super::guess_limit::{GuessLimit, Verdict};
use super::password::Password;
use super::session::{Introduced, Session};
use super::wire::{
    check_kind, check_version, greeting, no_seat, preface, read, read_preface, write,
    write_and_close,
};
use crate::transport::stream::Stream;
use crate::{Identity, JoinError, Refusal};

/// A caller who has been through flights 1 and 2.
pub(crate) struct Greeted {
    pub(super) stream: Stream,
    pub(super) noise: Noise,
}

/// A caller who knows the password. The host sends nothing keyed before it has one of these,
/// because a stranger could use that to test a guess that is not counted.
pub(crate) struct Admitted(Greeted);

/// Flights 1 and 2.
pub(crate) async fn greet(
    mut stream: Stream,
    password: Password<'_>,
) -> Result<Greeted, JoinError> {
    let (kind, theirs) = read_greeting(&mut stream).await?;
    if let Err(mismatch) = check_kind(password.kind, kind) {
        write_and_close(&mut stream, &greeting(password.kind, &[])).await?;
        return Err(mismatch);
    }
    greet_back(stream, password, &theirs).await
}

/// The whole handshake of a host with no free seat.
pub(crate) async fn turn_away(mut stream: Stream, refusal: Refusal) -> Result<(), JoinError> {
    read_greeting(&mut stream).await?;
    write_and_close(&mut stream, &no_seat(refusal)).await
}

/// Flight 1. A caller of another version is told ours.
pub(super) async fn read_greeting(
    stream: &mut Stream,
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

/// Flight 2.
pub(super) async fn greet_back(
    mut stream: Stream,
    password: Password<'_>,
    theirs: &[u8],
) -> Result<Greeted, JoinError> {
    let (spake, ours) = start_spake(Seat::Host, password);
    let noise = start_noise(Seat::Host, password.kind, spake, &ours, theirs)?;
    write(&mut stream, &greeting(password.kind, &ours)).await?;
    Ok(Greeted { stream, noise })
}

impl Greeted {
    /// Flight 3. Checks the caller's guess under `limit`, and tells them if they are refused.
    pub(crate) async fn admit(mut self, limit: &GuessLimit) -> Result<Admitted, JoinError> {
        let guess: [u8; NOISE_MESSAGE] = read(&mut self.stream).await?;
        let verdict = limit.judge(|| self.noise.state.read_message(&guess, &mut []).is_ok());
        if let Err(refusal) = verdict.into_result() {
            write_and_close(&mut self.stream, &[verdict as u8]).await?;
            return Err(refusal);
        }
        Ok(Admitted(self))
    }
}

impl Admitted {
    /// The rest of a handshake on an invite to a heads-up match.
    pub(crate) async fn finish(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, JoinError> {
        Ok(self.swap_introductions(identity, timeout).await?.start(timeout))
    }

    /// Flights 4 and 5.
    pub(super) async fn swap_introductions(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Introduced, JoinError> {
        let Greeted { stream, mut noise } = self.0;
        let reply = noise_message(&mut noise);
        let mut session = Session::new(stream, noise, Seat::Host);
        let introduction = session.introduction(identity, timeout);
        let flight = [&[Verdict::Admitted as u8][..], &reply, &introduction].concat();
        write(&mut session.stream, &flight).await?;
        session.read_introduction().await
    }
}

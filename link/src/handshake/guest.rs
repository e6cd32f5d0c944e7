//! The guest's side of the handshake.

use std::time::Duration;

use nodealer_mpc::Seat;

use super::Connection;
use super::agreement::{
    NOISE_MESSAGE, Noise, SPAKE_MESSAGE, noise_message, start_noise, start_spake,
};
use super::guess_limit::Verdict;
use super::password::{Password, PasswordKind};
use super::session::{Introduced, Session};
use super::wire::{check_kind, check_version, greeting, read, read_preface, write};
use crate::transport::stream::Stream;
use crate::{Identity, JoinError};

/// A guest who has sent flight 3, against which the other side can test one password.
pub(crate) struct Guessed {
    pub(super) stream: Stream,
    pub(super) noise: Noise,
}

/// Flights 1 to 3. If this fails, nothing keyed has been sent.
pub(crate) async fn guess(
    mut stream: Stream,
    password: Password<'_>,
) -> Result<Guessed, JoinError> {
    let (spake, ours) = start_spake(Seat::Guest, password);
    let asked = match password.kind {
        PasswordKind::TableInvite => PasswordKind::Invite,
        kind => kind,
    };
    write(&mut stream, &greeting(asked, &ours)).await?;
    check_version(read_preface(&mut stream).await?)?;
    let kind = agree_on_kind(password.kind, read(&mut stream).await?)?;
    let theirs: [u8; SPAKE_MESSAGE] = read(&mut stream).await?;
    let mut noise = start_noise(Seat::Guest, kind, spake, &ours, &theirs)?;
    write(&mut stream, &noise_message(&mut noise)).await?;
    Ok(Guessed { stream, noise })
}

/// The kind of handshake that follows, given our password's kind and the host's byte.
fn agree_on_kind(ours: PasswordKind, [theirs]: [u8; 1]) -> Result<PasswordKind, JoinError> {
    use PasswordKind::{Invite, TableInvite};
    match ours {
        Invite | TableInvite if theirs == TableInvite as u8 => Ok(TableInvite),
        // Stopping before the guess leaves the match's one seat to whoever it was meant for.
        TableInvite if theirs == Invite as u8 => Err(JoinError::NotTable),
        _ => check_kind(ours, [theirs]).map(|()| ours),
    }
}

impl Guessed {
    /// The rest of a handshake on an invite.
    pub(crate) async fn finish(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, JoinError> {
        if self.is_table() {
            return Ok(self.finish_at_table(identity, timeout).await?.0);
        }
        Ok(self.swap_introductions(identity, timeout).await?.start(timeout))
    }

    /// Flights 4 and 5.
    pub(super) async fn swap_introductions(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Introduced, JoinError> {
        let mut host = self.await_admission().await?.read_introduction().await?;
        let introduction = host.session.introduction(identity, timeout);
        write(&mut host.session.stream, &introduction).await?;
        Ok(host)
    }

    /// Flight 4, up to the host's introduction.
    pub(super) async fn await_admission(self) -> Result<Session, JoinError> {
        let Guessed { mut stream, mut noise } = self;
        let [verdict] = read(&mut stream).await?;
        Verdict::from_byte(verdict).ok_or(JoinError::Damaged)?.into_result()?;
        let reply: [u8; NOISE_MESSAGE] = read(&mut stream).await?;
        // Stops an impostor who says "admitted" without knowing the password.
        noise.state.read_message(&reply, &mut []).map_err(|_| JoinError::Damaged)?;
        Ok(Session::new(stream, noise, Seat::Guest))
    }
}

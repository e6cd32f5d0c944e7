//! The bytes of a handshake before it is encrypted, and reading and writing its flights.

use std::io;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::password::PasswordKind;
use crate::transport::stream::Stream;
use crate::{JoinError, Refusal};

pub(super) const MAGIC: &[u8] = b"nodealer\n";
/// Covers all that travels over a connection, not only the handshake.
const PROTOCOL_VERSION: u16 = 3;
/// What a host with no free seat sends in place of a kind.
const FULL: u8 = b'F';
const FINISHED: u8 = b'D';
/// How long our last message may take to be acknowledged, on a transport that could lose it.
const TIME_TO_CLOSE: Duration = Duration::from_secs(2);

pub(super) fn preface() -> Vec<u8> {
    [MAGIC, &PROTOCOL_VERSION.to_be_bytes()].concat()
}

pub(super) fn greeting(kind: PasswordKind, spake_message: &[u8]) -> Vec<u8> {
    [&preface()[..], &[kind as u8], spake_message].concat()
}

/// What a host with no free seat sends in place of a greeting.
pub(super) fn no_seat(refusal: Refusal) -> Vec<u8> {
    let kind = match refusal {
        Refusal::Full => FULL,
        Refusal::Finished => FINISHED,
    };
    [&preface()[..], &[kind]].concat()
}

/// Returns the peer's version. It reads byte by byte, so that another service is noticed at once.
pub(super) async fn read_preface(stream: &mut Stream) -> Result<u16, JoinError> {
    for &expected in MAGIC {
        if read(stream).await? != [expected] {
            return Err(JoinError::NotNodealer);
        }
    }
    Ok(u16::from_be_bytes(read(stream).await?))
}

pub(super) fn check_version(theirs: u16) -> Result<(), JoinError> {
    match theirs {
        PROTOCOL_VERSION => Ok(()),
        _ => Err(JoinError::Version { ours: PROTOCOL_VERSION, theirs }),
    }
}

pub(super) fn check_kind(ours: PasswordKind, [theirs]: [u8; 1]) -> Result<(), JoinError> {
    match theirs {
        _ if theirs == ours as u8 => Ok(()),
        _ if theirs == PasswordKind::Ticket as u8 => Err(JoinError::NoInvite),
        FULL => Err(JoinError::Full),
        FINISHED => Err(JoinError::Finished),
        _ => Err(JoinError::Damaged),
    }
}

pub(super) async fn read<const N: usize>(stream: &mut Stream) -> Result<[u8; N], JoinError> {
    let mut bytes = [0; N];
    read_into(stream, &mut bytes).await?;
    Ok(bytes)
}

pub(super) async fn read_into(stream: &mut Stream, bytes: &mut [u8]) -> Result<(), JoinError> {
    stream.read_exact(bytes).await.map(drop).map_err(hung_up)
}

pub(super) async fn write(stream: &mut Stream, bytes: &[u8]) -> Result<(), JoinError> {
    stream.write_all(bytes).await.map_err(hung_up)?;
    stream.flush().await.map_err(hung_up)
}

/// Sends our last message, and gives it time to arrive.
pub(super) async fn write_and_close(stream: &mut Stream, bytes: &[u8]) -> Result<(), JoinError> {
    write(stream, bytes).await?;
    let _ = tokio::time::timeout(TIME_TO_CLOSE, stream.shutdown()).await;
    Ok(())
}

fn hung_up(_: io::Error) -> JoinError {
    JoinError::HungUp
}

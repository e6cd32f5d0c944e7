//! What a relay and its clients say to each other. Every field has a fixed size.

use std::io::{self, ErrorKind};
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use zeroize::Zeroizing;

use crate::transport::origin::Origin;
use crate::transport::relay::room_key::{RoomKey, RoomName};

const MAGIC: &[u8] = b"nodealer relay\n";
const VERSION: u8 = 1;
/// A relay pings each room at least this often, so that routers remember its connection.
pub(super) const SLOWEST_PING: Duration = Duration::from_secs(15);
/// Asks whether the host is still there, and is the host's answer too.
pub(super) const PING: u8 = b'.';
/// Tells the host of a caller. Their [`CallId`] and [`Origin`] follow.
const CALL: u8 = b'!';

/// Random, so that only the host who was told of a call can answer it.
pub(super) type CallId = [u8; 16];

pub(super) enum Request {
    Open(RoomKey),
    Call(RoomName),
    Answer(CallId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Reply {
    Granted = b'Y',
    Nobody = b'N',
    Full = b'F',
    NotUnderstood = b'?',
}

impl Request {
    pub(super) async fn write(&self, stream: &mut TcpStream) -> io::Result<()> {
        let (kind, field): (u8, &[u8]) = match self {
            Request::Open(key) => (b'O', &*key.0),
            Request::Call(name) => (b'C', name),
            Request::Answer(id) => (b'A', id),
        };
        stream.write_all(&Zeroizing::new([MAGIC, &[VERSION, kind], field].concat())).await
    }

    pub(super) async fn read(stream: &mut TcpStream) -> io::Result<Request> {
        read_magic(stream).await?;
        match read(stream).await? {
            [VERSION, b'O'] => Ok(Request::Open(RoomKey(Zeroizing::new(read(stream).await?)))),
            [VERSION, b'C'] => Ok(Request::Call(read(stream).await?)),
            [VERSION, b'A'] => Ok(Request::Answer(read(stream).await?)),
            _ => Err(ErrorKind::InvalidData.into()),
        }
    }
}

impl Reply {
    pub(super) fn encode(self) -> Vec<u8> {
        [MAGIC, &[self as u8]].concat()
    }

    pub(super) async fn read(stream: &mut TcpStream) -> io::Result<Reply> {
        read_magic(stream).await?;
        let byte = stream.read_u8().await?;
        let known = [Reply::Granted, Reply::Nobody, Reply::Full];
        Ok(known.into_iter().find(|&reply| reply as u8 == byte).unwrap_or(Reply::NotUnderstood))
    }
}

pub(super) fn call_notice(id: CallId, origin: Origin) -> Vec<u8> {
    [&[CALL][..], &id, &origin].concat()
}

/// The next thing that a relay tells a host: a call, or else a ping.
pub(super) async fn read_notice(stream: &mut TcpStream) -> io::Result<Option<(CallId, Origin)>> {
    match stream.read_u8().await? {
        PING => Ok(None),
        CALL => Ok(Some((read(stream).await?, read(stream).await?))),
        _ => Err(ErrorKind::InvalidData.into()),
    }
}

/// Reads byte by byte, so that another service is noticed at once.
async fn read_magic(stream: &mut TcpStream) -> io::Result<()> {
    for &expected in MAGIC {
        if stream.read_u8().await? != expected {
            return Err(ErrorKind::InvalidData.into());
        }
    }
    Ok(())
}

async fn read<const N: usize>(stream: &mut TcpStream) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes).await?;
    Ok(bytes)
}

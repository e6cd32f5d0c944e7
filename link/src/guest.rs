//! The guest's way in: dial the address in an invite, and show its code.

use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::time::Duration;

use tokio::net::{TcpStream, lookup_host};
use tokio::task::JoinSet;

use crate::address::Address;
use crate::handshake::{enter, within};
use crate::ticket::Place;
use crate::{Connection, Identity, Invite, JoinError, socket};

const MAX_ADDRESSES: usize = 8;
/// How long one address of a name is tried alone before the next joins it (RFC 8305).
const HEAD_START: Duration = Duration::from_millis(250);

/// Connects to the host of an invite.
///
/// `timeout` bounds the dialling, then the handshake, and then silence on the connection. A call
/// uses at most one of the host's tries at the code.
///
/// # Errors
///
/// If the host cannot be reached, refuses the code, or does not prove that it knows the code.
pub async fn join(
    invite: &Invite,
    identity: &Identity,
    timeout: Duration,
) -> Result<Connection, JoinError> {
    let Invite { code, address } = invite;
    let stream = dial(address, timeout).await?;
    let mut connection = within(timeout, enter(stream, code.pass(), identity, timeout)).await?;
    connection.ticket.place = Some(Place::Dial(address.clone()));
    Ok(connection)
}

pub(crate) async fn dial(address: &Address, timeout: Duration) -> Result<TcpStream, JoinError> {
    let stream = tokio::time::timeout(timeout, connect(address))
        .await
        .unwrap_or_else(|_| Err(dial_error(address, ErrorKind::TimedOut.into())))?;
    socket::tune(&stream);
    Ok(stream)
}

async fn connect(address: &Address) -> Result<TcpStream, JoinError> {
    let found = lookup_host((address.host.as_str(), address.port)).await;
    let found = found.map_err(|_| JoinError::UnknownHost(address.host.clone()))?;
    race(found.take(MAX_ADDRESSES).collect()).await.map_err(|error| dial_error(address, error))
}

/// The first address to answer, so that a dead one does not use up the whole timeout.
async fn race(addresses: Vec<SocketAddr>) -> io::Result<TcpStream> {
    let mut waiting = addresses.into_iter();
    let mut attempts = JoinSet::new();
    let mut failure = io::Error::from(ErrorKind::AddrNotAvailable);
    loop {
        if let Some(address) = waiting.next() {
            attempts.spawn(TcpStream::connect(address));
        }
        match tokio::time::timeout(HEAD_START, attempts.join_next()).await {
            Ok(Some(attempt)) => match attempt? {
                Ok(stream) => return Ok(stream),
                // A refusal says the most: the machine is there, and the host is not.
                Err(error) if failure.kind() != ErrorKind::ConnectionRefused => failure = error,
                Err(_) => {}
            },
            Ok(None) => return Err(failure),
            Err(_head_start_over) => {}
        }
    }
}

fn dial_error(address: &Address, error: io::Error) -> JoinError {
    match error.kind() {
        ErrorKind::ConnectionRefused => JoinError::Refused(address.to_string()),
        _ => JoinError::Unreachable(address.to_string(), error),
    }
}

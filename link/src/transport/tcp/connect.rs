//! Opening a TCP connection to one address, which may be a name for several.

use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::time::Duration;

use tokio::net::{TcpStream, lookup_host};
use tokio::task::JoinSet;

use crate::JoinError;
use crate::invite::address::Address;
use crate::transport::tcp;

const MAX_ADDRESSES: usize = 8;
/// How long one route, or one address of a name, is tried before the next joins it (RFC 8305).
pub(crate) const HEAD_START: Duration = Duration::from_millis(250);

pub(crate) async fn connect(address: &Address, timeout: Duration) -> Result<TcpStream, JoinError> {
    let connecting = async {
        let found = lookup_host((address.host.as_str(), address.port)).await;
        let found = found.map_err(|_| JoinError::UnknownHost(address.host.clone()))?;
        let stream = first_to_answer(found.take(MAX_ADDRESSES).collect()).await;
        stream.map_err(|error| dial_error(address, error))
    };
    let stream = tokio::time::timeout(timeout, connecting)
        .await
        .unwrap_or_else(|_| Err(dial_error(address, ErrorKind::TimedOut.into())))?;
    tcp::tune(&stream);
    Ok(stream)
}

/// The first address to answer, so that a dead one does not use up the whole timeout.
async fn first_to_answer(addresses: Vec<SocketAddr>) -> io::Result<TcpStream> {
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
                // A refusal is the most useful error: the machine is up, but nobody is hosting.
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

//! Where callers reach a host: at a port of its own, in its room at a relay, through iroh, or
//! within its own process.

use std::future::pending;
use std::io::{self, ErrorKind};
use std::net::SocketAddr;

use tokio::io::DuplexStream;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio::time::sleep;

use crate::JoinError;
use crate::timing::Pauses;
use crate::transport::iroh::{Endpoint, Incoming};
use crate::transport::origin::{Origin, origin};
use crate::transport::relay::{Call, OpenRoom};
use crate::transport::stream::Stream;
use crate::transport::tcp;

pub(crate) enum Acceptor {
    Port(TcpListener),
    Room(OpenRoom),
    Iroh(Endpoint),
    Local(mpsc::UnboundedReceiver<DuplexStream>),
}

pub(crate) enum Arrival {
    Direct(TcpStream),
    Relayed(Call),
    Iroh(Incoming),
    Local(DuplexStream),
}

impl Acceptor {
    /// Listens on a port that we had before, waiting for as long as it is busy.
    pub(crate) async fn reopen(address: SocketAddr) -> io::Result<Acceptor> {
        let mut pauses = Pauses::default();
        loop {
            match tcp::bind(address) {
                Ok(bound) => return Ok(Acceptor::Port(bound.socket)),
                // An address goes away with its network, and comes back with it.
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::AddrInUse | ErrorKind::AddrNotAvailable
                    ) => {}
                Err(error) => return Err(error),
            }
            sleep(pauses.next()).await;
        }
    }

    pub(crate) async fn next(&mut self) -> io::Result<(Arrival, Origin)> {
        match self {
            Acceptor::Port(socket) => {
                let (stream, address) = socket.accept().await?;
                tcp::tune(&stream);
                Ok((Arrival::Direct(stream), origin(address.ip())))
            }
            Acceptor::Room(room) => {
                let (call, origin) = room.next_call().await;
                Ok((Arrival::Relayed(call), origin))
            }
            // These have no address to be grouped by, so they are all one crowd.
            Acceptor::Iroh(endpoint) => {
                Ok((Arrival::Iroh(endpoint.accept().await), Origin::default()))
            }
            Acceptor::Local(pipes) => match pipes.recv().await {
                Some(pipe) => Ok((Arrival::Local(pipe), Origin::default())),
                None => pending().await,
            },
        }
    }

    /// How many callers may wait. Those with a socket together stay under macOS's 256 open files.
    pub(crate) fn capacity(&self) -> usize {
        match self {
            Acceptor::Port(_) => 128,
            Acceptor::Room(_) | Acceptor::Iroh(_) | Acceptor::Local(_) => 64,
        }
    }
}

impl Arrival {
    pub(crate) async fn stream(self) -> Result<Stream, JoinError> {
        match self {
            Arrival::Direct(stream) => Ok(Stream::direct(stream)),
            Arrival::Relayed(call) => call.answer().await.map(Stream::relayed),
            Arrival::Iroh(incoming) => incoming.stream().await,
            Arrival::Local(pipe) => Ok(Stream::in_memory(pipe)),
        }
    }
}

//! Where callers reach a host: at a port of its own, in its room at a relay, through iroh, or
//! within its own process.

use std::future::pending;
use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::pin::pin;
use std::time::Duration;

use tokio::io::DuplexStream;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};

use crate::timing::Backoff;
use crate::transport::iroh::{Endpoint, Incoming};
use crate::transport::origin::{Origin, origin};
use crate::transport::relay::{Call, OpenRoom};
use crate::transport::stream::Stream;
use crate::transport::tcp;
use crate::{JoinError, Notice};

/// Our own earlier listener closes within this time, so a port that stays busy is someone else's.
const TIME_TO_FREE_A_PORT: Duration = Duration::from_secs(2);

/// A source of callers.
pub(crate) enum Acceptor {
    Port(TcpListener),
    Room(OpenRoom),
    Iroh(Endpoint),
    Local(mpsc::UnboundedReceiver<DuplexStream>),
}

/// A caller whose stream may have yet to be opened.
pub(crate) enum Arrival {
    Direct(TcpStream),
    Relayed(Call),
    Iroh(Incoming),
    Local(DuplexStream),
}

impl Acceptor {
    /// Listens on a port that we had before, waiting for as long as it is busy.
    pub(crate) async fn reopen(address: SocketAddr) -> io::Result<Acceptor> {
        let mut backoff = Backoff::default();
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
            sleep(backoff.next()).await;
        }
    }

    /// Like [`Acceptor::reopen`], but sends a notice unless the port opens soon.
    pub(crate) async fn reopen_with_notice(
        address: SocketAddr,
        notices: &mpsc::UnboundedSender<Notice>,
    ) -> io::Result<Acceptor> {
        let mut reopening = pin!(Acceptor::reopen(address));
        let soon = timeout(TIME_TO_FREE_A_PORT, &mut reopening).await;
        if !matches!(soon, Ok(Ok(_))) {
            let _ = notices.send(Notice::PortUnavailable(address));
        }
        match soon {
            Ok(reopened) => reopened,
            Err(_) => reopening.await,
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
            // These callers have no address, so they all share one origin.
            Acceptor::Iroh(endpoint) => {
                Ok((Arrival::Iroh(endpoint.accept().await), Origin::default()))
            }
            Acceptor::Local(pipes) => match pipes.recv().await {
                Some(pipe) => Ok((Arrival::Local(pipe), Origin::default())),
                None => pending().await,
            },
        }
    }

    /// How many callers may wait. The sum stays under macOS's limit of 256 open files.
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

//! Where callers reach a host: at a port of its own, or in its room at a relay.

use std::io;

use tokio::net::{TcpListener, TcpStream};

use crate::JoinError;
use crate::transport::origin::{Origin, origin};
use crate::transport::relay::{Call, OpenRoom};
use crate::transport::tcp;

pub(crate) enum Acceptor {
    Port(TcpListener),
    Room(OpenRoom),
}

pub(crate) enum Arrival {
    Direct(TcpStream),
    Relayed(Call),
}

impl Acceptor {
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
        }
    }

    /// How many callers may wait. Both kinds together stay under macOS's 256 open files.
    pub(crate) fn capacity(&self) -> usize {
        match self {
            Acceptor::Port(_) => 128,
            Acceptor::Room(_) => 64,
        }
    }
}

impl Arrival {
    pub(crate) async fn stream(self) -> Result<TcpStream, JoinError> {
        match self {
            Arrival::Direct(stream) => Ok(stream),
            Arrival::Relayed(call) => call.answer().await,
        }
    }
}

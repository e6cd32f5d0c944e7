//! Where callers reach a host: at a port of its own, or in its room at a relay.

use std::io;

use tokio::net::{TcpListener, TcpStream};

use crate::origin::{Origin, origin};
use crate::relay::{Call, OpenRoom};
use crate::{JoinError, socket};

pub(crate) enum Entrance {
    Port(TcpListener),
    Room(OpenRoom),
}

pub(crate) enum Arrival {
    Direct(TcpStream),
    Relayed(Call),
}

impl Entrance {
    pub(crate) async fn next(&mut self) -> io::Result<(Arrival, Origin)> {
        match self {
            Entrance::Port(socket) => {
                let (stream, address) = socket.accept().await?;
                socket::tune(&stream);
                Ok((Arrival::Direct(stream), origin(address.ip())))
            }
            Entrance::Room(room) => {
                let (call, origin) = room.next_call().await;
                Ok((Arrival::Relayed(call), origin))
            }
        }
    }

    /// How many callers may wait. Both kinds together stay under macOS's 256 open files.
    pub(crate) fn capacity(&self) -> usize {
        match self {
            Entrance::Port(_) => 128,
            Entrance::Room(_) => 64,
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

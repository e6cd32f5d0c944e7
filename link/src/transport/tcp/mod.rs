//! TCP sockets with the options that a game needs.

pub(crate) mod connect;
pub(crate) mod interfaces;

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};

use socket2::{Domain, Socket, Type};
use tokio::net::{TcpListener, TcpStream};

use crate::HostError;

const DEFAULT_PORT: u16 = 7452;
const BACKLOG: i32 = 1024;

/// A listening socket, and what it can be reached on.
pub(crate) struct Bound {
    pub(crate) socket: TcpListener,
    pub(crate) address: SocketAddr,
    pub(crate) takes_ipv4: bool,
}

/// Listens on `address`, or by default on all interfaces.
pub(crate) fn listen(address: Option<SocketAddr>) -> Result<Bound, HostError> {
    address.map_or_else(|| bind_default(try_bind, |bound| bound.takes_ipv4), try_bind)
}

/// Listens on `address`, or by default on `port` of all interfaces and on no other port.
pub(crate) fn listen_at(address: Option<SocketAddr>, port: u16) -> Result<Bound, HostError> {
    address.map_or_else(|| bind_everywhere(port, try_bind, |bound| bound.takes_ipv4), try_bind)
}

/// Prefers the usual port to a free one.
fn bind_default<T>(
    bind: impl Fn(SocketAddr) -> Result<T, HostError>,
    takes_ipv4: impl Fn(&T) -> bool,
) -> Result<T, HostError> {
    let on_port = |port| bind_everywhere(port, &bind, &takes_ipv4);
    on_port(DEFAULT_PORT).or_else(|_| on_port(0))
}

/// Prefers both IP versions to IPv4 alone.
fn bind_everywhere<T>(
    port: u16,
    bind: impl Fn(SocketAddr) -> Result<T, HostError>,
    takes_ipv4: impl Fn(&T) -> bool,
) -> Result<T, HostError> {
    match bind((Ipv6Addr::UNSPECIFIED, port).into()) {
        Ok(bound) if takes_ipv4(&bound) => Ok(bound),
        Err(busy @ HostError::PortBusy(_)) => Err(busy),
        _ => bind((Ipv4Addr::UNSPECIFIED, port).into()),
    }
}

fn try_bind(address: SocketAddr) -> Result<Bound, HostError> {
    bind(address).map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => HostError::PortBusy(address),
        _ => HostError::Listen(address, error),
    })
}

pub(crate) fn bind(address: SocketAddr) -> io::Result<Bound> {
    let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    let takes_ipv4 = address.is_ipv4() || socket.set_only_v6(false).is_ok();
    // Lets a host start again straight after a game. On Windows it would let others take the port.
    #[cfg(unix)]
    socket.set_reuse_address(true)?;
    socket.set_nonblocking(true)?;
    socket.bind(&address.into())?;
    socket.listen(BACKLOG)?;
    let socket = TcpListener::from_std(socket.into())?;
    Ok(Bound { address: socket.local_addr()?, socket, takes_ipv4 })
}

/// Sends small messages at once, and keeps the kernel's unsent queue short so that a bet does not
/// wait behind a whole deal. A game works without either, so a refusal is ignored.
pub(crate) fn tune(stream: &TcpStream) {
    let _ = stream.set_nodelay(true);
    #[cfg(any(target_os = "linux", target_os = "android"))]
    let _ = socket2::SockRef::from(stream).set_tcp_notsent_lowat(32 * 1024);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where the default lands on a pretend machine.
    fn default_on(has_ipv6: bool, dual_stack: bool, port_is_busy: bool) -> String {
        let bind = |address: SocketAddr| match address {
            SocketAddr::V6(_) if !has_ipv6 => {
                Err(HostError::Listen(address, ErrorKind::Unsupported.into()))
            }
            _ if port_is_busy && address.port() != 0 => Err(HostError::PortBusy(address)),
            _ => Ok(address),
        };
        bind_default(bind, |_| dual_stack).unwrap().to_string()
    }

    #[test]
    fn the_default_falls_back_to_ipv4_and_to_a_free_port() {
        assert_eq!(default_on(true, true, false), "[::]:7452");
        assert_eq!(default_on(true, true, true), "[::]:0");
        assert_eq!(default_on(true, false, false), "0.0.0.0:7452");
        assert_eq!(default_on(false, false, false), "0.0.0.0:7452");
        assert_eq!(default_on(false, false, true), "0.0.0.0:0");
    }
}

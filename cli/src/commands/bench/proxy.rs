//! A loopback TCP proxy that delays and rate-limits one connection.
//!
//! `benches/compare` compiles this file too, so it uses the standard library alone.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

const CHUNK_BYTES: usize = 16 * 1024;

/// How much may queue for the wire before the sender is held back. With none, each late wake-up
/// would leave the wire idle.
const QUEUE: Duration = Duration::from_millis(5);

/// The link to imitate.
#[derive(Clone, Copy)]
pub(super) struct Network {
    pub(super) round_trip: Duration,
    /// In each direction.
    pub(super) megabits_per_second: Option<f64>,
}

impl Network {
    /// Starts a proxy in front of the host of `invite`, and returns an invite that leads to it.
    pub(super) fn reroute(self, invite: &str) -> io::Result<String> {
        let (code, host) = invite.split_once('@').ok_or(ErrorKind::InvalidInput)?;
        let host = host.parse().map_err(io::Error::other)?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let address = listener.local_addr()?;
        // The players see a failure here as a closed connection.
        thread::spawn(move || self.serve(&listener, host));
        Ok(format!("{code}@{address}"))
    }

    fn serve(self, listener: &TcpListener, host: SocketAddr) -> io::Result<()> {
        let (guest, _) = listener.accept()?;
        // TCP's own handshake.
        thread::sleep(self.round_trip);
        let host = TcpStream::connect(host)?;
        self.carry(guest.try_clone()?, host.try_clone()?)?;
        self.carry(host, guest)
    }

    /// Carries one direction, on two threads that end with it.
    fn carry(self, mut from: TcpStream, mut to: TcpStream) -> io::Result<()> {
        to.set_nodelay(true)?;
        let (departures, arrivals) = mpsc::channel();
        thread::spawn(move || {
            let mut buffer = [0; CHUNK_BYTES];
            let mut wire_free = Instant::now();
            while let Ok(length @ 1..) = from.read(&mut buffer) {
                wire_free = wire_free.max(Instant::now()) + self.time_to_send(length);
                let due = wire_free + self.round_trip / 2;
                if departures.send((due, buffer[..length].to_vec())).is_err() {
                    break;
                }
                thread::sleep(time_until(wire_free).saturating_sub(QUEUE));
            }
        });
        thread::spawn(move || {
            for (due, chunk) in arrivals {
                thread::sleep(time_until(due));
                to.write_all(&chunk)?;
            }
            to.shutdown(Shutdown::Write)
        });
        Ok(())
    }

    fn time_to_send(self, bytes: usize) -> Duration {
        let megabits = bytes as f64 * 8e-6;
        Duration::from_secs_f64(self.megabits_per_second.map_or(0.0, |rate| megabits / rate))
    }
}

fn time_until(moment: Instant) -> Duration {
    moment.saturating_duration_since(Instant::now())
}

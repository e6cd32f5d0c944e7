//! A loopback proxy that cuts, stalls or slows the connection as a test tells it to.

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use nodealer_poker::Seat;

/// Lets this many writes of a seat's through. Of its next, only the first half arrives.
type Cut = (Seat, u32);

pub(crate) struct Proxy {
    pub(crate) address: SocketAddr,
    faults: Arc<Mutex<Faults>>,
}

#[derive(Default)]
struct Faults {
    cuts: VecDeque<Cut>,
    /// Each way.
    delay: Duration,
    bytes_per_second: Option<u32>,
    /// Until when all that each seat sends is held.
    held_until: [Option<Instant>; 2],
}

/// An address that nobody is listening on just now.
pub(crate) fn free_address() -> SocketAddr {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap()
}

impl Proxy {
    pub(crate) fn to(host: SocketAddr) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Self { address: listener.local_addr().unwrap(), faults: Arc::default() };
        let faults = proxy.faults.clone();
        thread::spawn(move || {
            for guest in listener.incoming().flatten() {
                let Ok(host) = TcpStream::connect(host) else { continue };
                for (seat, from, to) in [(Seat::Host, &host, &guest), (Seat::Guest, &guest, &host)]
                {
                    let (from, to, faults) =
                        (from.try_clone().unwrap(), to.try_clone().unwrap(), faults.clone());
                    thread::spawn(move || forward(seat, from, to, &faults));
                }
            }
        });
        proxy
    }

    /// Each cut counts from the one before.
    pub(crate) fn cut(&self, cuts: impl IntoIterator<Item = Cut>) {
        self.faults.lock().unwrap().cuts.extend(cuts);
    }

    pub(crate) fn cuts_left(&self) -> usize {
        self.faults.lock().unwrap().cuts.len()
    }

    pub(crate) fn slow_down(&self, round_trip: Duration, bytes_per_second: Option<u32>) {
        let mut faults = self.faults.lock().unwrap();
        (faults.delay, faults.bytes_per_second) = (round_trip / 2, bytes_per_second);
    }

    /// Holds all that `seat` sends for this long, on any connection.
    pub(crate) fn hold(&self, seat: Seat, time: Duration) {
        self.faults.lock().unwrap().held_until[seat.index()] = Some(Instant::now() + time);
    }
}

impl Faults {
    fn is_cut(&mut self, seat: Seat) -> bool {
        match self.cuts.front_mut().filter(|(sender, _)| *sender == seat) {
            Some((_, 0)) => return self.cuts.pop_front().is_some(),
            Some((_, writes)) => *writes -= 1,
            None => {}
        }
        false
    }
}

fn forward(seat: Seat, from: TcpStream, mut to: TcpStream, faults: &Mutex<Faults>) {
    to.set_nodelay(true).ok();
    for (sent, bytes) in read_ahead(from.try_clone().unwrap()) {
        let (is_cut, due, rate) = {
            let mut faults = faults.lock().unwrap();
            let due = faults.held_until[seat.index()].unwrap_or(sent).max(sent + faults.delay);
            (faults.is_cut(seat), due, faults.bytes_per_second)
        };
        sleep(due.saturating_duration_since(Instant::now()));
        if is_cut {
            to.write_all(&bytes[..bytes.len() / 2]).ok();
            from.shutdown(Shutdown::Both).ok();
            to.shutdown(Shutdown::Both).ok();
            return;
        }
        let mut pieces = bytes.chunks(rate.map_or(bytes.len(), |rate| rate as usize / 20));
        let written = pieces.try_for_each(|piece| {
            sleep(
                rate.map_or(Duration::ZERO, |rate| Duration::from_secs(piece.len() as u64) / rate),
            );
            to.write_all(piece)
        });
        if written.is_err() {
            break;
        }
    }
    let delay = faults.lock().unwrap().delay;
    sleep(delay);
    to.shutdown(Shutdown::Write).ok();
}

/// Each read with its time. Like a router with a deep queue, it never holds the sender back.
fn read_ahead(mut from: TcpStream) -> mpsc::Receiver<(Instant, Vec<u8>)> {
    let (sender, reads) = mpsc::channel();
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 18];
        while let Ok(count @ 1..) = from.read(&mut buffer)
            && sender.send((Instant::now(), buffer[..count].to_vec())).is_ok()
        {}
    });
    reads
}

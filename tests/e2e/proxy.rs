//! A loopback proxy that cuts the connection where a test tells it to.

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use nodealer_poker::Seat;

/// Lets this many writes of a seat's through. Of its next, only the first half arrives.
type Cut = (Seat, u32);

pub(crate) struct Proxy {
    pub(crate) address: SocketAddr,
    cuts: Arc<Mutex<VecDeque<Cut>>>,
}

/// An address that nobody is listening on just now.
pub(crate) fn free_address() -> SocketAddr {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap()
}

impl Proxy {
    pub(crate) fn to(host: SocketAddr) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Self { address: listener.local_addr().unwrap(), cuts: Arc::default() };
        let cuts = proxy.cuts.clone();
        thread::spawn(move || {
            for guest in listener.incoming().flatten() {
                let Ok(host) = TcpStream::connect(host) else { continue };
                for (seat, from, to) in [(Seat::Host, &host, &guest), (Seat::Guest, &guest, &host)]
                {
                    let (from, to, cuts) =
                        (from.try_clone().unwrap(), to.try_clone().unwrap(), cuts.clone());
                    thread::spawn(move || forward(seat, from, to, &cuts));
                }
            }
        });
        proxy
    }

    /// Each cut counts from the one before.
    pub(crate) fn cut(&self, cuts: impl IntoIterator<Item = Cut>) {
        self.cuts.lock().unwrap().extend(cuts);
    }

    pub(crate) fn cuts_left(&self) -> usize {
        self.cuts.lock().unwrap().len()
    }
}

fn forward(seat: Seat, mut from: TcpStream, mut to: TcpStream, cuts: &Mutex<VecDeque<Cut>>) {
    let is_cut = || {
        let mut cuts = cuts.lock().unwrap();
        match cuts.front_mut().filter(|(sender, _)| *sender == seat) {
            Some((_, 0)) => return cuts.pop_front().is_some(),
            Some((_, writes)) => *writes -= 1,
            None => {}
        }
        false
    };
    to.set_nodelay(true).ok();
    let mut buffer = vec![0; 1 << 18];
    while let Ok(count @ 1..) = from.read(&mut buffer) {
        if is_cut() {
            to.write_all(&buffer[..count / 2]).ok();
            from.shutdown(Shutdown::Both).ok();
            to.shutdown(Shutdown::Both).ok();
            return;
        } else if to.write_all(&buffer[..count]).is_err() {
            break;
        }
    }
    to.shutdown(Shutdown::Write).ok();
}

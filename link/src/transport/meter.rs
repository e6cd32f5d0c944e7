//! Counting the bytes that cross a stream.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use tokio::time::Instant;

/// The bytes that crossed the socket, with the handshake, framing and keepalives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    /// Bytes written.
    pub sent: u64,
    /// Bytes read.
    pub received: u64,
}

pub(crate) struct Meter {
    started: Instant,
    /// Milliseconds from `started` to the last read.
    last_heard: AtomicU64,
    sent: AtomicU64,
    received: AtomicU64,
    first_write: OnceLock<Instant>,
    /// From the first write to the next read, which in a handshake answers it.
    round_trip: OnceLock<Duration>,
}

impl Meter {
    pub(super) fn new() -> Meter {
        let [last_heard, sent, received] = [0; 3].map(AtomicU64::new);
        let (first_write, round_trip) = Default::default();
        Meter { started: Instant::now(), last_heard, sent, received, first_write, round_trip }
    }

    pub(super) fn count_read(&self, bytes: usize) {
        self.received.fetch_add(bytes as u64, Relaxed);
        self.last_heard.store(self.started.elapsed().as_millis() as u64, Relaxed);
        if let Some(written) = self.first_write.get() {
            self.round_trip.get_or_init(|| written.elapsed());
        }
    }

    pub(super) fn count_written(&self, bytes: usize) {
        self.sent.fetch_add(bytes as u64, Relaxed);
        self.first_write.get_or_init(Instant::now);
    }

    pub(crate) fn first_round_trip(&self) -> Option<Duration> {
        self.round_trip.get().copied()
    }

    pub(crate) fn quiet_for(&self) -> Duration {
        self.started.elapsed().saturating_sub(Duration::from_millis(self.last_heard.load(Relaxed)))
    }

    pub(crate) fn traffic(&self) -> Traffic {
        Traffic { sent: self.sent.load(Relaxed), received: self.received.load(Relaxed) }
    }
}

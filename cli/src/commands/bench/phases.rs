//! Splits a deal's time into phases from outside, since the protocol has no clock.

use std::time::{Duration, Instant};

use nodealer_mpc::{Link, LinkError};

/// OT extension, two flights for the leaky triples, and two to check them and toss for buckets.
const TRIPLE_FLIGHTS: usize = 5;

/// One player's wall time in each phase, waiting included.
#[derive(Default)]
pub(super) struct Phases {
    pub(super) triples: Duration,
    pub(super) garbling: Duration,
    pub(super) opening: Duration,
}

/// Watches one batch for the first message that follows the triples.
pub(super) struct WatchedLink<'a, L> {
    link: &'a mut L,
    sent: usize,
    triples_done: Option<Instant>,
}

impl<'a, L> WatchedLink<'a, L> {
    pub(super) fn new(link: &'a mut L) -> Self {
        Self { link, sent: 0, triples_done: None }
    }

    pub(super) fn triples_done(self) -> Instant {
        self.triples_done.expect("a finished batch has gone past its triples")
    }
}

impl<L: Link> Link for WatchedLink<'_, L> {
    async fn send(&mut self, message: Vec<u8>) -> Result<(), LinkError> {
        if self.sent == TRIPLE_FLIGHTS {
            self.triples_done = Some(Instant::now());
        }
        self.sent += 1;
        self.link.send(message).await
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        self.link.receive(limit).await
    }
}

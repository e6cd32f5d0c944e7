//! Dialling a host by all its routes at once.

use std::time::Duration;

use tokio::task::JoinSet;
use tokio::time::sleep;

use crate::JoinError;
use crate::invite::route::{Route, Routes};
use crate::timing::Backoff;
use crate::transport::relay;
use crate::transport::stream::Stream;
use crate::transport::tcp::connect::{HEAD_START, connect};

/// Attempts on all routes, which are handed over one at a time. Dropping it ends the rest.
pub(crate) struct Race {
    attempts: JoinSet<(Candidate, Result<Stream, JoinError>)>,
    timeout: Duration,
}

/// A route in a [`Race`], and how long to wait before it is tried again.
pub(crate) struct Candidate {
    pub(crate) route: Route,
    backoff: Backoff,
}

impl Race {
    /// `timeout` bounds each attempt.
    pub(crate) fn start(routes: &Routes, timeout: Duration) -> Race {
        let mut race = Race { attempts: JoinSet::new(), timeout };
        for (rank, route) in (0..).zip(&routes.0) {
            let candidate = Candidate { route: route.clone(), backoff: Backoff::default() };
            race.spawn_attempt(candidate, HEAD_START * rank);
        }
        race
    }

    /// The next attempt to end, or `None` if none is left.
    pub(crate) async fn next(&mut self) -> Option<(Candidate, Result<Stream, JoinError>)> {
        Some(self.attempts.join_next().await?.expect("dialling does not panic"))
    }

    pub(crate) fn is_over(&self) -> bool {
        self.attempts.is_empty()
    }

    /// Tries a route again after a pause, without waiting for the others.
    pub(crate) fn retry(&mut self, mut candidate: Candidate) {
        let pause = candidate.backoff.next();
        self.spawn_attempt(candidate, pause);
    }

    fn spawn_attempt(&mut self, candidate: Candidate, delay: Duration) {
        let timeout = self.timeout;
        self.attempts.spawn(async move {
            if !delay.is_zero() {
                sleep(delay).await;
            }
            let Route { address, room } = &candidate.route;
            let outcome = match *room {
                Some(room) => relay::call(address, room, timeout).await.map(Stream::relayed),
                None => connect(address, timeout).await.map(Stream::direct),
            };
            (candidate, outcome)
        });
    }
}

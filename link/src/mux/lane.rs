//! One of a connection's two streams of messages.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use nodealer_mpc::{Link, LinkError};
use tokio::task::yield_now;
use tokio::time::{Instant, Sleep, sleep};

use crate::mux::Mux;
use crate::mux::frame::LaneId;
use crate::timing::after;

/// An ordered stream of messages, which never waits on the connection's other lane.
///
/// `send` queues its message when first polled, and never waits for the network. It fails only
/// when `receive` would, so an error cannot hide the peer's last messages on this lane.
///
/// `receive` is cancel-safe. It hands over every message that arrived whole before it reports a
/// failure. [`LinkError::Stalled`] ends only that call; any other error ends the connection.
/// On the deal lane it first waits, within its patience, for the socket to take all that we sent.
pub struct Lane {
    id: LaneId,
    mux: Arc<Mux>,
    patience: Option<Duration>,
    /// Kept between calls: moving a timer later is far cheaper than registering a new one.
    deadline: Pin<Box<Sleep>>,
}

impl Lane {
    pub(crate) fn new(id: LaneId, mux: Arc<Mux>, timeout: Duration) -> Lane {
        Lane { id, mux, patience: Some(timeout), deadline: Box::pin(sleep(timeout)) }
    }

    /// Sets how long each call of `receive` waits for a whole message: at first, the connection's
    /// timeout. Neither keepalives nor parts of the message extend it. With `None` it waits for
    /// as long as the line is alive.
    pub fn set_patience(&mut self, patience: Option<Duration>) {
        self.patience = patience;
    }

    /// Sets the most unread bytes that the peer may queue here: at first, 256 KiB. A message
    /// counts as its announced length plus 64, and an excess is a [`LinkError::Violation`].
    ///
    /// Raise it before the peer may send more. On a current-thread runtime, nothing is read until
    /// the first `await` after the connection is made.
    pub fn set_backlog_limit(&mut self, bytes: usize) {
        self.mux.set_backlog_limit(self.id, bytes);
    }
}

impl Link for Lane {
    async fn send(&mut self, message: Vec<u8>) -> Result<(), LinkError> {
        self.mux.enqueue(self.id, message)?;
        // A dealer computes between messages, on the writer's thread. Yielding sends this one
        // first, so the peer can compute at the same time. Play messages wait to share a write.
        if self.id == LaneId::Deal {
            yield_now().await;
        }
        Ok(())
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        if let Some(patience) = self.patience {
            self.deadline.as_mut().reset(after(Instant::now(), patience));
        }
        loop {
            // A dealer goes on to compute, on the writer's thread. If part of its last message
            // were still queued, the peer would stand idle for all that time.
            let held_back = self.id == LaneId::Deal && self.mux.is_sending(self.id);
            if !held_back && let Some(message) = self.mux.take_message(self.id, limit)? {
                return Ok(message);
            }
            tokio::select! {
                biased;
                () = self.mux.lane_woken(self.id) => {}
                () = &mut self.deadline, if self.patience.is_some() => break,
            }
        }
        // The reader may be ready at this same instant, with the message or a more exact error.
        yield_now().await;
        self.mux.take_message(self.id, limit)?.ok_or(LinkError::Stalled)
    }
}

impl Drop for Lane {
    fn drop(&mut self) {
        if self.id == LaneId::Deal {
            self.mux.abandon_deal();
        }
    }
}

impl fmt::Debug for Lane {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Lane").field(&self.id).finish()
    }
}

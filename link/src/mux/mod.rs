//! The state that the two lanes, the reader and the writer share, and the wake-ups between them.

pub(crate) mod frame;
pub(crate) mod lane;
pub(crate) mod line;
pub(crate) mod merged;
pub(crate) mod queues;

use std::sync::{Mutex, MutexGuard, PoisonError};

use nodealer_mpc::LinkError;
use tokio::sync::Notify;
use tokio::sync::futures::Notified;

use crate::mux::frame::{Frame, LaneId};
use crate::mux::queues::{Inbox, Outbox};

#[derive(Default)]
pub(crate) struct Mux {
    state: Mutex<State>,
    wake_lanes: [Notify; 2],
    wake_writer: Notify,
}

#[derive(Default)]
struct State {
    inboxes: [Inbox; 2],
    outboxes: [Outbox; 2],
    /// Whether the outbox or the writer holds anything of each lane.
    unwritten: [bool; 2],
    /// Why nothing more will arrive.
    failure: Option<LinkError>,
    deal_abandoned: bool,
    closing: bool,
}

/// What the writer should do next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WriterStep {
    Write,
    Wait,
    Close,
}

impl Mux {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Queues a lane's message for the writer.
    pub(crate) fn enqueue(&self, lane: LaneId, message: Vec<u8>) -> Result<(), LinkError> {
        let mut state = self.lock();
        match state.failure {
            Some(failure) if state.inboxes[lane as usize].is_empty() => return Err(failure),
            // The failure must not be reported before the messages that came ahead of it.
            Some(_) => return Ok(()),
            None => state.outboxes[lane as usize].push(message)?,
        }
        state.unwritten[lane as usize] = true;
        self.wake_writer.notify_one();
        Ok(())
    }

    /// Takes a lane's next message, or `None` if it may yet come.
    pub(crate) fn take_message(
        &self,
        lane: LaneId,
        limit: usize,
    ) -> Result<Option<Vec<u8>>, LinkError> {
        let mut state = self.lock();
        match state.inboxes[lane as usize].pop(limit) {
            Ok(None) => state.failure.map_or(Ok(None), Err),
            Ok(message) => Ok(message),
            Err(violation) => {
                drop(state);
                self.fail(violation);
                Err(violation)
            }
        }
    }

    /// Whether the socket has yet to take part of a lane's messages, on a line that still works.
    pub(crate) fn is_sending(&self, lane: LaneId) -> bool {
        let state = self.lock();
        state.unwritten[lane as usize] && state.failure.is_none()
    }

    /// The backlog of both outboxes, in bytes.
    pub(crate) fn unsent(&self) -> usize {
        self.lock().outboxes.iter().map(|outbox| outbox.backlog).sum()
    }

    /// Waits until [`Mux::take_message`] or [`Mux::is_sending`] is worth calling again.
    pub(crate) fn lane_woken(&self, lane: LaneId) -> Notified<'_> {
        self.wake_lanes[lane as usize].notified()
    }

    pub(crate) fn set_backlog_limit(&self, lane: LaneId, bytes: usize) {
        self.lock().inboxes[lane as usize].backlog_limit = bytes;
    }

    /// Takes a frame from the reader.
    pub(crate) fn deliver(&self, frame: Frame<'_>) -> Result<(), LinkError> {
        let mut state = self.lock();
        if let Some(failure) = state.failure {
            return Err(failure);
        }
        let (lane, content) = match frame {
            Frame::Keepalive => return Ok(()),
            Frame::Begin { lane, length, content } => {
                state.inboxes[lane as usize].begin(length)?;
                (lane, content)
            }
            Frame::More { lane, content } => (lane, content),
        };
        if state.inboxes[lane as usize].extend(content)? {
            self.wake_lanes[lane as usize].notify_one();
        }
        Ok(())
    }

    /// Encodes the writer's next frame, if any, into `plain`. Play goes before deal.
    pub(crate) fn next_frame(&self, plain: &mut Vec<u8>) -> WriterStep {
        let mut state = self.lock();
        let skip_deal = state.closing && state.deal_abandoned;
        let [play, deal] = &mut state.outboxes;
        if play.next_frame(LaneId::Play, plain)
            || (!skip_deal && deal.next_frame(LaneId::Deal, plain))
        {
            WriterStep::Write
        } else if state.closing {
            WriterStep::Close
        } else {
            WriterStep::Wait
        }
    }

    /// Notes that the socket has taken every frame that the writer was given.
    pub(crate) fn note_written(&self) {
        let State { outboxes, unwritten, .. } = &mut *self.lock();
        for ((outbox, unwritten), wake_lane) in outboxes.iter().zip(unwritten).zip(&self.wake_lanes)
        {
            if *unwritten && outbox.is_empty() {
                *unwritten = false;
                wake_lane.notify_one();
            }
        }
    }

    /// Waits until [`Mux::next_frame`] is worth calling again.
    pub(crate) fn writer_woken(&self) -> Notified<'_> {
        self.wake_writer.notified()
    }

    /// Notes that the deal lane was dropped. Its queue is sent only until the line closes.
    pub(crate) fn abandon_deal(&self) {
        self.lock().deal_abandoned = true;
    }

    /// Tells the writer to finish what is queued and stop.
    pub(crate) fn close(&self) {
        self.lock().closing = true;
        self.wake_writer.notify_one();
    }

    /// Ends both lanes. The first cause is the one reported.
    pub(crate) fn fail(&self, cause: LinkError) {
        self.lock().failure.get_or_insert(cause);
        self.wake_lanes.iter().for_each(Notify::notify_one);
    }
}

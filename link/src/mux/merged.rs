//! A connection whose two lanes are read as one, as a ring table reads them.

use std::fmt;

use nodealer_mpc::LinkError;

use crate::mux::frame::LaneId;
use crate::{Connection, Lane, Line, Traffic};

/// Both lanes of a connection. Each keeps its order, and play messages overtake deal messages.
///
/// Sending never waits, so one task can serve many connections.
pub struct MergedLanes {
    line: Line,
    /// Dropping this would keep its last messages from being sent on closing.
    _deal: Lane,
}

impl From<Connection> for MergedLanes {
    fn from(Connection { line, deal, .. }: Connection) -> MergedLanes {
        MergedLanes { line, _deal: deal }
    }
}

impl MergedLanes {
    /// Queues a message on the play lane. A dead line is reported by `receive`.
    pub fn send_play(&self, message: Vec<u8>) {
        let _ = self.line.mux.enqueue(LaneId::Play, message);
    }

    /// Queues a message on the deal lane. A dead line is reported by `receive`.
    pub fn send_deal(&self, message: Vec<u8>) {
        let _ = self.line.mux.enqueue(LaneId::Deal, message);
    }

    /// The bytes that wait to be sent, with 64 more for each message.
    pub fn unsent(&self) -> usize {
        self.line.mux.unsent()
    }

    /// The next message of either lane, for as long as the line is alive. It is cancel-safe.
    ///
    /// # Errors
    ///
    /// Why the connection ended, after every message that arrived whole, or at one over `limit`.
    pub async fn receive(&self, limit: usize) -> Result<Vec<u8>, LinkError> {
        let mux = &self.line.mux;
        loop {
            let play = mux.take_message(LaneId::Play, limit);
            if let Ok(Some(message)) = play {
                return Ok(message);
            }
            if let Some(message) = mux.take_message(LaneId::Deal, limit)? {
                return Ok(message);
            }
            play?;
            tokio::select! {
                biased;
                () = mux.lane_woken(LaneId::Play) => {}
                () = mux.lane_woken(LaneId::Deal) => {}
            }
        }
    }

    /// What carries the lanes.
    pub fn line(&self) -> &Line {
        &self.line
    }

    /// Like [`Line::close`].
    pub async fn close(self) -> Traffic {
        self.line.close().await
    }
}

impl fmt::Debug for MergedLanes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("MergedLanes").field(&self.line).finish()
    }
}

//! The queues between the lanes and the line, where messages become frames and back again.
//! Nothing here waits, encrypts or touches a socket.

use std::collections::VecDeque;

use nodealer_mpc::LinkError;

use crate::mux::frame::{CHUNK, Frame, LaneId};

const DEFAULT_BACKLOG_LIMIT: usize = 256 * 1024;
/// What a waiting message costs beyond its content, so that empty ones cannot fill our memory.
const MESSAGE_OVERHEAD: usize = 64;

/// One lane's messages from the peer.
pub(crate) struct Inbox {
    whole: VecDeque<Vec<u8>>,
    /// The message now arriving, and its announced length.
    partial: Option<(Vec<u8>, usize)>,
    /// The cost of all the above, with the partial message at its announced length.
    backlog: usize,
    pub(crate) backlog_limit: usize,
}

impl Default for Inbox {
    fn default() -> Inbox {
        let backlog_limit = DEFAULT_BACKLOG_LIMIT;
        Inbox { whole: VecDeque::new(), partial: None, backlog: 0, backlog_limit }
    }
}

impl Inbox {
    /// Makes room for a message of the announced length.
    pub(crate) fn begin(&mut self, length: u32) -> Result<(), LinkError> {
        let length = length as usize;
        let backlog = self.backlog.saturating_add(length).saturating_add(MESSAGE_OVERHEAD);
        // Stops a peer from claiming, or piling up, more than we are willing to hold.
        if backlog > self.backlog_limit || self.partial.is_some() {
            return Err(LinkError::Violation);
        }
        self.backlog = backlog;
        self.partial = Some((Vec::with_capacity(length), length));
        Ok(())
    }

    /// Adds to the message now arriving, and says whether that completed it.
    pub(crate) fn extend(&mut self, content: &[u8]) -> Result<bool, LinkError> {
        let (mut message, length) = self.partial.take().ok_or(LinkError::Violation)?;
        if content.len() > length - message.len() {
            return Err(LinkError::Violation);
        }
        message.extend_from_slice(content);
        if message.len() < length {
            self.partial = Some((message, length));
            return Ok(false);
        }
        self.whole.push_back(message);
        Ok(true)
    }

    /// The oldest whole message. One over `limit` stays put, so nothing behind it is ever read.
    pub(crate) fn pop(&mut self, limit: usize) -> Result<Option<Vec<u8>>, LinkError> {
        if self.whole.front().is_some_and(|message| message.len() > limit) {
            return Err(LinkError::Violation);
        }
        let message = self.whole.pop_front();
        Ok(message.inspect(|message| self.backlog -= message.len() + MESSAGE_OVERHEAD))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.whole.is_empty()
    }
}

/// One lane's messages to the peer.
#[derive(Default)]
pub(crate) struct Outbox {
    messages: VecDeque<Vec<u8>>,
    /// How much of the first message has been framed.
    framed: usize,
    /// The cost of all the messages.
    pub(crate) backlog: usize,
}

impl Outbox {
    /// Queues a message, unless it is too long for a frame to announce.
    pub(crate) fn push(&mut self, message: Vec<u8>) -> Result<(), LinkError> {
        u32::try_from(message.len()).map_err(|_| LinkError::Violation)?;
        self.backlog += message.len() + MESSAGE_OVERHEAD;
        self.messages.push_back(message);
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.messages.is_empty()
    }

    /// Encodes the next frame into `plain`, and says whether there was one.
    pub(crate) fn next_frame(&mut self, lane: LaneId, plain: &mut Vec<u8>) -> bool {
        let Some(message) = self.messages.front() else { return false };
        let end = message.len().min(self.framed + CHUNK);
        let content = &message[self.framed..end];
        match self.framed {
            0 => Frame::Begin { lane, length: message.len() as u32, content }.encode(plain),
            _ => Frame::More { lane, content }.encode(plain),
        }
        self.framed = end;
        if end == message.len() {
            self.backlog -= end + MESSAGE_OVERHEAD;
            self.messages.pop_front();
            self.framed = 0;
        }
        true
    }
}

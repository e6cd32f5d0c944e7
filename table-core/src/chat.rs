//! The limits on chat.

use std::time::Duration;

use crate::printable;

const MAX_CHARS: usize = 280;
const INTERVAL: Duration = Duration::from_secs(1);

/// Why a line of chat was not passed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ChatError {
    #[error("there is nothing to say")]
    Empty,
    #[error("a chat line has at most {MAX_CHARS} characters")]
    TooLong,
    #[error("too much chat: wait a second between lines")]
    TooFast,
}

/// Admits one player's chat: a burst of lines, then one a second.
pub(crate) struct ChatLimit {
    burst: u32,
    /// When the lines admitted so far would all have been said at the steady rate.
    drained: Duration,
}

impl ChatLimit {
    pub(crate) fn for_us() -> Self {
        Self { burst: 10, drained: Duration::ZERO }
    }

    /// Allows a longer burst, since the network may bunch up an honest player's lines.
    pub(crate) fn for_peer() -> Self {
        Self { burst: 40, drained: Duration::ZERO }
    }

    /// Counts one more line, unless it comes too soon.
    pub(crate) fn allows(&mut self, now: Duration) -> bool {
        let drained = self.drained.max(now) + INTERVAL;
        let is_allowed = drained <= now + INTERVAL * self.burst;
        if is_allowed {
            self.drained = drained;
        }
        is_allowed
    }

    pub(crate) fn admit(&mut self, text: &str, now: Duration) -> Result<String, ChatError> {
        let text = printable(text);
        match text.chars().count() {
            0 => Err(ChatError::Empty),
            1..=MAX_CHARS if self.allows(now) => Ok(text),
            1..=MAX_CHARS => Err(ChatError::TooFast),
            _ => Err(ChatError::TooLong),
        }
    }
}

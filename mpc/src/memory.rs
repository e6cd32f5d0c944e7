//! Both players in one process, on one thread, for tests, audits and examples.

use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures_lite::{StreamExt, future};

use crate::{Link, LinkError};

/// One end of a [`pair`]. Once it is dropped, the other end reads what was already sent and then
/// gets [`LinkError::Closed`].
#[derive(Debug)]
pub struct MemoryLink {
    outgoing: UnboundedSender<Vec<u8>>,
    incoming: UnboundedReceiver<Vec<u8>>,
}

/// Two links, each connected to the other.
pub fn pair() -> (MemoryLink, MemoryLink) {
    let (to_second, from_first) = unbounded();
    let (to_first, from_second) = unbounded();
    (
        MemoryLink { outgoing: to_second, incoming: from_second },
        MemoryLink { outgoing: to_first, incoming: from_first },
    )
}

/// Runs two futures in turns on this thread until both are done.
///
/// If one player may fail, move its link into its future. The link is then dropped when that
/// future ends, and the other player does not wait for ever.
pub fn run_both<A, B>(first: impl Future<Output = A>, second: impl Future<Output = B>) -> (A, B) {
    future::block_on(future::zip(first, second))
}

impl Link for MemoryLink {
    async fn send(&mut self, message: Vec<u8>) -> Result<(), LinkError> {
        // As on a socket, sending to a closed end succeeds and the next read reports it. A player
        // therefore still reads, and checks, all that the other sent before it left.
        let _ = self.outgoing.unbounded_send(message);
        Ok(())
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        let message = self.incoming.next().await.ok_or(LinkError::Closed)?;
        if message.len() > limit { Err(LinkError::Violation) } else { Ok(message) }
    }
}

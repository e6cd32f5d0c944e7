//! What the protocol needs from a connection.

/// Why a message could not be sent or received.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The connection was closed or reset.
    #[error("the connection was closed")]
    Closed,
    /// Nothing at all arrived within the timeout.
    #[error("the other side went silent")]
    Silent,
    /// The connection is alive, but the awaited message did not arrive within the timeout.
    #[error("the other side stopped answering")]
    Stalled,
    /// A frame did not decrypt. Anyone on the path can cause this, so it does not show cheating.
    #[error("the data was damaged on the way")]
    Damaged,
    /// The peer itself sent a malformed frame, or more than the protocol allows.
    #[error("the other side sent more than the protocol allows, or a malformed frame")]
    Violation,
}

/// An ordered, private and authenticated stream of messages between the two players.
pub trait Link: Send {
    /// Sends a message without waiting for the peer to ask for it.
    fn send(&mut self, message: Vec<u8>) -> impl Future<Output = Result<(), LinkError>> + Send;

    /// Returns the next message, or [`LinkError::Violation`] if it is longer than `limit` bytes.
    fn receive(&mut self, limit: usize) -> impl Future<Output = Result<Vec<u8>, LinkError>> + Send;

    /// Sends ours and returns theirs. The peer may read ours before choosing.
    fn exchange(
        &mut self,
        ours: Vec<u8>,
        limit: usize,
    ) -> impl Future<Output = Result<Vec<u8>, LinkError>> + Send {
        async move {
            self.send(ours).await?;
            self.receive(limit).await
        }
    }
}

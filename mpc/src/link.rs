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
///
/// # Security
///
/// The protocol encrypts nothing itself. Whoever can read both directions learns every output that
/// is opened to both players, and whoever can alter a message makes an honest peer look like a cheat.
pub trait Link: Send {
    /// Sends a message without waiting for the peer to ask for it.
    ///
    /// # Errors
    ///
    /// If the connection is known to be lost. Success does not mean that the message arrived.
    fn send(&mut self, message: Vec<u8>) -> impl Future<Output = Result<(), LinkError>> + Send;

    /// Returns the next message.
    ///
    /// # Errors
    ///
    /// [`LinkError::Violation`] if it is longer than `limit` bytes, or why none can arrive.
    fn receive(&mut self, limit: usize) -> impl Future<Output = Result<Vec<u8>, LinkError>> + Send;

    /// Sends ours and returns theirs. The peer may read ours before choosing.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send) and [`receive`](Self::receive).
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

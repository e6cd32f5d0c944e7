//! A connection within one process, for practice games.

use std::fmt;
use std::time::Duration;

use nodealer_mpc::Seat;
use tokio::io::DuplexStream;

use crate::handshake::guess_limit::GuessLimit;
use crate::handshake::guest::guess;
use crate::handshake::host::greet;
use crate::handshake::within;
use crate::invite::code::Code;
use crate::transport::stream::Stream;
use crate::{Connection, Identity, JoinError};

/// Holds a whole flight of a deal, so that the sender can go on computing.
const PIPE_CAPACITY: usize = 512 * 1024;

/// One end of a pipe in memory. The two ends may run on different threads and runtimes.
pub struct LocalEnd {
    seat: Seat,
    code: Code,
    pipe: DuplexStream,
}

/// Makes the host's end and the guest's, which share a fresh code.
pub fn local_pair() -> (LocalEnd, LocalEnd) {
    let code = Code::generate();
    let (guest, pipe) = LocalEnd::calling(code.clone());
    (LocalEnd { seat: Seat::Host, code, pipe }, guest)
}

impl LocalEnd {
    /// A guest's end for `code`, and the pipe that it calls on.
    pub(crate) fn calling(code: Code) -> (LocalEnd, DuplexStream) {
        let (host, pipe) = tokio::io::duplex(PIPE_CAPACITY);
        (LocalEnd { seat: Seat::Guest, code, pipe }, host)
    }

    /// Runs the same handshake, and sets up the same encryption, as over a network.
    ///
    /// # Errors
    ///
    /// If the other end is dropped, or does not connect within `timeout`.
    pub async fn connect(
        self,
        identity: &Identity,
        timeout: Duration,
    ) -> Result<Connection, JoinError> {
        let (stream, password) = (Stream::in_memory(self.pipe), self.code.password());
        within(timeout, async {
            match self.seat {
                Seat::Guest => guess(stream, password).await?.finish(identity, timeout).await,
                Seat::Host => {
                    let greeted = greet(stream, password).await?;
                    greeted.admit(&GuessLimit::new(|_| ())).await?.finish(identity, timeout).await
                }
            }
        })
        .await
    }
}

impl fmt::Debug for LocalEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("LocalEnd").field(&self.seat).finish()
    }
}

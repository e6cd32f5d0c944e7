//! The two tasks that carry a connection: one reads frames and the other writes them.
//!
//! Neither waits for the other, so both players can send a large message at once.

use std::panic::AssertUnwindSafe;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

use nodealer_mpc::LinkError;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::task::{JoinSet, yield_now};
use tokio::time::{Instant, sleep};

use crate::mux::frame::{self, Frame, LaneId, MAX_SEALED, MAX_SENT, Opener, Sealer};
use crate::mux::{Mux, WriterStep};
use crate::timing::after;
use crate::transport::meter::Meter;
use crate::transport::stream::{PathKind, Stream};
use crate::{Lane, Path, Traffic};

/// Holds at least one frame of any length, so a read always has room.
const READ_BUFFER: usize = 2 * (frame::PREFIX + MAX_SEALED);
/// Frames cannot be reordered once encrypted, so a bet can wait behind this many bytes.
const WRITE_BUFFER: usize = 4 * MAX_SENT;
const LINGER: Duration = Duration::from_secs(1);
/// A peer cannot make us send keepalives faster than this, whatever timeout it claims.
const FASTEST_KEEPALIVE: Duration = Duration::from_millis(50);
/// Often enough that a home router remembers the connection.
const SLOWEST_KEEPALIVE: Duration = Duration::from_secs(15);

/// Carries a connection's lanes. Dropping it cuts them at once, while [`Line::close`] first sends
/// what is queued.
pub struct Line {
    pub(super) mux: Arc<Mux>,
    meter: Arc<Meter>,
    /// Nothing changes this, so a panic cannot leave it inconsistent.
    path: AssertUnwindSafe<PathKind>,
    tasks: JoinSet<()>,
}

impl Line {
    /// Spawns the tasks, and returns the line, the deal lane and the play lane.
    pub(crate) fn start(
        stream: Stream,
        sealer: Sealer,
        opener: Opener,
        timeout: Duration,
        peer_timeout: Duration,
    ) -> (Line, Lane, Lane) {
        let mux = Arc::new(Mux::default());
        let (meter, path) = (stream.meter.clone(), AssertUnwindSafe(stream.path.clone()));
        let keepalive = (timeout.min(peer_timeout) / 4).clamp(FASTEST_KEEPALIVE, SLOWEST_KEEPALIVE);
        let (input, output) = tokio::io::split(stream);
        let mut tasks = JoinSet::new();
        tasks.spawn(read(input, opener, mux.clone(), timeout));
        let writing = write(output, sealer, mux.clone(), keepalive);
        // Only the reader reports a broken line, after all that can still be read from it.
        tasks.spawn(async { drop(writing.await) });
        let lane = |id| Lane::new(id, mux.clone(), timeout);
        let (deal, play) = (lane(LaneId::Deal), lane(LaneId::Play));
        (Line { mux, meter, path, tasks }, deal, play)
    }

    /// How the bytes travel just now, unless that is within one process or not yet known. Over TCP
    /// the round trip is the handshake's.
    pub fn path(&self) -> Option<Path> {
        match &*self.path {
            PathKind::InMemory => None,
            PathKind::Fixed { relayed } => {
                Some(Path::new(*relayed, self.meter.first_round_trip()?))
            }
            PathKind::Changing(path) => path(),
        }
    }

    /// The bytes written to the socket so far, the handshake included.
    pub fn bytes_sent(&self) -> u64 {
        self.meter.traffic().sent
    }

    /// The bytes read from the socket so far, the handshake included.
    pub fn bytes_received(&self) -> u64 {
        self.meter.traffic().received
    }

    /// How long ago the last byte arrived. A live peer keeps this near a quarter of the timeout.
    pub fn quiet_for(&self) -> Duration {
        self.meter.quiet_for()
    }

    /// Sends what is queued, except on a deal lane that has been dropped, and ends the connection.
    ///
    /// It reads on until the peer closes too, because closing on unread bytes sends a reset that
    /// can destroy our last message. All this takes one second at most.
    pub async fn close(mut self) -> Traffic {
        self.mux.close();
        let finished = async { while self.tasks.join_next().await.is_some() {} };
        let _ = tokio::time::timeout(LINGER, finished).await;
        self.meter.traffic()
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        self.mux.fail(LinkError::Closed);
    }
}

impl fmt::Debug for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Line").field(&self.meter.traffic()).finish()
    }
}

async fn read(mut input: impl AsyncRead + Unpin, opener: Opener, mux: Arc<Mux>, timeout: Duration) {
    let Err(cause) = read_frames(&mut input, opener, &mux, timeout).await;
    mux.fail(cause);
    if matches!(cause, LinkError::Damaged | LinkError::Violation) {
        // The peer may still be sending, and `close` must not leave bytes unread.
        let _ = tokio::io::copy(&mut input, &mut tokio::io::sink()).await;
    }
}

async fn read_frames(
    input: &mut (impl AsyncRead + Unpin),
    mut opener: Opener,
    mux: &Mux,
    timeout: Duration,
) -> Result<std::convert::Infallible, LinkError> {
    let (mut buffer, mut filled) = (vec![0; READ_BUFFER], 0);
    let mut plain = vec![0; MAX_SEALED];
    let mut silent_at = after(Instant::now(), timeout);
    // The timer is moved only when it expires, not for each frame.
    let mut timer = pin!(sleep(timeout));
    loop {
        tokio::select! {
            biased;
            count = input.read(&mut buffer[filled..]) => match count {
                Ok(0) | Err(_) => return Err(LinkError::Closed),
                Ok(count) => filled += count,
            },
            () = &mut timer => {
                if Instant::now() >= silent_at {
                    return Err(LinkError::Silent);
                }
                timer.as_mut().reset(silent_at);
                continue;
            }
        }
        let was_full = filled == READ_BUFFER;
        let mut rest = &buffer[..filled];
        while let Some((sealed, later)) = frame::split_sealed(rest) {
            mux.deliver(Frame::decode(opener.open(sealed, &mut plain)?)?)?;
            rest = later;
        }
        let used = filled - rest.len();
        // Only a whole frame counts, or a peer could hold the line open by sending single bytes.
        if used > 0 {
            silent_at = after(Instant::now(), timeout);
            buffer.copy_within(used..filled, 0);
            filled -= used;
        }
        // A flood of frames must not starve the other tasks on this thread.
        if was_full {
            yield_now().await;
        }
    }
}

async fn write(
    mut output: impl AsyncWrite + Unpin,
    mut sealer: Sealer,
    mux: Arc<Mux>,
    keepalive: Duration,
) -> io::Result<()> {
    let (mut buffer, mut filled) = (vec![0; WRITE_BUFFER], 0);
    let mut plain = Vec::with_capacity(MAX_SENT);
    let mut keepalive_at = Instant::now() + keepalive;
    let mut timer = pin!(sleep(keepalive));
    loop {
        let next = mux.next_frame(&mut plain);
        if next == WriterStep::Write {
            filled += sealer.seal_frame(&plain, &mut buffer[filled..]);
            if filled + MAX_SENT <= WRITE_BUFFER {
                continue;
            }
        }
        if filled > 0 {
            output.write_all(&buffer[..filled]).await?;
            output.flush().await?;
            mux.note_written();
            filled = 0;
            keepalive_at = Instant::now() + keepalive;
        } else if next == WriterStep::Close {
            return output.shutdown().await;
        } else {
            tokio::select! {
                biased;
                () = mux.writer_woken() => {}
                () = &mut timer => if Instant::now() < keepalive_at {
                    timer.as_mut().reset(keepalive_at);
                } else {
                    Frame::Keepalive.encode(&mut plain);
                    filled = sealer.seal_frame(&plain, &mut buffer);
                },
            }
        }
    }
}

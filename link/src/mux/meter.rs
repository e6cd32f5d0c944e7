//! Counting the bytes that cross a stream.

use std::io;
use std::pin::Pin;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::time::Instant;

use crate::transport::stream::{Course, Stream};

/// The bytes that crossed the socket, with the handshake, framing and keepalives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    /// Bytes written.
    pub sent: u64,
    /// Bytes read.
    pub received: u64,
}

pub(crate) struct Meter {
    started: Instant,
    /// Milliseconds from `started` to the last read.
    last_heard: AtomicU64,
    sent: AtomicU64,
    received: AtomicU64,
    first_write: OnceLock<Instant>,
    /// From the first write to the next read, which in a handshake answers it.
    round_trip: OnceLock<Duration>,
}

impl Meter {
    fn new() -> Meter {
        let [last_heard, sent, received] = [0; 3].map(AtomicU64::new);
        let (first_write, round_trip) = Default::default();
        Meter { started: Instant::now(), last_heard, sent, received, first_write, round_trip }
    }

    pub(crate) fn first_round_trip(&self) -> Option<Duration> {
        self.round_trip.get().copied()
    }

    pub(crate) fn quiet_for(&self) -> Duration {
        self.started.elapsed().saturating_sub(Duration::from_millis(self.last_heard.load(Relaxed)))
    }

    pub(crate) fn read(&self) -> Traffic {
        Traffic { sent: self.sent.load(Relaxed), received: self.received.load(Relaxed) }
    }
}

/// A stream with a [`Meter`] on it.
pub(crate) struct Metered<S> {
    stream: S,
    pub(crate) meter: Arc<Meter>,
}

impl<S> Metered<S> {
    pub(crate) fn new(stream: S) -> Metered<S> {
        Metered { stream, meter: Arc::new(Meter::new()) }
    }
}

impl<S: Stream> Stream for Metered<S> {
    fn course(&self) -> Course {
        self.stream.course()
    }
}

impl<S: AsyncRead + Unpin> AsyncRead for Metered<S> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        ready!(Pin::new(&mut self.stream).poll_read(cx, buffer))?;
        self.meter.received.fetch_add((buffer.filled().len() - before) as u64, Relaxed);
        self.meter.last_heard.store(self.meter.started.elapsed().as_millis() as u64, Relaxed);
        if let Some(written) = self.meter.first_write.get() {
            self.meter.round_trip.get_or_init(|| written.elapsed());
        }
        Poll::Ready(Ok(()))
    }
}

impl<S: AsyncWrite + Unpin> AsyncWrite for Metered<S> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let written = ready!(Pin::new(&mut self.stream).poll_write(cx, bytes))?;
        self.meter.sent.fetch_add(written as u64, Relaxed);
        self.meter.first_write.get_or_init(Instant::now);
        Poll::Ready(Ok(written))
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}

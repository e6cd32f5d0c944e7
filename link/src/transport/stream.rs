//! A stream of bytes from any transport.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use nodealer_table_core::Path;
use tokio::io::{AsyncRead, AsyncWrite, DuplexStream, ReadBuf};
use tokio::net::TcpStream;

use super::meter::Meter;

/// What a connection runs over. It counts the bytes that cross it.
pub(crate) struct Stream {
    io: Box<dyn Io>,
    pub(crate) path: PathKind,
    pub(crate) meter: Arc<Meter>,
}

/// How a stream's bytes travel.
#[derive(Clone)]
#[cfg_attr(not(feature = "iroh"), allow(dead_code, reason = "only iroh changes its path"))]
pub(crate) enum PathKind {
    InMemory,
    Fixed {
        relayed: bool,
    },
    /// The function gives the current path.
    Changing(Arc<dyn Fn() -> Option<Path> + Send + Sync>),
}

pub(super) trait Io: AsyncRead + AsyncWrite + Send + Unpin {}

impl<S: AsyncRead + AsyncWrite + Send + Unpin> Io for S {}

impl Stream {
    pub(super) fn new(io: impl Io + 'static, path: PathKind) -> Stream {
        Stream { io: Box::new(io), path, meter: Arc::new(Meter::new()) }
    }

    pub(crate) fn direct(socket: TcpStream) -> Stream {
        Stream::new(socket, PathKind::Fixed { relayed: false })
    }

    pub(crate) fn relayed(socket: TcpStream) -> Stream {
        Stream::new(socket, PathKind::Fixed { relayed: true })
    }

    pub(crate) fn in_memory(pipe: DuplexStream) -> Stream {
        Stream::new(pipe, PathKind::InMemory)
    }
}

impl AsyncRead for Stream {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        ready!(Pin::new(&mut self.io).poll_read(cx, buffer))?;
        self.meter.count_read(buffer.filled().len() - before);
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Stream {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let written = ready!(Pin::new(&mut self.io).poll_write(cx, bytes))?;
        self.meter.count_written(written);
        Poll::Ready(Ok(written))
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_shutdown(cx)
    }
}

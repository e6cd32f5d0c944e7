//! A stream of bytes from any transport.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use nodealer_table_core::Path;
use tokio::io::{AsyncRead, AsyncWrite, DuplexStream, ReadBuf};
use tokio::net::TcpStream;

/// What a connection can run over.
pub(crate) trait Stream: AsyncRead + AsyncWrite + Send + Unpin + 'static {
    fn course(&self) -> Course;
}

/// How a stream's bytes travel.
#[derive(Clone)]
#[cfg_attr(not(feature = "iroh"), allow(dead_code, reason = "only iroh changes course"))]
pub(crate) enum Course {
    InMemory,
    Fixed {
        relayed: bool,
    },
    /// It gives the path of the moment.
    Changing(Arc<dyn Fn() -> Option<Path> + Send + Sync>),
}

impl Stream for DuplexStream {
    fn course(&self) -> Course {
        Course::InMemory
    }
}

pub(crate) trait Bytes: AsyncRead + AsyncWrite + Send + Unpin {}

impl<S: AsyncRead + AsyncWrite + Send + Unpin> Bytes for S {}

/// A stream over a network.
pub(crate) struct NetworkStream {
    bytes: Box<dyn Bytes>,
    course: Course,
}

impl NetworkStream {
    pub(crate) fn new(bytes: impl Bytes + 'static, course: Course) -> NetworkStream {
        NetworkStream { bytes: Box::new(bytes), course }
    }

    pub(crate) fn direct(stream: TcpStream) -> NetworkStream {
        NetworkStream::new(stream, Course::Fixed { relayed: false })
    }

    pub(crate) fn relayed(stream: TcpStream) -> NetworkStream {
        NetworkStream::new(stream, Course::Fixed { relayed: true })
    }
}

impl Stream for NetworkStream {
    fn course(&self) -> Course {
        self.course.clone()
    }
}

impl AsyncRead for NetworkStream {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.bytes).poll_read(cx, buffer)
    }
}

impl AsyncWrite for NetworkStream {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.bytes).poll_write(cx, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.bytes).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.bytes).poll_shutdown(cx)
    }
}

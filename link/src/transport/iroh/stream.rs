//! One QUIC stream.
//!
//! A kernel goes on sending what was written to a closed socket, but QUIC drops it with the
//! connection. A last message, such as "wrong code", would then look like a hang-up. So
//! shutting the stream down waits until the peer has it all.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use iroh::endpoint::{Connection, RecvStream, SendStream};
use nodealer_table_core::Path;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::Endpoint;
use crate::transport::stream::{PathKind, Stream};

/// The most that is written and not acknowledged, and so the most that a bet can wait behind.
pub(super) const SEND_WINDOW: u64 = 256 * 1024;

type Acknowledged = Pin<Box<dyn Future<Output = ()> + Send>>;

struct QuicStream {
    send: SendStream,
    receive: RecvStream,
    /// Set once we have finished sending.
    acknowledged: Option<Acknowledged>,
    _connection: Connection,
    _endpoint: Endpoint,
}

pub(super) fn new(
    endpoint: Endpoint,
    connection: Connection,
    (send, receive): (SendStream, RecvStream),
) -> Stream {
    let watched = connection.weak_handle();
    let path = PathKind::Changing(Arc::new(move || path_of(&watched.upgrade()?)));
    Stream::new(
        QuicStream {
            send,
            receive,
            acknowledged: None,
            _connection: connection,
            _endpoint: endpoint,
        },
        path,
    )
}

fn path_of(connection: &Connection) -> Option<Path> {
    let paths = connection.paths();
    let selected = paths.iter().find(|path| path.is_selected())?;
    let mut path = Path::new(selected.is_relay(), selected.rtt());
    path.may_change = true;
    Some(path)
}

impl QuicStream {
    /// Ends our half. The future is ready when the peer has all of it, or never can.
    fn finish(&mut self) -> Acknowledged {
        let _ = self.send.finish();
        let stopped = self.send.stopped();
        Box::pin(async move { drop(stopped.await) })
    }
}

impl AsyncRead for QuicStream {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        AsyncRead::poll_read(Pin::new(&mut self.receive), cx, buffer)
    }
}

impl AsyncWrite for QuicStream {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        AsyncWrite::poll_write(Pin::new(&mut self.send), cx, bytes)
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    /// After this the process may exit, and lose nothing.
    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let mut acknowledged = self.acknowledged.take().unwrap_or_else(|| self.finish());
        let polled = acknowledged.as_mut().poll(cx);
        self.acknowledged = polled.is_pending().then_some(acknowledged);
        polled.map(Ok)
    }
}

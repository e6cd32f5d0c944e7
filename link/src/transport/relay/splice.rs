//! Copying bytes between two players whom a relay has connected.

use std::io;
use std::pin::pin;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::net::tcp::{ReadHalf, WriteHalf};
use tokio::time::timeout;

/// How long a player may go on sending after the other has closed.
const LINGER: Duration = Duration::from_secs(2);
/// All that the relay holds of one direction of a game.
const BUFFER: usize = 16 * 1024;

/// Runs until either player closes, or is silent or will not read for `idle`.
pub(super) async fn splice(host: &mut TcpStream, guest: &mut TcpStream, idle: Duration) {
    let ((from_host, to_host), (from_guest, to_guest)) = (host.split(), guest.split());
    let mut down = pin!(forward(from_host, to_guest, idle));
    let mut up = pin!(forward(from_guest, to_host, idle));
    // Closing on unread bytes would send a reset, which can destroy a last message.
    tokio::select! {
        _ = &mut down => drop(timeout(LINGER, up).await),
        _ = &mut up => drop(timeout(LINGER, down).await),
    }
}

/// Reads only when all before has been written, so a slow reader slows its own sender.
async fn forward(mut from: ReadHalf<'_>, mut to: WriteHalf<'_>, idle: Duration) -> io::Result<()> {
    let mut buffer = vec![0; BUFFER];
    while let Ok(Ok(length @ 1..)) = timeout(idle, from.read(&mut buffer)).await {
        timeout(idle, to.write_all(&buffer[..length])).await??;
    }
    to.shutdown().await
}

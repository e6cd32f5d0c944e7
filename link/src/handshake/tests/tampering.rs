//! Two honest players, and a wire that flips one bit.

use std::io;

use tokio::io::{ReadHalf, WriteHalf, split};

use super::*;
use crate::handshake::wire::MAGIC;

const GREETING: usize = MAGIC.len() + 2 + 1 + SPAKE_MESSAGE;
const FROM_GUEST: usize = GREETING + NOISE_MESSAGE + INTRODUCTION + TAG;
const FROM_HOST: usize = FROM_GUEST + 1;

async fn forward(
    mut from: ReadHalf<Stream>,
    mut to: WriteHalf<Stream>,
    flip: Option<usize>,
) -> io::Result<()> {
    let mut offset = 0;
    while let Ok(byte) = from.read_u8().await {
        to.write_u8(byte ^ u8::from(flip == Some(offset)) << (offset % 8)).await?;
        offset += 1;
    }
    to.shutdown().await
}

/// The host's outcome and the guest's, given the offset to damage in what each sends.
async fn run(from_host: Option<usize>, from_guest: Option<usize>) -> (Outcome, Outcome) {
    let ((host, host_wire), (guest, guest_wire)) = (pipe(), pipe());
    let ((host_out, host_in), (guest_out, guest_in)) = (split(host_wire), split(guest_wire));
    tokio::spawn(forward(host_out, guest_in, from_host));
    tokio::spawn(forward(guest_out, host_in, from_guest));
    let (host, guest) = (spawn_host(host), spawn_guest(guest));
    (host.await.unwrap(), guest.await.unwrap())
}

#[tokio::test(start_paused = true)]
async fn an_untouched_handshake_has_exactly_these_bytes() {
    let (host, guest) = run(None, None).await;
    assert_eq!(host.unwrap().line.bytes_sent(), FROM_HOST as u64);
    assert_eq!(guest.unwrap().line.bytes_sent(), FROM_GUEST as u64);
}

#[tokio::test(start_paused = true)]
async fn a_flip_in_any_byte_from_the_host_stops_both() {
    for offset in 0..FROM_HOST {
        let (host, guest) = run(Some(offset), None).await;
        assert!(host.is_err() && guest.is_err(), "byte {offset}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_flip_in_any_byte_from_the_guest_stops_both() {
    use nodealer_mpc::{Link, LinkError};
    for offset in 0..FROM_GUEST {
        let (host, guest) = run(None, Some(offset)).await;
        assert!(host.is_err(), "byte {offset}");
        // The guest sends last, so it learns of damage to that flight from its first receive.
        if let Ok(mut guest) = guest {
            assert!(offset >= GREETING + NOISE_MESSAGE, "byte {offset}");
            assert_eq!(guest.play.receive(1).await, Err(LinkError::Closed));
        }
    }
}

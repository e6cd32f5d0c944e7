//! The frames that follow the handshake.
//!
//! On the wire a frame is a 16-bit length and a Noise transport message of that length. Each
//! direction has its own key and counts its own nonces, so a frame that is altered, replayed,
//! reordered or reflected, or that follows a dropped one, fails to decrypt.
//!
//! | First byte | Then                   | Meaning                          |
//! |------------|------------------------|----------------------------------|
//! | 0          | nothing                | keepalive                        |
//! | 1, 2       | 32-bit length, content | a play or deal message begins    |
//! | 3, 4       | content                | the play or deal message goes on |
//!
//! Numbers are big-endian.

use std::sync::Arc;

use nodealer_mpc::LinkError;
use snow::StatelessTransportState;

/// The bytes that AES-GCM adds.
pub(crate) const TAG: usize = 16;
/// The bytes of a frame's length.
pub(crate) const PREFIX: usize = 2;
/// The longest frame that a peer can send, without its prefix.
pub(crate) const MAX_SEALED: usize = u16::MAX as usize;
/// The most content that we put in a frame. Only a whole frame resets the peer's timeout, so for a
/// slow line this is far less than Noise allows. Four fit in one 64 KiB offloaded TCP segment.
pub(crate) const CHUNK: usize = 16_000;
/// The longest frame that we send, with its prefix.
pub(crate) const MAX_SENT: usize = PREFIX + 1 + 4 + CHUNK + TAG;

/// Which lane a message travels on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LaneId {
    Play,
    Deal,
}

/// A frame in the clear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame<'a> {
    Keepalive,
    Begin { lane: LaneId, length: u32, content: &'a [u8] },
    More { lane: LaneId, content: &'a [u8] },
}

impl<'a> Frame<'a> {
    /// Replaces what `plain` holds with this frame.
    pub(crate) fn encode(self, plain: &mut Vec<u8>) {
        plain.clear();
        match self {
            Frame::Keepalive => plain.push(0),
            Frame::Begin { lane, length, content } => {
                plain.push(1 + lane as u8);
                plain.extend_from_slice(&length.to_be_bytes());
                plain.extend_from_slice(content);
            }
            Frame::More { lane, content } => {
                plain.push(3 + lane as u8);
                plain.extend_from_slice(content);
            }
        }
    }

    pub(crate) fn decode(plain: &'a [u8]) -> Result<Frame<'a>, LinkError> {
        let lane = |kind: u8| if kind % 2 == 1 { LaneId::Play } else { LaneId::Deal };
        match *plain {
            [0] => Ok(Frame::Keepalive),
            [kind @ (1 | 2), a, b, c, d, ref content @ ..] => {
                let length = u32::from_be_bytes([a, b, c, d]);
                Ok(Frame::Begin { lane: lane(kind), length, content })
            }
            [kind @ (3 | 4), ref content @ ..] => Ok(Frame::More { lane: lane(kind), content }),
            _ => Err(LinkError::Violation),
        }
    }
}

/// The sending direction. It is not `Clone`, so no nonce can serve twice.
pub(crate) struct Sealer {
    transport: Arc<StatelessTransportState>,
    nonce: u64,
}

/// The receiving direction.
pub(crate) struct Opener {
    transport: Arc<StatelessTransportState>,
    nonce: u64,
}

pub(crate) fn ciphers(transport: StatelessTransportState) -> (Sealer, Opener) {
    let transport = Arc::new(transport);
    (Sealer { transport: transport.clone(), nonce: 0 }, Opener { transport, nonce: 0 })
}

impl Sealer {
    /// Encrypts `plain` to the start of `out`, and returns the bytes written.
    pub(crate) fn seal(&mut self, plain: &[u8], out: &mut [u8]) -> usize {
        let length = self.transport.write_message(self.nonce, plain, out);
        self.nonce += 1;
        length.expect("the frame fits, and 2^64 frames are never sent")
    }

    /// Like [`Sealer::seal`], with the length in front.
    pub(crate) fn seal_frame(&mut self, plain: &[u8], out: &mut [u8]) -> usize {
        let length = self.seal(plain, &mut out[PREFIX..]);
        out[..PREFIX].copy_from_slice(&(length as u16).to_be_bytes());
        PREFIX + length
    }
}

impl Opener {
    /// Decrypts into `buffer`. With room there for the tag too, snow does not allocate.
    pub(crate) fn open<'a>(
        &mut self,
        sealed: &[u8],
        buffer: &'a mut [u8],
    ) -> Result<&'a [u8], LinkError> {
        let length = self.transport.read_message(self.nonce, sealed, buffer);
        self.nonce += 1;
        Ok(&buffer[..length.map_err(|_| LinkError::Damaged)?])
    }
}

/// Splits the first frame, if it is whole, from the bytes after it.
pub(crate) fn split_sealed(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = bytes.split_first_chunk::<PREFIX>()?;
    rest.split_at_checked(u16::from_be_bytes(*length).into())
}

//! The encrypted part of the handshake, in which each player proves their long-term key.

use std::time::Duration;

use nodealer_mpc::Seat;
use zeroize::Zeroizing;

use super::Connection;
use super::agreement::Noise;
use super::wire::read_into;
use crate::mux::frame::{self, Opener, Sealer, TAG};
use crate::transport::stream::Stream;
use crate::{Identity, JoinError, Line, PublicKey, Signature, Ticket};

/// A key, a signature, and a timeout in milliseconds.
pub(super) const INTRODUCTION: usize = 32 + 64 + 4;
pub(super) const SIGNING_CONTEXT: &str = "nodealer 2 connection and seat";

/// A stream, and the keys of the Noise handshake that has finished on it.
pub(super) struct Session {
    pub(super) stream: Stream,
    id: [u8; 32],
    seat: Seat,
    pub(super) sealer: Sealer,
    pub(super) opener: Opener,
    spake_key: Zeroizing<Vec<u8>>,
}

/// A session with a peer who has proved that they hold `peer_key`.
pub(crate) struct Introduced {
    pub(super) session: Session,
    pub(super) peer_key: PublicKey,
    peer_timeout: Duration,
}

impl Session {
    pub(super) fn new(stream: Stream, noise: Noise, seat: Seat) -> Session {
        let id = noise.state.get_handshake_hash().try_into().expect("SHA-256 gives 32 bytes");
        let transport =
            noise.state.into_stateless_transport_mode().expect("both messages have passed");
        let (sealer, opener) = frame::ciphers(transport);
        Session { stream, id, seat, sealer, opener, spake_key: noise.spake_key }
    }

    /// Encrypts our next message.
    pub(super) fn seal(&mut self, plain: &[u8]) -> Vec<u8> {
        let mut sealed = vec![0; plain.len() + TAG];
        self.sealer.seal(plain, &mut sealed);
        sealed
    }

    /// Reads and decrypts the peer's next message, which has `length` bytes in the clear.
    pub(super) async fn read_sealed(
        &mut self,
        length: usize,
    ) -> Result<Zeroizing<Vec<u8>>, JoinError> {
        let mut sealed = vec![0; length + TAG];
        read_into(&mut self.stream, &mut sealed).await?;
        let mut plain = Zeroizing::new(vec![0; length + TAG]);
        self.opener.open(&sealed, &mut plain).map_err(|_| JoinError::Damaged)?;
        plain.truncate(length);
        Ok(plain)
    }

    /// What a player signs. The id stops a signature being replayed from another connection, and
    /// the seat stops the guest from echoing the host's key and signature as their own.
    pub(super) fn statement(&self, signer: Seat) -> Vec<u8> {
        [&self.id[..], &[signer.index() as u8]].concat()
    }

    /// Our introduction, encrypted.
    pub(super) fn introduction(&mut self, identity: &Identity, timeout: Duration) -> Vec<u8> {
        let signature = identity.sign(SIGNING_CONTEXT, &self.statement(self.seat)).to_bytes();
        let millis = u32::try_from(timeout.as_millis()).unwrap_or(u32::MAX);
        let key = identity.public_key().to_bytes();
        self.seal(&[&key[..], &signature, &millis.to_be_bytes()].concat())
    }

    pub(super) async fn read_introduction(mut self) -> Result<Introduced, JoinError> {
        let plain = self.read_sealed(INTRODUCTION).await?;
        let (key, rest) = plain.split_first_chunk().ok_or(JoinError::Damaged)?;
        let (signature, millis) = rest.split_first_chunk().ok_or(JoinError::Damaged)?;
        let millis = millis.try_into().map_err(|_| JoinError::Damaged)?;
        let peer_key = PublicKey::from_bytes(key).map_err(|_| JoinError::BadSignature)?;
        let signature = Signature::from_bytes(*signature);
        // Stops a peer from playing under someone else's key.
        if !peer_key.verify(SIGNING_CONTEXT, &self.statement(self.seat.peer()), &signature) {
            return Err(JoinError::BadSignature);
        }
        let peer_timeout = Duration::from_millis(u32::from_be_bytes(millis).into());
        Ok(Introduced { session: self, peer_key, peer_timeout })
    }
}

impl Introduced {
    /// Starts the lanes.
    pub(super) fn start(self, timeout: Duration) -> Connection {
        let Introduced { session, peer_key, peer_timeout } = self;
        let Session { stream, id, seat, sealer, opener, spake_key } = session;
        let ticket = Ticket::first(seat, peer_key, &spake_key, &id);
        let (line, deal, play) = Line::start(stream, sealer, opener, timeout, peer_timeout);
        Connection { id, seat, peer_key, deal, play, line, ticket }
    }
}

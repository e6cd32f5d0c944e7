//! Agreeing on a key: SPAKE2 on the password, and then Noise on its result.

use nodealer_mpc::Seat;
use snow::resolvers::{DefaultResolver, FallbackResolver, RingResolver};
use snow::{Builder, HandshakeState};
use spake2::{Ed25519Group, Spake2};
use zeroize::Zeroizing;

use super::password::{Password, PasswordKind};
use super::wire::greeting;
use crate::JoinError;
use crate::mux::frame::TAG;

const NOISE_PATTERN: &str = "Noise_NNpsk0_25519_AESGCM_SHA256";
pub(super) const SPAKE_MESSAGE: usize = 33;
pub(super) const NOISE_MESSAGE: usize = 32 + TAG;

/// A Noise handshake under way, and the SPAKE2 key that it rests on.
pub(super) struct Noise {
    pub(super) state: HandshakeState,
    pub(super) spake_key: Zeroizing<Vec<u8>>,
    /// The host's kind, which the prologue covers.
    pub(super) kind: PasswordKind,
}

pub(super) fn start_spake(seat: Seat, password: Password<'_>) -> (Spake2<Ed25519Group>, Vec<u8>) {
    let start = match seat {
        Seat::Guest => Spake2::start_a,
        Seat::Host => Spake2::start_b,
    };
    let (guest, host) = (b"nodealer guest", b"nodealer host");
    start(
        &spake2::Password::new(password.secret),
        &spake2::Identity::new(guest),
        &spake2::Identity::new(host),
    )
}

pub(super) fn start_noise(
    seat: Seat,
    kind: PasswordKind,
    spake: Spake2<Ed25519Group>,
    ours: &[u8],
    theirs: &[u8],
) -> Result<Noise, JoinError> {
    let spake_key = Zeroizing::new(spake.finish(theirs).map_err(|_| JoinError::Damaged)?);
    let key = spake_key.as_slice().try_into().expect("SPAKE2 gives 32 bytes");
    let prologue = match seat {
        Seat::Guest => [greeting(kind, ours), greeting(kind, theirs)].concat(),
        Seat::Host => [greeting(kind, theirs), greeting(kind, ours)].concat(),
    };
    // The cipher, the hash and the randomness are ring's; the fallback supplies only X25519.
    let resolver = FallbackResolver::new(Box::new(RingResolver), Box::new(DefaultResolver));
    let noise = NOISE_PATTERN.parse().and_then(|pattern| {
        let builder = Builder::with_resolver(pattern, Box::new(resolver));
        let builder = builder.psk(0, key)?.prologue(&prologue)?;
        match seat {
            Seat::Guest => builder.build_initiator(),
            Seat::Host => builder.build_responder(),
        }
    });
    Ok(Noise {
        state: noise.expect("the resolver has all that the pattern needs"),
        spake_key,
        kind,
    })
}

pub(super) fn noise_message(noise: &mut Noise) -> [u8; NOISE_MESSAGE] {
    let mut message = [0; NOISE_MESSAGE];
    noise.state.write_message(&[], &mut message).expect("it is our turn, and the message fits");
    message
}

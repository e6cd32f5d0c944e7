//! Hashes, opaque bytes, and what a seat signs on a history.

use std::fmt;

use nodealer_poker::{SeatId, Seats};
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::Rng;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::crypto::Crypto;
use crate::codec::encode;
use crate::{PublicKey, Signature, SigningKey, hex};

/// A hash, or a random name of the same size.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Hash(pub(super) [u8; 32]);

impl Hash {
    /// Hashes `value` under a `label` that no other use has. The encoding delimits its parts.
    pub(super) fn of(label: &str, value: &impl Serialize) -> Self {
        Self(blake3::hash(&encode(&("nodealer ring 1", label, value))).into())
    }

    pub(super) fn random(rng: &mut ChaCha20Rng) -> Self {
        let mut bytes = [0; 32];
        rng.fill_bytes(&mut bytes);
        Self(bytes)
    }

    pub(super) fn to_hex(self) -> String {
        hex::encode(&self.0).to_string()
    }
}

impl fmt::Debug for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_hex()[..8])
    }
}

impl Serialize for Hash {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        hex::serialize(&self.0, to)
    }
}

impl<'de> Deserialize<'de> for Hash {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Ok(Self(*hex::deserialize(from)?))
    }
}

/// A message of the deck's protocol. In JSON it is hex.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Bytes(pub(super) Vec<u8>);

impl fmt::Debug for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.0.len())
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match to.is_human_readable() {
            true => to.serialize_str(&hex::encode(&self.0)),
            false => to.serialize_bytes(&self.0),
        }
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        match from.is_human_readable() {
            true => from.deserialize_str(BytesVisitor),
            false => from.deserialize_bytes(BytesVisitor),
        }
    }
}

struct BytesVisitor;

impl de::Visitor<'_> for BytesVisitor {
    type Value = Bytes;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Bytes, E> {
        let mut bytes = vec![0; text.len() / 2];
        base16ct::lower::decode(text, &mut bytes).map_err(|_| E::custom("expected hex digits"))?;
        Ok(Bytes(bytes))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Bytes, E> {
        Ok(Bytes(bytes.to_vec()))
    }
}

/// Something that a seat can sign.
pub(super) trait Body: Serialize {
    /// Keeps a signature on one kind of body from standing for another.
    const CONTEXT: &str;
}

/// A `body` that a seat has signed on the hash `on`: a history, a standing or the table's id.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Signed<T> {
    pub(super) seat: SeatId,
    pub(super) on: Hash,
    pub(super) body: T,
    pub(super) signature: Signature,
}

impl<T: Body> Signed<T> {
    pub(super) fn new<C: Crypto>(key: &SigningKey, seat: SeatId, on: Hash, body: T) -> Self {
        let signature = C::sign(key, T::CONTEXT, &digest(seat, on, &body));
        Self { seat, on, body, signature }
    }

    /// The hash that is signed.
    pub(super) fn digest(&self) -> Hash {
        digest(self.seat, self.on, &self.body)
    }

    /// Whether the player whom `keys` has in its seat signed it.
    pub(super) fn is_genuine<C: Crypto>(&self, keys: &Seats<PublicKey>) -> bool {
        let verify = |key| C::verify(key, T::CONTEXT, &self.digest(), &self.signature);
        keys.get(self.seat).is_some_and(verify)
    }
}

/// The seat is signed too, because one key can hold two seats.
fn digest(seat: SeatId, on: Hash, body: &impl Body) -> Hash {
    Hash::of("signed", &(seat, on, body))
}

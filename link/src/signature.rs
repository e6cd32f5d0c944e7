//! Public keys, and the signatures that they check.

use std::fmt;
use std::str::FromStr;

use ed25519_dalek::VerifyingKey;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{ParseError, hex};

/// The public half of an [`Identity`](crate::Identity), kept decompressed.
///
/// It is written as 64 lower-case hex digits, or as 32 bytes in a binary format.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PublicKey(pub(crate) VerifyingKey);

/// An Ed25519 signature from [`Identity::sign`](crate::Identity::sign).
///
/// It is written as 128 lower-case hex digits, or as 64 bytes in a binary format.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signature(pub(crate) [u8; 64]);

/// What is really signed. The prefix sets it apart from the handshake's statement, and the length
/// stops bytes from moving between the context and the message.
pub(crate) fn in_context(context: &str, message: &[u8]) -> Vec<u8> {
    let length = (context.len() as u64).to_be_bytes();
    [&b"nodealer 1 message in context"[..], &length, context.as_bytes(), message].concat()
}

impl PublicKey {
    /// Whether the holder of this key signed `message` in `context`.
    #[must_use]
    pub fn verify(&self, context: &str, message: &[u8], signature: &Signature) -> bool {
        self.verify_bare(&in_context(context, message), &signature.0)
    }

    /// Strict verification refuses the small-order keys under which anyone can sign.
    pub(crate) fn verify_bare(&self, statement: &[u8], signature: &[u8; 64]) -> bool {
        self.0.verify_strict(statement, &signature.into()).is_ok()
    }

    pub(crate) fn from_bytes(bytes: &[u8; 32]) -> Result<PublicKey, ParseError> {
        VerifyingKey::from_bytes(bytes).map(PublicKey).map_err(|_| ParseError::NotAKey)
    }
}

impl FromStr for PublicKey {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<PublicKey, ParseError> {
        PublicKey::from_bytes(&*hex::decode(text)?)
    }
}

impl fmt::Display for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0.as_bytes()))
    }
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PublicKey({self})")
    }
}

impl Serialize for PublicKey {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        hex::serialize(self.0.as_bytes(), serializer)
    }
}

impl<'de> Deserialize<'de> for PublicKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<PublicKey, D::Error> {
        PublicKey::from_bytes(&*hex::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

impl FromStr for Signature {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Signature, ParseError> {
        Ok(Signature(*hex::decode(text)?))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(&self.0))
    }
}

impl fmt::Debug for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Signature({self})")
    }
}

impl Serialize for Signature {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        hex::serialize(&self.0, serializer)
    }
}

impl<'de> Deserialize<'de> for Signature {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Signature, D::Error> {
        Ok(Signature(*hex::deserialize(deserializer)?))
    }
}

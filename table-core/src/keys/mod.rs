//! The players' long-term keys, and their signatures.

#[doc(hidden)]
pub mod hex;

use std::fmt;
use std::str::FromStr;

use ed25519_dalek::{Signer, VerifyingKey};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// A player's long-term Ed25519 key. `Debug` shows only its public half.
pub struct SigningKey(ed25519_dalek::SigningKey);

/// The public half of a player's key, kept decompressed.
///
/// It is written as 64 lower-case hex digits, or as 32 bytes in a binary format.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PublicKey(VerifyingKey);

/// An Ed25519 signature by a player's key.
///
/// It is written as 128 lower-case hex digits, or as 64 bytes in a binary format.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signature([u8; 64]);

/// Why a text is not a [`PublicKey`] or a [`Signature`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum ParseError {
    #[error("expected {digits} lower-case hex digits")]
    NotHex { digits: usize },
    #[error("not an Ed25519 public key")]
    NotAKey,
}

/// What is really signed. The length stops bytes from moving between the context and the message.
fn in_context(context: &str, message: &[u8]) -> Vec<u8> {
    let length = (context.len() as u64).to_be_bytes();
    [&b"nodealer 1 message in context"[..], &length, context.as_bytes(), message].concat()
}

impl SigningKey {
    /// The key that `secret` stands for.
    ///
    /// # Security
    ///
    /// `secret` must come from the operating system's generator.
    pub fn from_secret(secret: &[u8; 32]) -> Self {
        Self(ed25519_dalek::SigningKey::from_bytes(secret))
    }

    /// The key that the other players see.
    pub fn public_key(&self) -> PublicKey {
        PublicKey(self.0.verifying_key())
    }

    /// Signs `message` for the one use that `context` names. The same input always gives the same
    /// signature.
    pub fn sign(&self, context: &str, message: &[u8]) -> Signature {
        Signature(self.0.sign(&in_context(context, message)).to_bytes())
    }
}

impl fmt::Debug for SigningKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SigningKey").field(&self.public_key()).finish()
    }
}

impl PublicKey {
    /// Whether the holder of this key signed `message` in `context`.
    #[must_use]
    pub fn verify(&self, context: &str, message: &[u8], signature: &Signature) -> bool {
        // Strict verification refuses the small-order keys under which anyone can sign.
        self.0.verify_strict(&in_context(context, message), &signature.0.into()).is_ok()
    }

    /// Reads what [`PublicKey::to_bytes`] gave.
    ///
    /// # Errors
    ///
    /// If the bytes encode no point of the curve.
    pub fn from_bytes(bytes: &[u8; 32]) -> Result<PublicKey, ParseError> {
        VerifyingKey::from_bytes(bytes).map(PublicKey).map_err(|_| ParseError::NotAKey)
    }

    /// The compressed point.
    pub fn to_bytes(&self) -> [u8; 32] {
        self.0.to_bytes()
    }
}

impl Signature {
    /// Reads what [`Signature::to_bytes`] gave.
    pub fn from_bytes(bytes: [u8; 64]) -> Signature {
        Signature(bytes)
    }

    /// The standard encoding.
    pub fn to_bytes(&self) -> [u8; 64] {
        self.0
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

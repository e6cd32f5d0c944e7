//! Byte arrays as lower-case hex, in constant time and wiped after use, as some are secrets.
//!
//! It is public only for `nodealer-link`.

use std::fmt;

use serde::de::{self, Visitor};
use serde::{Deserializer, Serializer};
use zeroize::Zeroizing;

use super::ParseError;

pub fn encode(bytes: &[u8]) -> Zeroizing<String> {
    let mut digits = Zeroizing::new(vec![0; 2 * bytes.len()]);
    let text = base16ct::lower::encode_str(bytes, &mut digits).expect("a byte is two digits");
    Zeroizing::new(text.to_owned())
}

/// Refuses upper case, so that each value has one spelling.
pub fn decode<const N: usize>(text: &str) -> Result<Zeroizing<[u8; N]>, ParseError> {
    let mut bytes = Zeroizing::new([0; N]);
    let is_whole = base16ct::lower::decode(text, &mut *bytes).is_ok_and(|read| read.len() == N);
    is_whole.then_some(bytes).ok_or(ParseError::NotHex { digits: 2 * N })
}

/// Writes hex in a format for people, and the bytes themselves in any other.
pub fn serialize<S: Serializer, const N: usize>(
    bytes: &[u8; N],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        serializer.serialize_str(&encode(bytes))
    } else {
        serializer.serialize_bytes(bytes)
    }
}

pub fn deserialize<'de, D: Deserializer<'de>, const N: usize>(
    deserializer: D,
) -> Result<Zeroizing<[u8; N]>, D::Error> {
    if deserializer.is_human_readable() {
        deserializer.deserialize_str(Array)
    } else {
        deserializer.deserialize_bytes(Array)
    }
}

struct Array<const N: usize>;

impl<const N: usize> Visitor<'_> for Array<N> {
    type Value = Zeroizing<[u8; N]>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{N} bytes")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        decode(text).map_err(E::custom)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        bytes.try_into().map(Zeroizing::new).map_err(|_| E::invalid_length(bytes.len(), &self))
    }
}

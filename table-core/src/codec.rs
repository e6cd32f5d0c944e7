//! The binary encoding that messages share with saved matches. Nothing else calls bincode.

use bincode::config::{Config, standard};
use bincode::enc::write::SizeWriter;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The most that decoding a message or a saved record may allocate.
const MAX_DECODED_BYTES: usize = 1 << 16;

fn config() -> impl Config {
    standard().with_limit::<MAX_DECODED_BYTES>()
}

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    encode_onto(&mut bytes, value);
    bytes
}

pub(crate) fn encode_onto(bytes: &mut Vec<u8>, value: &impl Serialize) {
    bincode::serde::encode_into_std_write(value, bytes, config()).expect("it is plain data");
}

pub(crate) fn encoded_len(value: &impl Serialize) -> usize {
    let mut counter = SizeWriter::default();
    bincode::serde::encode_into_writer(value, &mut counter, config()).expect("it is plain data");
    counter.bytes_written
}

/// Gives `None` unless `bytes` are exactly one value.
pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let (value, used) = bincode::serde::decode_from_slice(bytes, config()).ok()?;
    (used == bytes.len()).then_some(value)
}

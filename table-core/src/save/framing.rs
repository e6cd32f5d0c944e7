//! The layout of a file of a saved match.
//!
//! Its first line is a title and the format version. Records follow: a 32-bit length, its
//! complement, that many bytes, and 16 bytes of their BLAKE3 hash. The first record is a generation
//! number, a count of the records that were written with it, and the snapshot. The rest are entries.

use serde::Serialize;

use crate::SavedMatchError;
use crate::codec::{encode_onto, encoded_len};

const LENGTH_BYTES: usize = 8;
const CHECK_BYTES: usize = 16;

/// A kind of saved match.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    pub(crate) title: &'static str,
    /// The version that this release writes. It reads that and all before.
    pub(crate) version: u8,
}

impl Format {
    pub(super) fn first_line(self) -> String {
        format!("{}{}\n", self.title, self.version)
    }
}

pub(super) fn framed_len(record: &impl Serialize) -> usize {
    LENGTH_BYTES + encoded_len(record) + CHECK_BYTES
}

pub(super) fn frame_onto(bytes: &mut Vec<u8>, record: &impl Serialize) {
    let start = bytes.len() + LENGTH_BYTES;
    bytes.resize(start, 0);
    encode_onto(bytes, record);
    let (length, hash) = ((bytes.len() - start) as u32, blake3::hash(&bytes[start..]));
    bytes[start - LENGTH_BYTES..start]
        .copy_from_slice([length, !length].map(u32::to_le_bytes).as_flattened());
    bytes.extend_from_slice(&hash.as_bytes()[..CHECK_BYTES]);
}

/// A file's format version and its whole records.
type Contents<'a> = (u8, Vec<&'a [u8]>);

/// Gives `None` if the file ends within its first line.
pub(super) fn split(format: Format, file: &[u8]) -> Result<Option<Contents<'_>>, SavedMatchError> {
    let (title, known) = (format.title.as_bytes(), b'1'..=b'0' + format.version);
    let (version, mut rest) = match file.strip_prefix(title) {
        Some([digit, b'\n', rest @ ..]) if known.contains(digit) => (digit - b'0', rest),
        Some([digit]) if known.contains(digit) => return Ok(None),
        _ if title.starts_with(file) => return Ok(None),
        Some(_) => return Err(SavedMatchError::Newer),
        None => return Err(SavedMatchError::Damaged),
    };
    let records = std::iter::from_fn(|| next_record(&mut rest).transpose());
    Ok(Some((version, records.collect::<Result<_, _>>()?)))
}

/// A record that is cut short was never committed, so nothing that follows from it was sent.
fn next_record<'a>(bytes: &mut &'a [u8]) -> Result<Option<&'a [u8]>, SavedMatchError> {
    let Some((&lengths, rest)) = bytes.split_first_chunk::<LENGTH_BYTES>() else { return Ok(None) };
    let lengths = u64::from_le_bytes(lengths);
    // An altered length would pass for a torn end, and silently undo all that came after it.
    if lengths as u32 != !(lengths >> 32) as u32 {
        return Err(SavedMatchError::Damaged);
    }
    let Some((record, rest)) = rest.split_at_checked(lengths as u32 as usize) else {
        return Ok(None);
    };
    let Some((check, rest)) = rest.split_first_chunk::<CHECK_BYTES>() else { return Ok(None) };
    if !blake3::hash(record).as_bytes().starts_with(check) {
        return Err(SavedMatchError::Damaged);
    }
    *bytes = rest;
    Ok(Some(record))
}

//! A [`Deal`] as bytes, so that it can outlive its process.
//!
//! | Bytes | Hold |
//! |---|---|
//! | 1 | The format version, 1 |
//! | 1, 32, 8 | The seat, the connection id and the deal's number |
//! | 16 | Δ |
//! | 33 for each output | Its MAC, its key, and a byte with our share and the masked value |

use zeroize::Zeroizing;

use crate::block::{Bit, Block};
use crate::hash::ConnectionId;
use crate::secret::{Delta, Fuse};
use crate::share::Share;
use crate::{Deal, Error, Seat};

const VERSION: u8 = 1;
const HEADER_BYTES: usize = 2 + 32 + 8 + Block::BYTES;
const OUTPUT_BYTES: usize = 2 * Block::BYTES + 1;

impl Deal {
    /// All that opening and checking the outputs needs, and no state of the oblivious transfers.
    ///
    /// # Errors
    ///
    /// If a check has failed.
    ///
    /// # Security
    ///
    /// The bytes hold Δ. Keep them secret, and destroy them as soon as any check fails in this
    /// session: a copy that lived on would give a cheater another guess at Δ.
    pub fn to_bytes(&self) -> Result<Zeroizing<Vec<u8>>, Error> {
        let mut bytes =
            Zeroizing::new(Vec::with_capacity(HEADER_BYTES + self.outputs() * OUTPUT_BYTES));
        bytes.extend([VERSION, self.seat.index() as u8]);
        bytes.extend(self.id.0);
        bytes.extend(self.number.to_le_bytes());
        bytes.extend(self.fuse.check(|delta| Ok(delta.0.to_bytes()))?);
        for (mask, value) in self.masks.iter().zip(self.masked_values.iter()) {
            bytes.extend_from_slice(bytemuck::cast_slice(&[mask.mac, mask.key]));
            bytes.push(mask.bit.to_u8() + 2 * value.to_u8());
        }
        Ok(bytes)
    }

    /// Reads what [`Deal::to_bytes`] wrote, or gives `None` for anything else.
    ///
    /// # Security
    ///
    /// The result does not stop when a check fails in another deal of its session, nor in another
    /// copy of itself. Restore one deal at a time, and only from your own storage.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (&[VERSION, seat], bytes) = bytes.split_first_chunk()? else { return None };
        let (&id, bytes) = bytes.split_first_chunk()?;
        let (&number, bytes) = bytes.split_first_chunk()?;
        let (delta, bytes) = bytes.split_at_checked(Block::BYTES)?;
        let (outputs, []) = bytes.as_chunks::<OUTPUT_BYTES>() else { return None };
        let bit = |output: &[u8], place: u8| Bit::from(output[OUTPUT_BYTES - 1] >> place & 1 == 1);
        let mask = |output: &[u8; OUTPUT_BYTES]| Share {
            mac: Block::read(output),
            key: Block::read(&output[Block::BYTES..]),
            bit: bit(output, 0),
        };
        Some(Self {
            id: ConnectionId(id),
            seat: *Seat::BOTH.get(usize::from(seat))?,
            number: u64::from_le_bytes(number),
            masks: outputs.iter().map(mask).collect(),
            masked_values: outputs.iter().map(|output| bit(output, 1)).collect(),
            fuse: Fuse::new(&Delta(Block::read(delta))),
        })
    }
}

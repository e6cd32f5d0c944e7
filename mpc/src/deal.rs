//! The sealed outputs of one run of a circuit, and opening them.

use std::fmt;

use blake3::Hash;
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::block::{self, Bit, Block};
use crate::error::require;
use crate::hash::{ConnectionId, HASH_BYTES, Purpose};
use crate::secret::{Fuse, Secrets};
use crate::share::Share;
use crate::{Error, Message, Seat};

/// One player's half of a circuit's outputs. Neither player knows an output until the other
/// [reveals](Self::reveal) it, and neither can reveal a false one.
///
/// A deal outlives its session and the connection. It stops working as soon as any check fails, in
/// its session or in any of that session's deals.
pub struct Deal {
    pub(crate) id: ConnectionId,
    pub(crate) seat: Seat,
    pub(crate) number: u64,
    pub(crate) masks: Secrets<Share>,
    pub(crate) masked_values: Secrets<Bit>,
    pub(crate) fuse: Fuse,
}

/// One player's shares of some outputs, with the proof that they are genuine.
///
/// It does not say which outputs it opens: the reader must know.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Opening {
    pub(crate) bits: Vec<u8>,
    pub(crate) proof: [u8; HASH_BYTES],
}

impl Deal {
    /// Whose half this is.
    pub fn seat(&self) -> Seat {
        self.seat
    }

    /// How many deals the session made before this one.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// How many outputs the circuit has.
    pub fn outputs(&self) -> usize {
        self.masks.len()
    }

    /// Returns what the peer needs to [read](Self::read) these outputs.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchOutput`], or the error of a check that failed earlier.
    ///
    /// # Security
    ///
    /// The caller's own rules must choose `outputs`, never a request from the peer.
    pub fn reveal(&self, outputs: &[usize]) -> Result<Opening, Error> {
        self.fuse.intact()?;
        let masks = self.masks_of(outputs)?;
        let mut bits = Vec::new();
        block::pack(&masks.iter().map(|mask| mask.bit).collect::<Secrets<_>>(), &mut bits);
        let proof = self.proof(self.seat, outputs, masks.iter().map(|mask| mask.mac));
        Ok(Opening { bits, proof: proof.into() })
    }

    /// Checks the peer's opening of these outputs, in this order, and returns their values.
    ///
    /// # Errors
    ///
    /// [`Error::BadOpening`] or [`Error::Malformed`] if the opening is not the one that an honest
    /// peer would send, which stops the session and all its deals. Otherwise as for
    /// [`reveal`](Self::reveal).
    pub fn read(
        &mut self,
        outputs: &[usize],
        opening: &Opening,
    ) -> Result<Zeroizing<Vec<bool>>, Error> {
        let masks = self.masks_of(outputs)?;
        let theirs = self.fuse.check(|delta| {
            let theirs = block::unpack(&opening.bits, outputs.len())
                .ok_or(Error::Malformed(Message::Opening))?;
            let macs = masks.iter().zip(&theirs).map(|(mask, &bit)| mask.peer_mac(bit, delta.0));
            // Stops a false share, and an opening that was made for anything else.
            require(
                self.proof(self.seat.peer(), outputs, macs) == opening.proof,
                Error::BadOpening,
            )?;
            Ok(theirs)
        })?;
        let value = |i: usize| self.masked_values[outputs[i]] ^ masks[i].bit ^ theirs[i];
        Ok(Zeroizing::new((0..outputs.len()).map(|i| value(i).to_u8() == 1).collect()))
    }

    fn masks_of(&self, outputs: &[usize]) -> Result<Secrets<Share>, Error> {
        match outputs.iter().find(|&&output| output >= self.outputs()) {
            Some(&output) => Err(Error::NoSuchOutput(output)),
            None => Ok(outputs.iter().map(|&output| self.masks[output]).collect()),
        }
    }

    fn proof(&self, sender: Seat, outputs: &[usize], macs: impl Iterator<Item = Block>) -> Hash {
        let named =
            outputs.iter().zip(macs).map(|(&output, mac)| [Block::new(output as u64, 0), mac]);
        let domain = self.id.domain(Purpose::OutputOpening, self.number, Some(sender));
        domain.hash(bytemuck::cast_slice(&named.collect::<Secrets<_>>()))
    }
}

impl fmt::Debug for Deal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deal")
            .field("seat", &self.seat)
            .field("number", &self.number)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Opening {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Opening(..)")
    }
}

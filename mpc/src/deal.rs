//! The sealed outputs of one run of a circuit, and opening them.
//!
//! A deal may be stored, and Δ unmasks every deal of its connection. So a deal keeps neither Δ nor
//! a key K, which gives Δ away to the peer who holds K ⊕ Δ. For each output it keeps three *tags*:
//! the hashes of our MAC M, of K and of K ⊕ Δ. An opening is proved over the tags of the MACs.

use std::fmt;

use blake3::Hash;
use bytemuck::Zeroable;
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::block::{self, Bit, Block};
use crate::error::verify;
use crate::hash::{ConnectionId, HASH_BYTES, Purpose};
use crate::secret::{Delta, Fuse, Secrets};
use crate::setup::Keys;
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
    pub(crate) version: Version,
    pub(crate) wires: Secrets<Wire>,
    pub(crate) fuse: Fuse,
}

/// What a deal's tags are.
pub(crate) enum Version {
    /// M, K and K ⊕ Δ themselves. Such a deal is only ever restored, and keeps Δ to be stored again.
    One(Delta),
    /// Their hashes.
    Two,
}

/// One player's half of an output.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct Wire {
    /// Proves `share` to the peer.
    pub(crate) tag: Block,
    /// The peer's tag if its share is zero, and if it is one.
    pub(crate) peer_tags: [Block; 2],
    /// Our share of the mask.
    pub(crate) share: Bit,
    pub(crate) masked_value: Bit,
}

impl Wire {
    fn peer_tag(&self, share: Bit) -> Block {
        let [zero, one] = self.peer_tags;
        zero ^ (share * (zero ^ one))
    }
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
    /// Seals the outputs of a run that has passed the gate check.
    pub(crate) fn seal(
        keys: &Keys,
        number: u64,
        masks: &[Share],
        masked_values: &[Bit],
        fuse: &Fuse,
    ) -> Self {
        let Keys { id, seat, .. } = *keys;
        // Each wire has its own hash, so a guess at Δ can be tried against only one stored tag.
        let [ours, theirs] = [seat, seat.peer()].map(|prover| {
            let domain = id.domain(Purpose::OutputTag, number, Some(prover));
            move |output: u64, mac: Block| {
                let named = [Block::new(output, 0), mac];
                Block::read(domain.hash(bytemuck::bytes_of(&named)).as_bytes())
            }
        });
        let wire = |(output, (mask, &masked_value)): (u64, (&Share, _))| Wire {
            tag: ours(output, mask.mac),
            peer_tags: [mask.key, mask.key ^ keys.delta.0].map(|mac| theirs(output, mac)),
            share: mask.bit,
            masked_value,
        };
        let wires = (0..).zip(masks.iter().zip(masked_values)).map(wire).collect();
        Self { id, seat, number, version: Version::Two, wires, fuse: fuse.clone() }
    }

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
        self.wires.len()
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
        let wires = self.wires_of(outputs)?;
        let mut bits = Vec::new();
        block::pack(&wires.iter().map(|wire| wire.share).collect::<Secrets<_>>(), &mut bits);
        let proof = self.proof(self.seat, outputs, wires.iter().map(|wire| wire.tag));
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
        let wires = self.wires_of(outputs)?;
        let theirs = self.fuse.check(|| {
            let theirs = block::unpack(&opening.bits, outputs.len())
                .ok_or(Error::Malformed(Message::Opening))?;
            let tags = wires.iter().zip(&theirs).map(|(wire, &share)| wire.peer_tag(share));
            // Stops a false share, and an opening that was made for anything else.
            verify(
                self.proof(self.seat.peer(), outputs, tags) == opening.proof,
                Error::BadOpening,
            )?;
            Ok(theirs)
        });
        let theirs = theirs.inspect_err(|_| self.wipe())?;
        let value = |i: usize| wires[i].masked_value ^ wires[i].share ^ theirs[i];
        Ok(Zeroizing::new((0..outputs.len()).map(|i| value(i).to_u8() == 1).collect()))
    }

    /// Destroys what a stopped deal holds, which in version 1 includes Δ.
    fn wipe(&mut self) {
        self.wires = Secrets::zeroed(self.outputs());
        if let Version::One(delta) = &mut self.version {
            *delta = Delta(Block::ZERO);
        }
    }

    fn wires_of(&self, outputs: &[usize]) -> Result<Secrets<Wire>, Error> {
        match outputs.iter().find(|&&output| output >= self.outputs()) {
            Some(&output) => Err(Error::NoSuchOutput(output)),
            None => Ok(outputs.iter().map(|&output| self.wires[output]).collect()),
        }
    }

    fn proof(&self, sender: Seat, outputs: &[usize], tags: impl Iterator<Item = Block>) -> Hash {
        let named =
            outputs.iter().zip(tags).map(|(&output, tag)| [Block::new(output as u64, 0), tag]);
        let purpose = match self.version {
            Version::One(_) => Purpose::MacOpening,
            Version::Two => Purpose::TagOpening,
        };
        let domain = self.id.domain(purpose, self.number, Some(sender));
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

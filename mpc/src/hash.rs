//! BLAKE3, with a separate key for each use.

use blake3::{Hash, Hasher};
use zeroize::Zeroizing;

use crate::Seat;
use crate::block::Block;
use crate::secret::Secrets;

pub(crate) const HASH_BYTES: usize = blake3::OUT_LEN;

/// Every use of BLAKE3 in the protocol.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    OtPoint,
    OtKey,
    TreeNode,
    TreeLeaf,
    TreeCheck,
    SetupTranscript,
    OtCheckKey,
    TripleHashKey,
    TripleDigest,
    Commitment,
    Permutation,
    MaskOpening,
    GateHashKey,
    DeckPoint,
    DeckWeight,
    GateCheck,
    OutputTag,
    TagOpening,
    /// The opening of a deal stored in version 1.
    MacOpening,
}

impl Purpose {
    fn context(self) -> &'static str {
        match self {
            Self::OtPoint => "nodealer mpc 1 base OT point",
            Self::OtKey => "nodealer mpc 1 base OT key",
            Self::TreeNode => "nodealer mpc 1 seed tree node",
            Self::TreeLeaf => "nodealer mpc 1 seed tree leaf",
            Self::TreeCheck => "nodealer mpc 1 seed tree check",
            Self::SetupTranscript => "nodealer mpc 1 setup transcript",
            Self::OtCheckKey => "nodealer mpc 1 OT check key",
            Self::TripleHashKey => "nodealer mpc 1 triple hash key",
            Self::TripleDigest => "nodealer mpc 1 triple digest",
            Self::Commitment => "nodealer mpc 1 commitment",
            Self::Permutation => "nodealer mpc 1 bucket permutation",
            Self::MaskOpening => "nodealer mpc 1 mask opening",
            Self::GateHashKey => "nodealer mpc 1 gate hash key",
            Self::DeckPoint => "nodealer mpc 3 deck proof point",
            Self::DeckWeight => "nodealer mpc 3 deck proof weight",
            Self::GateCheck => "nodealer mpc 1 gate check",
            Self::OutputTag => "nodealer mpc 2 output tag",
            Self::TagOpening => "nodealer mpc 2 output opening",
            Self::MacOpening => "nodealer mpc 1 output opening",
        }
    }
}

/// The public name of a connection, which every hash binds.
#[derive(Clone, Copy)]
pub(crate) struct ConnectionId(pub(crate) [u8; 32]);

impl ConnectionId {
    /// The hash function for one purpose, one batch, deal or tree, and one seat. The seat is
    /// `None` only where both players must get the same value.
    pub(crate) fn domain(&self, purpose: Purpose, number: u64, seat: Option<Seat>) -> Domain {
        let mut material = [0; 41];
        material[..32].copy_from_slice(&self.0);
        material[32..40].copy_from_slice(&number.to_le_bytes());
        material[40] = seat.map_or(u8::MAX, |seat| seat.index() as u8);
        Domain(blake3::derive_key(purpose.context(), &material))
    }
}

/// A hash function of its own. Being a key and not a prefix, it leaves bulk input aligned to
/// BLAKE3's chunks, which are then hashed side by side.
pub(crate) struct Domain([u8; 32]);

impl Domain {
    pub(crate) fn hash(&self, bytes: &[u8]) -> Hash {
        blake3::keyed_hash(&self.0, bytes)
    }

    /// Hashes `parts` end to end, so their lengths must be fixed by what precedes them.
    pub(crate) fn hash_parts<const N: usize>(&self, parts: &[&[u8]]) -> [u8; N] {
        let mut hasher = self.hasher();
        for part in parts {
            hasher.update(part);
        }
        let mut output = [0; N];
        Zeroizing::new(hasher.finalize_xof()).fill(&mut output);
        output
    }

    pub(crate) fn digest(&self) -> Digest {
        Digest { hasher: self.hasher(), buffer: Secrets::zeroed(Digest::BUFFER), len: 0 }
    }

    fn hasher(&self) -> Zeroizing<Hasher> {
        Zeroizing::new(Hasher::new_keyed(&self.0))
    }
}

/// The hash of a long list of blocks, which are fed to BLAKE3 in bulk.
pub(crate) struct Digest {
    hasher: Zeroizing<Hasher>,
    buffer: Secrets<Block>,
    len: usize,
}

impl Digest {
    const BUFFER: usize = 2048;

    #[inline]
    pub(crate) fn push(&mut self, block: Block) {
        self.buffer[self.len] = block;
        self.len += 1;
        if self.len == Self::BUFFER {
            self.flush();
        }
    }

    /// The result compares in constant time.
    pub(crate) fn finish(mut self) -> Hash {
        self.flush();
        self.hasher.finalize()
    }

    #[cold]
    fn flush(&mut self) {
        self.hasher.update(bytemuck::cast_slice(&self.buffer[..self.len]));
        self.len = 0;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn each_connection_purpose_number_and_seat_has_its_own_hash() {
        use Purpose::*;
        let setup = [OtPoint, OtKey, TreeNode, TreeLeaf, TreeCheck, SetupTranscript];
        let triples = [OtCheckKey, TripleHashKey, TripleDigest, Commitment, Permutation];
        let deals = [MaskOpening, GateHashKey, GateCheck, OutputTag, TagOpening, MacOpening];
        let mut seen = HashSet::new();
        for purpose in [&setup[..], &triples, &deals, &[DeckPoint, DeckWeight]].concat() {
            for (id, number) in [(0, 0), (1, 0), (0, 1), (0, 1 << 63)] {
                for seat in [None, Some(Seat::Host), Some(Seat::Guest)] {
                    let domain = ConnectionId([id; 32]).domain(purpose, number, seat);
                    assert!(seen.insert(domain.hash(b"")));
                }
            }
        }
    }

    #[test]
    fn a_digest_and_a_hash_in_parts_cover_all_their_input() {
        let domain = ConnectionId([0; 32]).domain(Purpose::GateCheck, 0, None);
        for len in [1, Digest::BUFFER, 2 * Digest::BUFFER + 1] {
            let blocks: Vec<_> = (0..len as u64).map(|i| Block::new(i, 1)).collect();
            let mut digest = domain.digest();
            blocks.iter().for_each(|&block| digest.push(block));
            let bytes = bytemuck::cast_slice(&blocks);
            assert_eq!(digest.finish(), domain.hash(bytes));
            assert_eq!(domain.hash(bytes), domain.hash_parts::<32>(&[&bytes[..5], &bytes[5..]]));
        }
    }
}

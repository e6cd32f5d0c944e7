//! A [`Deal`] as bytes, so that it can outlive its process.
//!
//! | Bytes | Hold |
//! |---|---|
//! | 1 | The format version, 2 |
//! | 1, 32, 8 | The seat, the connection id and the deal's number |
//! | 49 for each output | H(M), H(K), H(K ⊕ Δ), and a byte with our share and the masked value |
//!
//! Version 1 has Δ after the number, and then 33 bytes for each output: M, K and that byte. No new
//! deal is written in it.

use zeroize::Zeroizing;

use crate::block::{Bit, Block};
use crate::deal::{Version, Wire};
use crate::hash::ConnectionId;
use crate::secret::{Delta, Fuse, Secrets};
use crate::{Deal, Error, Seat};

const HEADER_BYTES: usize = 2 + 32 + 8;

impl Version {
    fn number(&self) -> u8 {
        match self {
            Self::One(_) => 1,
            Self::Two => 2,
        }
    }

    /// How many of an output's three tags are stored.
    fn stored_tags(&self) -> usize {
        match self {
            Self::One(_) => 2,
            Self::Two => 3,
        }
    }

    fn wire_bytes(&self) -> usize {
        self.stored_tags() * Block::BYTES + 1
    }

    fn read_wires(&self, bytes: &[u8]) -> Option<Secrets<Wire>> {
        let wires = bytes.chunks_exact(self.wire_bytes());
        let wire = |bytes: &[u8]| {
            let tag = |place: usize| Block::read(&bytes[place * Block::BYTES..]);
            let bit = |place: u8| Bit::from(bytes[bytes.len() - 1] >> place & 1 == 1);
            let peer_tags = match self {
                Self::One(delta) => [tag(1), tag(1) ^ delta.0],
                Self::Two => [tag(1), tag(2)],
            };
            Wire { tag: tag(0), peer_tags, share: bit(0), masked_value: bit(1) }
        };
        wires.remainder().is_empty().then(|| wires.map(wire).collect())
    }
}

impl Deal {
    /// All that opening and checking this deal's outputs needs, and nothing about any other deal.
    ///
    /// A deal that was restored from the first release's bytes gives those bytes back.
    ///
    /// # Errors
    ///
    /// If a check has failed.
    ///
    /// # Security
    ///
    /// With the bytes, the peer could read and forge every output of this deal. Keep them secret,
    /// and destroy them as soon as any check fails in this session: a copy that lived on would give
    /// a cheater another guess at Δ. The first release's bytes hold Δ itself, which unmasks every
    /// deal of their session.
    pub fn to_bytes(&self) -> Result<Zeroizing<Vec<u8>>, Error> {
        self.fuse.intact()?;
        let version = &self.version;
        // Growing the vector would leave an unwiped copy behind.
        let most = HEADER_BYTES + Block::BYTES + self.outputs() * version.wire_bytes();
        let mut bytes = Zeroizing::new(Vec::with_capacity(most));
        bytes.extend([version.number(), self.seat.index() as u8]);
        bytes.extend(self.id.0);
        bytes.extend(self.number.to_le_bytes());
        if let Version::One(delta) = version {
            bytes.extend(delta.0.to_bytes());
        }
        for wire in self.wires.iter() {
            let tags = [wire.tag, wire.peer_tags[0], wire.peer_tags[1]];
            bytes.extend_from_slice(bytemuck::cast_slice(&tags[..version.stored_tags()]));
            bytes.push(wire.share.to_u8() | wire.masked_value.to_u8() << 1);
        }
        Ok(bytes)
    }

    /// Reads what [`Deal::to_bytes`] wrote in any release, or gives `None` for anything else.
    ///
    /// A deal from the first release makes and accepts that release's openings, so its other half
    /// must be from that release too.
    ///
    /// # Security
    ///
    /// The result does not stop when a check fails in another deal of its session, nor in another
    /// copy of itself. Restore one deal at a time, and only from your own storage.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (&[version, seat], bytes) = bytes.split_first_chunk()?;
        let (&id, bytes) = bytes.split_first_chunk()?;
        let (&number, bytes) = bytes.split_first_chunk()?;
        let (version, bytes) = match version {
            1 => {
                let (delta, bytes) = bytes.split_at_checked(Block::BYTES)?;
                (Version::One(Delta(Block::read(delta))), bytes)
            }
            2 => (Version::Two, bytes),
            _ => return None,
        };
        Some(Self {
            id: ConnectionId(id),
            seat: *Seat::BOTH.get(usize::from(seat))?,
            number: u64::from_le_bytes(number),
            wires: version.read_wires(bytes)?,
            version,
            fuse: Fuse::default(),
        })
    }
}

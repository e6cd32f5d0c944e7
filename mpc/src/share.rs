//! Authenticated shares of bits (Wang, Ranellucci, Katz, CCS 2017).
//!
//! A shared bit ⟨x⟩ is x_A ⊕ x_B. Each player holds their own share, its MAC, and the key to the
//! peer's share, such that `our MAC = peer's key ⊕ our share · peer's Δ`.

use std::ops::{BitXor, Mul};

use bytemuck::{Pod, Zeroable};

use crate::Seat;
use crate::block::{Bit, Block};
use crate::cpu;
use crate::secret::Secrets;

/// One player's side of ⟨x⟩.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct Share {
    /// `M[x]`, which proves `bit` to the peer.
    pub(crate) mac: Block,
    /// `K[x]`, which checks the peer's bit.
    pub(crate) key: Block,
    pub(crate) bit: Bit,
}

impl Share {
    pub(crate) const ZERO: Self = Self { mac: Block::ZERO, key: Block::ZERO, bit: Bit::ZERO };

    /// The share of a public bit: the host holds it, and the guest's key allows for that.
    #[inline]
    pub(crate) fn public(bit: Bit, seat: Seat, delta: Block) -> Self {
        match seat {
            Seat::Host => Self { bit, ..Self::ZERO },
            Seat::Guest => Self { key: bit * delta, ..Self::ZERO },
        }
    }

    /// The MAC that the peer holds if its share is `bit`.
    #[inline]
    pub(crate) fn peer_mac(self, bit: Bit, delta: Block) -> Block {
        self.key ^ (bit * delta)
    }

    /// Our share of x·Δ for our own Δ. The peer's share of that is its MAC.
    #[inline]
    pub(crate) fn times_our_delta(self, delta: Block) -> Block {
        self.key ^ (self.bit * delta)
    }

    /// `D(x)`: our share of x·(Δ_A ⊕ Δ_B).
    #[inline]
    pub(crate) fn times_both_deltas(self, delta: Block) -> Block {
        self.times_our_delta(delta) ^ self.mac
    }
}

impl BitXor for Share {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self { mac: self.mac ^ other.mac, key: self.key ^ other.key, bit: self.bit ^ other.bit }
    }
}

/// Multiplication by a public bit.
impl Mul<Share> for Bit {
    type Output = Share;

    #[inline]
    fn mul(self, share: Share) -> Share {
        Share { mac: self * share.mac, key: self * share.key, bit: self & share.bit }
    }
}

/// The blocks of a [`Share`].
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
pub(crate) struct Tags {
    pub(crate) mac: Block,
    pub(crate) key: Block,
}

/// Many shares. The bits lie apart, which saves the third of a [`Share`] that is padding.
#[derive(Default)]
pub(crate) struct Shares {
    pub(crate) tags: Secrets<Tags>,
    pub(crate) bits: Secrets<Bit>,
}

impl Shares {
    pub(crate) fn make_room(&mut self, len: usize) {
        self.tags.make_room(len);
        self.bits.make_room(len);
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Share {
        let Tags { mac, key } = self.tags[index];
        Share { mac, key, bit: self.bits[index] }
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, Share { mac, key, bit }: Share) {
        self.tags[index] = Tags { mac, key };
        self.bits[index] = bit;
    }

    /// Adds [`Share::public`] to a share, touching only the part that changes.
    #[inline]
    pub(crate) fn add_public(&mut self, index: usize, bit: Bit, seat: Seat, delta: Block) {
        match seat {
            Seat::Host => self.bits[index] = self.bits[index] ^ bit,
            Seat::Guest => self.tags[index].key ^= bit * delta,
        }
    }

    /// The shares in threes, from share `3 * first` on.
    #[inline]
    pub(crate) fn triples(&self, first: usize) -> impl Iterator<Item = [Share; 3]> {
        let (tags, bits) = (self.tags.as_chunks::<3>().0, self.bits.as_chunks::<3>().0);
        tags[first..].iter().zip(&bits[first..]).map(|(tags, bits)| {
            let share = |i: usize| Share { mac: tags[i].mac, key: tags[i].key, bit: bits[i] };
            [share(0), share(1), share(2)]
        })
    }

    /// Swaps triple `first + i` with triple `partners[i]`, for each `i` in turn.
    pub(crate) fn swap_triples(&mut self, first: usize, partners: &[usize]) {
        let (tags, bits) = (self.tags.as_chunks_mut::<3>().0, self.bits.as_chunks_mut::<3>().0);
        for &partner in partners {
            let [x, _, z] = &tags[partner];
            cpu::prefetch(x);
            cpu::prefetch(z);
        }
        cpu::vectorised(
            #[inline(always)]
            || {
                for (index, &partner) in (first..).zip(partners) {
                    (tags[index], tags[partner]) = (tags[partner], tags[index]);
                    (bits[index], bits[partner]) = (bits[partner], bits[index]);
                }
            },
        );
    }
}

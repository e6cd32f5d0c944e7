//! Blocks of 128 bits and single bits, with arithmetic that never branches.

use std::ops::{BitAnd, BitXor, BitXorAssign, Mul};

use bytemuck::{Pod, Zeroable};
use rand::CryptoRng;
use subtle::{Choice, ConstantTimeEq};
use wide::u64x2;

#[cfg(target_endian = "big")]
compile_error!("blocks are sent as they lie in memory, which must be little-endian");

/// A key, MAC, label or seed, held in a vector register.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Block(u64x2);

impl Block {
    pub(crate) const BITS: usize = 128;
    pub(crate) const BYTES: usize = 16;
    pub(crate) const ZERO: Self = Self(u64x2::from_array([0; 2]));

    #[inline]
    pub(crate) fn new(low: u64, high: u64) -> Self {
        Self(u64x2::from_array([low, high]))
    }

    pub(crate) fn random(rng: &mut impl CryptoRng) -> Self {
        Self::new(rng.next_u64(), rng.next_u64())
    }

    /// The block in the first 16 of `bytes`.
    #[inline]
    pub(crate) fn read(bytes: &[u8]) -> Self {
        bytemuck::pod_read_unaligned(&bytes[..Self::BYTES])
    }

    /// The blocks that lie end to end in `bytes`.
    #[inline]
    pub(crate) fn read_all(bytes: &[u8]) -> impl Iterator<Item = Self> {
        bytes.as_chunks::<{ Self::BYTES }>().0.iter().map(|bytes| Self::read(bytes))
    }

    #[inline]
    pub(crate) fn to_bytes(self) -> [u8; Self::BYTES] {
        bytemuck::cast(self)
    }

    #[inline]
    pub(crate) fn lsb(self) -> Bit {
        Bit(self.0.to_array()[0] as u8 & 1)
    }

    /// Bit `index`, which may be secret although `index` may not.
    pub(crate) fn bit(self, index: usize) -> Bit {
        Bit::hidden(self.to_bytes()[index / 8] >> (index % 8) & 1)
    }

    /// Swaps `a` and `b` if `swap` is one.
    pub(crate) fn swap_if(swap: Bit, a: &mut Self, b: &mut Self) {
        let difference = swap * (*a ^ *b);
        *a ^= difference;
        *b ^= difference;
    }
}

impl ConstantTimeEq for Block {
    fn ct_eq(&self, other: &Self) -> Choice {
        bytemuck::cast::<_, u128>(*self).ct_eq(&bytemuck::cast(*other))
    }
}

impl BitXor for Block {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl BitXorAssign for Block {
    #[inline]
    fn bitxor_assign(&mut self, other: Self) {
        *self = *self ^ other;
    }
}

/// Zero or one. Unlike a `bool`, it tells the optimiser nothing that would let it branch.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Bit(u8);

impl Bit {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);

    fn hidden(bit: u8) -> Self {
        Self(Choice::from(bit).unwrap_u8())
    }

    #[inline]
    pub(crate) fn to_u8(self) -> u8 {
        self.0
    }
}

impl From<bool> for Bit {
    fn from(bit: bool) -> Self {
        Self::hidden(bit.into())
    }
}

impl BitXor for Bit {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl BitAnd for Bit {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Mul<Block> for Bit {
    type Output = Block;

    #[inline]
    #[allow(clippy::suspicious_arithmetic_impl, reason = "multiplying by a bit is masking")]
    fn mul(self, block: Block) -> Block {
        Block(block.0 & u64x2::splat(u64::from(self.0).wrapping_neg()))
    }
}

/// Appends `bits` to `message`, lowest first, and fills the last byte with zeros.
pub(crate) fn pack(bits: &[Bit], message: &mut Vec<u8>) {
    // The product gathers the low bit of each of eight bytes in its top byte.
    let gather = |bits| (u64::from_le_bytes(bits).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    let (whole, rest) = bytemuck::cast_slice::<_, u8>(bits).as_chunks::<8>();
    message.extend(whole.iter().copied().map(gather));
    if !rest.is_empty() {
        message.push(gather(std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0))));
    }
}

/// Spreads each of `bytes` over eight of `bits`, until either runs out.
pub(crate) fn spread(bytes: &[u8], bits: &mut [Bit]) {
    for (bits, &byte) in bytemuck::cast_slice_mut(bits).as_chunks_mut::<8>().0.iter_mut().zip(bytes)
    {
        let mut word = u64::from(byte);
        word = (word | word << 28) & 0x0000_000f_0000_000f;
        word = (word | word << 14) & 0x0003_0003_0003_0003;
        *bits = ((word | word << 7) & 0x0101_0101_0101_0101).to_le_bytes();
    }
}

/// Undoes [`pack`]. Returns `None` unless `bytes` is exactly what packing `count` bits gives.
pub(crate) fn unpack(bytes: &[u8], count: usize) -> Option<Vec<Bit>> {
    if bytes.len() != count.div_ceil(8) {
        return None;
    }
    let mut bits = vec![Bit::ZERO; 8 * bytes.len()];
    spread(bytes, &mut bits);
    let padding_is_zero = bits.drain(count..).all(|bit| bit.0 == 0);
    padding_is_zero.then_some(bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_pack_lowest_first_and_come_back() {
        for value in 0..1_u16 << 11 {
            let bits: Vec<_> = (0..11).map(|i| Bit::from(value >> i & 1 == 1)).collect();
            let mut bytes = Vec::new();
            pack(&bits, &mut bytes);
            assert_eq!(bytes, value.to_le_bytes());
            let back = unpack(&bytes, 11).unwrap();
            assert!(back.iter().map(|bit| bit.0).eq(bits.iter().map(|bit| bit.0)));
        }
    }

    #[test]
    fn unpacking_refuses_padding_and_wrong_lengths() {
        assert!(unpack(&[0, 0b1000], 11).is_none());
        assert!(unpack(&[0], 11).is_none());
        assert!(unpack(&[0; 3], 11).is_none());
    }
}

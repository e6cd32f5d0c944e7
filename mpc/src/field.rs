//! GF(2¹²⁸), with POLYVAL's product (RFC 8452).
//!
//! That product is a·b·x⁻¹²⁸ modulo x¹²⁸ + x¹²⁷ + x¹²⁶ + x¹²¹ + 1. Under it the blocks are still a
//! field, whose one is x¹²⁸.

use std::ops::{Add, Mul};

use bytemuck::{Pod, Zeroable};
use polyval::hazmat::FieldElement;

use crate::block::{Bit, Block};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Element(u128);

impl Element {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(0xc2 << 120 | 1);

    /// Σ digitⱼ·xʲ. It is linear, and up to 128 zeros and ones each give a different result.
    #[inline]
    pub(crate) fn pack(digits: impl DoubleEndedIterator<Item = Self>) -> Self {
        digits
            .rfold(Self::ZERO, |high, digit| Self(FieldElement::from(high.0).mulx().into()) + digit)
    }

    fn portable_product(self, other: Self) -> Self {
        Self((FieldElement::from(self.0) * FieldElement::from(other.0)).into())
    }
}

impl From<Block> for Element {
    #[inline]
    fn from(block: Block) -> Self {
        bytemuck::cast(block)
    }
}

impl From<Element> for Block {
    #[inline]
    fn from(element: Element) -> Self {
        bytemuck::cast(element)
    }
}

impl From<Bit> for Element {
    #[inline]
    fn from(bit: Bit) -> Self {
        (bit * Block::from(Self::ONE)).into()
    }
}

impl Add for Element {
    type Output = Self;

    #[inline]
    #[allow(clippy::suspicious_arithmetic_impl, reason = "the field has characteristic two")]
    fn add(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl Mul for Element {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(product) = crate::clmul::product(self.into(), other.into()) {
            return product.into();
        }
        self.portable_product(other)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn one_is_one_and_packing_commutes_with_a_product() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let [a, b, delta] = [(); 3].map(|()| Element::from(Block::random(rng)));
        assert_eq!((a * Element::ONE).0, a.0);
        let packed = Element::pack([a, b].into_iter()) * delta;
        assert_eq!(packed.0, Element::pack([a * delta, b * delta].into_iter()).0);
        assert_eq!(Element::pack([1, 0, 1, 1].map(Element).into_iter()).0, 0b1101);
    }

    #[test]
    fn the_vector_and_portable_products_agree() {
        let rng = &mut ChaCha8Rng::seed_from_u64(2);
        let corners = [0, 1, 1 << 63, 1 << 64, 1 << 127, u128::MAX].map(Element);
        let elements: Vec<_> = (0..30).map(|_| Block::random(rng).into()).chain(corners).collect();
        for &a in &elements {
            assert!(elements.iter().all(|&b| (a * b).0 == a.portable_product(b).0));
        }
    }
}

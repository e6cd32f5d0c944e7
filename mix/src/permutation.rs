//! A secret permutation. It is drawn and applied by scans, so that no address depends on it.

use rand::CryptoRng;
use subtle::{ConditionallySelectable, ConstantTimeEq};
use zeroize::{Zeroize, Zeroizing};

/// π, as the list of π(i).
pub(crate) struct Permutation(pub(crate) Zeroizing<Vec<u16>>);

impl Permutation {
    /// Fisher and Yates's shuffle.
    pub(crate) fn random(len: usize, rng: &mut impl CryptoRng) -> Self {
        let mut images = Zeroizing::new((0..len as u16).collect::<Vec<_>>());
        for last in 1..len {
            let chosen = below(last + 1, rng);
            let (earlier, rest) = images.split_at_mut(last);
            for (index, image) in (0..).zip(earlier) {
                u16::conditional_swap(image, &mut rest[0], chosen.ct_eq(&index));
            }
        }
        Self(images)
    }

    /// Item i of the result is `items[π(i)]`.
    pub(crate) fn gather<T: Item>(&self, items: &[T]) -> Zeroizing<Vec<T>> {
        let pick = |image: &u16| select((0..).zip(items), *image);
        Zeroizing::new(self.0.iter().map(pick).collect())
    }

    /// Item π(i) of the result is `items[i]`.
    pub(crate) fn scatter<T: Item>(&self, items: &[T]) -> Zeroizing<Vec<T>> {
        let pick = |index| select(self.0.iter().copied().zip(items), index);
        Zeroizing::new((0..self.0.len() as u16).map(pick).collect())
    }
}

/// What can be permuted.
pub(crate) trait Item: ConditionallySelectable + Default + Zeroize {}

impl<T: ConditionallySelectable + Default + Zeroize> Item for T {}

fn select<'a, T: Item + 'a>(numbered: impl Iterator<Item = (u16, &'a T)>, wanted: u16) -> T {
    let mut selected = T::default();
    for (number, item) in numbered {
        selected.conditional_assign(item, number.ct_eq(&wanted));
    }
    selected
}

/// Scales 112 random bits, which needs no division and no retry. The bias is under 2⁻¹⁰².
fn below(bound: usize, rng: &mut impl CryptoRng) -> u16 {
    let mut bytes = Zeroizing::new([0; 16]);
    rng.fill_bytes(&mut bytes[..14]);
    (u128::from_le_bytes(*bytes).wrapping_mul(bound as u128) >> 112) as u16
}

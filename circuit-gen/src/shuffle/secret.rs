//! Secret numbers below 2^15: drawing them, and working on them with no branch and no index.

use std::hint::black_box;

use nodealer_declassify::declassify;
use rand::CryptoRng;
use zeroize::Zeroizing;

/// Turns comparisons into masks of all ones or all zeros.
///
/// An optimiser that can tell a value is such a mask may branch on it. `subtle` hides each value
/// behind a call, which stops a scan from vectorising; this hides the shift distance, once.
#[derive(Clone, Copy)]
pub(super) struct Masks {
    sign_place: u32,
}

impl Masks {
    pub(super) fn new() -> Self {
        Self { sign_place: black_box(15) }
    }

    /// All ones if `a < b`.
    #[inline]
    pub(super) fn less(self, a: u16, b: u16) -> u16 {
        a.wrapping_sub(b).cast_signed().wrapping_shr(self.sign_place).cast_unsigned()
    }
}

/// A uniform number below `bound`. The time taken depends only on draws that are thrown away.
pub(super) fn uniform_below(bound: usize, rng: &mut impl CryptoRng) -> u16 {
    loop {
        let draw = rng.next_u32() as usize & (bound.next_power_of_two() - 1);
        // That a draw is kept tells only that it is below the bound, as every result is.
        if declassify(draw < bound) {
            return draw as u16;
        }
    }
}

/// A uniform ordered pick of `count` different numbers below `bound`, by striking out.
pub(super) fn uniform_pick(
    bound: usize,
    count: usize,
    rng: &mut impl CryptoRng,
) -> Zeroizing<Vec<u16>> {
    let masks = Masks::new();
    let mut pick = Zeroizing::new(vec![0; count]);
    for step in (0..count).rev() {
        let struck = uniform_below(bound - step, rng);
        pick[step] = struck;
        for later in &mut pick[step + 1..] {
            *later = u16::wrapping_add(*later, !masks.less(*later, struck) & 1);
        }
    }
    pick
}

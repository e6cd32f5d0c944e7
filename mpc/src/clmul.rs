//! POLYVAL's product on x86-64's carry-less multiplier. The `polyval` crate uses that instruction
//! only inside its hash, and reduces after every few blocks.

use std::arch::is_x86_feature_detected;
use std::arch::x86_64::*;

use bytemuck::cast;

use crate::block::Block;

fn has_pclmul() -> bool {
    crate::cpu::has_avx2() && is_x86_feature_detected!("pclmulqdq")
}

/// a·b, or `None` if the CPU lacks the instruction.
#[inline]
pub(crate) fn product(a: Block, b: Block) -> Option<Block> {
    #[target_feature(enable = "avx2,pclmulqdq")]
    fn kernel(a: Block, b: Block) -> Block {
        Sum::of(a, b).reduce()
    }
    #[allow(unsafe_code)]
    // SAFETY: the CPU has the two features that the function requires.
    has_pclmul().then(|| unsafe { kernel(a, b) })
}

/// `(hash + run[0])·powers[0] + run[1]·powers[1] + …`, or `None` if the CPU lacks the instruction.
/// The two lists must be equally long, and not empty.
#[inline]
pub(crate) fn hash_run(powers: &[Block], hash: Block, run: &[Block]) -> Option<Block> {
    if has_pclmul() && is_x86_feature_detected!("vpclmulqdq") {
        #[allow(unsafe_code)]
        // SAFETY: the CPU has the three features that the function requires.
        return Some(unsafe { hash_run_in_pairs(powers, hash, run) });
    }
    hash_run_singly(powers, hash, run)
}

/// The same, on a CPU that multiplies one block at a time.
pub(crate) fn hash_run_singly(powers: &[Block], hash: Block, run: &[Block]) -> Option<Block> {
    #[target_feature(enable = "avx2,pclmulqdq")]
    fn kernel(powers: &[Block], hash: Block, run: &[Block]) -> Block {
        let mut sum = Sum::of(hash, powers[0]);
        for (&block, &power) in run.iter().zip(powers) {
            sum = sum.plus(Sum::of(block, power));
        }
        sum.reduce()
    }
    #[allow(unsafe_code)]
    // SAFETY: the CPU has the two features that the function requires.
    has_pclmul().then(|| unsafe { kernel(powers, hash, run) })
}

#[target_feature(enable = "avx2,pclmulqdq,vpclmulqdq")]
fn hash_run_in_pairs(powers: &[Block], hash: Block, run: &[Block]) -> Block {
    let [mut low, mut middle, mut high] = [_mm256_setzero_si256(); 3];
    let mut add_products = |a: [Block; 2], b: [Block; 2]| {
        let (a, b) = (cast(a), cast(b));
        let halves = _mm256_xor_si256(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
        low = _mm256_xor_si256(low, _mm256_clmulepi64_epi128::<0x00>(a, b));
        middle = _mm256_xor_si256(middle, _mm256_clmulepi64_epi128::<0x01>(halves, halves));
        high = _mm256_xor_si256(high, _mm256_clmulepi64_epi128::<0x11>(a, b));
    };
    let (pairs, odd) = run.as_chunks::<2>();
    for (&pair, &powers) in pairs.iter().zip(powers.as_chunks::<2>().0) {
        add_products(pair, powers);
    }
    let odd = odd.first().copied().unwrap_or(Block::ZERO);
    add_products([hash, odd], [powers[0], powers[run.len() - 1]]);

    let sum =
        |both| _mm_xor_si128(_mm256_castsi256_si128(both), _mm256_extracti128_si256::<1>(both));
    Sum { low: sum(low), middle: sum(middle), high: sum(high) }.reduce()
}

/// A sum of products before reduction, each as Karatsuba's three.
#[derive(Clone, Copy)]
struct Sum {
    low: __m128i,
    middle: __m128i,
    high: __m128i,
}

impl Sum {
    #[inline]
    #[target_feature(enable = "avx2,pclmulqdq")]
    fn of(a: Block, b: Block) -> Self {
        let (a, b) = (cast(a), cast(b));
        let halves = _mm_xor_si128(_mm_unpacklo_epi64(a, b), _mm_unpackhi_epi64(a, b));
        Self {
            low: _mm_clmulepi64_si128::<0x00>(a, b),
            middle: _mm_clmulepi64_si128::<0x01>(halves, halves),
            high: _mm_clmulepi64_si128::<0x11>(a, b),
        }
    }

    #[inline]
    #[target_feature(enable = "avx2,pclmulqdq")]
    fn plus(self, other: Self) -> Self {
        Self {
            low: _mm_xor_si128(self.low, other.low),
            middle: _mm_xor_si128(self.middle, other.middle),
            high: _mm_xor_si128(self.high, other.high),
        }
    }

    /// Montgomery's reduction, 64 bits at a time, by x¹²⁸ + x¹²⁷ + x¹²⁶ + x¹²¹ + 1.
    #[inline]
    #[target_feature(enable = "avx2,pclmulqdq")]
    fn reduce(self) -> Block {
        let Self { low, middle, high } = self;
        let middle = _mm_xor_si128(middle, _mm_xor_si128(low, high));
        let mut low = _mm_xor_si128(low, _mm_slli_si128::<8>(middle));
        let modulus = cast(Block::new(0xc2 << 56, 0));
        for _ in 0..2 {
            let multiple = _mm_clmulepi64_si128::<0x00>(low, modulus);
            low = _mm_xor_si128(_mm_shuffle_epi32::<0x4e>(low), multiple);
        }
        cast(_mm_xor_si128(low, _mm_xor_si128(high, _mm_srli_si128::<8>(middle))))
    }
}

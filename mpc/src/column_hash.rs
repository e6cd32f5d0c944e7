//! POLYVAL (RFC 8452), the linear universal hash of the OT check, on many columns under one key.

use polyval::Polyval;
use polyval::universal_hash::UniversalHash;

use crate::block::Block;

/// How many blocks are multiplied for each reduction.
const RUN: usize = 64;

/// A key H, which is public.
pub(crate) struct ColumnHash {
    polyval: Polyval,
    /// From H^RUN down to H.
    #[cfg(target_arch = "x86_64")]
    powers: [Block; RUN],
}

impl ColumnHash {
    pub(crate) fn new(key: [u8; Block::BYTES]) -> Self {
        let polyval = Polyval::new(&key.into());
        Self {
            #[cfg(target_arch = "x86_64")]
            powers: {
                let mut powers = [Block::read(&key); RUN];
                for i in (1..RUN).rev() {
                    powers[i - 1] = portable(&polyval, Block::ZERO, &[powers[i]]);
                }
                powers
            },
            polyval,
        }
    }

    /// Turns the hash of a column, zero at first, into that of the column followed by `blocks`.
    pub(crate) fn absorb(&self, hash: &mut Block, blocks: &[Block]) {
        for run in blocks.chunks(RUN) {
            *hash = self.after_run(*hash, run);
        }
    }

    fn after_run(&self, hash: Block, run: &[Block]) -> Block {
        #[cfg(target_arch = "x86_64")]
        if crate::cpu::has_avx2()
            && std::arch::is_x86_feature_detected!("pclmulqdq")
            && std::arch::is_x86_feature_detected!("vpclmulqdq")
        {
            #[allow(unsafe_code)]
            // SAFETY: the CPU has the three features that the function requires.
            return unsafe { vpclmul::after_run(&self.powers[RUN - run.len()..], hash, run) };
        }
        portable(&self.polyval, hash, run)
    }
}

/// POLYVAL adds its state to the next block, so a fresh one can take over from `hash`.
fn portable(fresh: &Polyval, hash: Block, run: &[Block]) -> Block {
    let mut polyval = fresh.clone();
    polyval.update(&[(hash ^ run[0]).to_bytes().into()]);
    polyval.update(polyval::Block::cast_slice_from_core(bytemuck::cast_slice(&run[1..])));
    Block::read(&polyval.finalize())
}

#[cfg(target_arch = "x86_64")]
mod vpclmul {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::Block;

    /// Multiplies each block by its power of H, two at a time, and reduces the sum once.
    #[target_feature(enable = "avx2,pclmulqdq,vpclmulqdq")]
    pub(super) fn after_run(powers: &[Block], hash: Block, run: &[Block]) -> Block {
        let [mut low, mut middle, mut high] = [_mm256_setzero_si256(); 3];
        // Karatsuba's three products.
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
        let (low, high) = (sum(low), sum(high));
        let middle = _mm_xor_si128(sum(middle), _mm_xor_si128(low, high));
        let mut low = _mm_xor_si128(low, _mm_slli_si128::<8>(middle));
        // Montgomery's reduction, 64 bits at a time, by x^128 + x^127 + x^126 + x^121 + 1.
        let modulus = cast(Block::new(0xc2 << 56, 0));
        for _ in 0..2 {
            let multiple = _mm_clmulepi64_si128::<0x00>(low, modulus);
            low = _mm_xor_si128(_mm_shuffle_epi32::<0x4e>(low), multiple);
        }
        cast(_mm_xor_si128(low, _mm_xor_si128(high, _mm_srli_si128::<8>(middle))))
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_vector_and_portable_paths_both_give_polyval() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        for len in 1..3 * RUN {
            let key = Block::random(rng).to_bytes();
            let blocks: Vec<_> = (0..len).map(|_| Block::random(rng)).collect();
            let mut expected = Polyval::new(&key.into());
            expected.update_padded(bytemuck::cast_slice(&blocks));
            let expected = Block::read(&expected.finalize()).to_bytes();

            let (columns, mut hash) = (ColumnHash::new(key), Block::ZERO);
            let (first, second) = blocks.split_at(len / 3);
            columns.absorb(&mut hash, first);
            assert_eq!(portable(&columns.polyval, hash, second).to_bytes(), expected);
            columns.absorb(&mut hash, second);
            assert_eq!(hash.to_bytes(), expected);
        }
    }
}

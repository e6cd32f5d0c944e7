//! Transposing the bit matrix of the OT extension.

use crate::block::Block;

/// How many rows one call gives: two blocks of each column, which fill an AVX2 register.
pub(crate) const ROWS: usize = 2 * Block::BITS;

/// Column `j` is `columns[j * stride]` and the next block. Its bit `i` becomes bit `j` of
/// `rows[i][side]`.
#[inline]
pub(crate) fn transpose(columns: &[Block], stride: usize, rows: &mut Rows, side: usize) {
    #[cfg(target_arch = "x86_64")]
    if crate::cpu::has_avx2() {
        #[allow(unsafe_code)]
        // SAFETY: the CPU has AVX2, which is all that the function requires.
        return unsafe { avx2::transpose(columns, stride, rows, side) };
    }
    portable(columns, stride, rows, side);
}

type Rows = [[Block; 2]; ROWS];

/// Eklundh's method: swap the off-diagonal quarters of ever smaller squares.
fn portable(columns: &[Block], stride: usize, rows: &mut Rows, side: usize) {
    for (half, rows) in rows.chunks_exact_mut(Block::BITS).enumerate() {
        let mut square: [u128; Block::BITS] =
            std::array::from_fn(|j| bytemuck::cast(columns[j * stride + half]));
        let mut mask = u128::MAX;
        for width in [64, 32, 16, 8, 4, 2, 1] {
            mask ^= mask << width;
            for band in square.chunks_exact_mut(2 * width) {
                let (upper, lower) = band.split_at_mut(width);
                for (upper, lower) in upper.iter_mut().zip(lower) {
                    let difference = (*upper >> width ^ *lower) & mask;
                    *upper ^= difference << width;
                    *lower ^= difference;
                }
            }
        }
        for (row, bits) in rows.iter_mut().zip(square) {
            row[side] = bytemuck::cast(bits);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Block, Rows};

    /// Transposes every 8 × 8 square of bits with shifts, then the 16 × 16 squares of bytes with
    /// shuffles. Each half of a register works on a matrix of its own.
    #[target_feature(enable = "avx2")]
    pub(super) fn transpose(columns: &[Block], stride: usize, rows: &mut Rows, side: usize) {
        assert!(side < 2);
        let mut bytes = [[_mm256_setzero_si256(); 16]; 8];
        for group in 0..16 {
            // The rows are written in an order that the CPU cannot foresee.
            for line in rows[16 * group..][..16].iter().step_by(2) {
                crate::cpu::prefetch(line);
            }
            let mut square = [_mm256_setzero_si256(); 8];
            for (j, column) in (8 * group..).zip(&mut square) {
                *column = bytemuck::cast([columns[j * stride], columns[j * stride + 1]]);
            }
            swap_quarters::<4>(&mut square, 0x0f);
            swap_quarters::<2>(&mut square, 0x33);
            swap_quarters::<1>(&mut square, 0x55);
            for (bytes, row) in bytes.iter_mut().zip(square) {
                bytes[group] = row;
            }
        }
        for (bit, &square) in bytes.iter().enumerate() {
            let square = interleave(interleave(interleave(interleave(square))));
            for (byte, both) in square.into_iter().enumerate() {
                let [low, high]: [Block; 2] = bytemuck::cast(both);
                rows[8 * byte + bit][side] = low;
                rows[8 * byte + bit + Block::BITS][side] = high;
            }
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn swap_quarters<const WIDTH: i32>(square: &mut [__m256i; 8], mask: i8) {
        let mask = _mm256_set1_epi8(mask);
        let width = WIDTH as usize;
        for pair in 0..4 {
            let i = pair / width * 2 * width + pair % width;
            let (upper, lower) = (square[i], square[i + width]);
            let shifted = _mm256_srli_epi64::<WIDTH>(upper);
            let difference = _mm256_and_si256(_mm256_xor_si256(shifted, lower), mask);
            square[i] = _mm256_xor_si256(upper, _mm256_slli_epi64::<WIDTH>(difference));
            square[i + width] = _mm256_xor_si256(lower, difference);
        }
    }

    /// A perfect shuffle of 256 bytes. It rotates a byte's index by one bit, so four transpose.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn interleave(square: [__m256i; 16]) -> [__m256i; 16] {
        let mut shuffled = square;
        for i in 0..8 {
            shuffled[2 * i] = _mm256_unpacklo_epi8(square[i], square[i + 8]);
            shuffled[2 * i + 1] = _mm256_unpackhi_epi8(square[i], square[i + 8]);
        }
        shuffled
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_vector_and_portable_paths_both_transpose() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        for (stride, side) in [(2, 0), (5, 1), (68, 0)] {
            let columns: Vec<_> = (0..128 * stride).map(|_| Block::random(rng)).collect();
            let [mut fast, mut slow] = [[[Block::ZERO; 2]; ROWS]; 2];
            transpose(&columns, stride, &mut fast, side);
            portable(&columns, stride, &mut slow, side);
            assert_eq!(bytemuck::bytes_of(&fast), bytemuck::bytes_of(&slow));
            for (i, row) in slow.iter().enumerate() {
                assert_eq!(row[1 - side].to_bytes(), [0; 16]);
                for j in 0..128 {
                    let expected = columns[j * stride + i / 128].bit(i % 128);
                    assert_eq!(row[side].bit(j).to_u8(), expected.to_u8());
                }
            }
        }
    }
}

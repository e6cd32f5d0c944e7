//! Flight 1: authenticated bits from SoftSpokenOT, with its check (Roy, CRYPTO 2022).
//!
//! For each digit of Δ, seed x is expanded to a column rₓ. The bit holder has u = ⊕ rₓ and the k
//! columns v = ⊕ x·rₓ. The key holder has w = ⊕ (x ⊕ digit)·rₓ = v ⊕ digit·u. The first digit's u
//! is the bits, and a correction turns every other digit's u into it. Transposed, the rows of v
//! are MACs and the rows of w are keys.
//!
//! The check's challenge is a hash of the corrections, where the paper has the key holder send it.

use std::ops::Range;

use subtle::{Choice, ConstantTimeEq};

use crate::batch::Batch;
use crate::block::{self, Block};
use crate::cipher::{self, Cipher};
use crate::column_hash::ColumnHash;
use crate::cpu;
use crate::error::verify;
use crate::hash::Purpose;
use crate::secret::Secrets;
use crate::seed_tree::{DIGIT_BITS, DIGITS, LEAVES};
use crate::setup::Seeds;
use crate::share::Tags;
use crate::transpose::{self, transpose};
use crate::{Error, Message, Seat};

/// The columns are made one tile at a time, this many blocks of each, to stay in cache.
const TILE: usize = 64;
const TILE_ROWS: usize = TILE * Block::BITS;

/// The distance between a tile's columns. A power of two would put them all in a few cache sets.
const STRIDE: usize = TILE + 4;

/// Where in [`Tags`] a transposed row goes.
const MAC: usize = std::mem::offset_of!(Tags, mac) / Block::BYTES;
const KEY: usize = std::mem::offset_of!(Tags, key) / Block::BYTES;

/// We hold our bits and their MACs, and have sent the corrections.
pub(crate) struct AwaitingCorrections<'a>(pub(crate) Batch<'a>);

/// Both players hold authenticated random bits.
pub(crate) struct AuthenticatedBits<'a>(pub(crate) Batch<'a>);

impl<'a> AwaitingCorrections<'a> {
    /// The bit holder's side.
    pub(crate) fn new(mut batch: Batch<'a>) -> (Self, Vec<u8>) {
        let (bits, mut message) = expand_as_bit_holder(&mut batch);
        prove_and_transpose(&mut batch, &bits, &mut message);
        (Self(batch), message)
    }

    /// The key holder's side.
    pub(crate) fn check(self, theirs: &[u8]) -> Result<AuthenticatedBits<'a>, Error> {
        let Self(batch) = self;
        Message::Corrections.expect_len(theirs, batch.plan.corrections_bytes())?;
        let (blocks, delta) = (batch.plan.column_blocks(), batch.delta());
        let (corrections, proof) = theirs.split_at((DIGITS - 1) * blocks * Block::BYTES);
        let seeds = batch.keys.as_key_holder.get().expect("the peer's trees come before its bits");
        let challenge = challenge(&batch, batch.peer(), seeds, corrections);
        let mut hashes = Secrets::zeroed(Block::BITS);

        let (rows, spare) = batch.workspace.rows.tags.split_at_mut(tiles(blocks).len() * TILE_ROWS);
        let columns = as_columns(spare);
        let mut expander = Expander::new();
        for (tile, rows) in tiles(blocks).zip(rows.chunks_exact_mut(TILE_ROWS)) {
            expander.seek(batch.number, &tile);
            for (digit, columns) in columns.as_chunks_mut().0.iter_mut().enumerate() {
                expander.expand(&seeds.generators[digit], columns);
                if digit > 0 {
                    let correction = &corrections[correction_bytes(blocks, digit, &tile)];
                    for (j, column) in (digit * DIGIT_BITS..).zip(&mut *columns) {
                        let bit = delta.bit(j);
                        for (w, correction) in column.iter_mut().zip(Block::read_all(correction)) {
                            *w ^= bit * correction;
                        }
                    }
                }
                for (hash, column) in hashes[digit * DIGIT_BITS..].iter_mut().zip(columns) {
                    challenge.absorb(hash, &column[..tile.len()]);
                }
            }
            transpose_tile(columns, tile.len(), rows, KEY);
        }

        // Stops a bit holder who uses different bits in different columns, to learn Δ. All the
        // columns are compared, so that the time taken does not tell which one failed.
        let bits_hash = Block::read(proof);
        let claims = Block::read_all(&proof[Block::BYTES..]);
        let mut consistent = Choice::from(1);
        for (j, (hash, claim)) in hashes.iter().zip(claims).enumerate() {
            consistent &= hash.ct_eq(&(claim ^ (delta.bit(j) * bits_hash)));
        }
        verify(consistent, Error::InconsistentBits)?;
        Ok(AuthenticatedBits(batch))
    }
}

/// Returns our bits and the corrections. The columns cannot be hashed until all the corrections
/// are known, so each tile's wait in the rows of the next tile.
pub(crate) fn expand_as_bit_holder(batch: &mut Batch<'_>) -> (Secrets<Block>, Vec<u8>) {
    let blocks = batch.plan.column_blocks();
    let rows = &mut batch.workspace.rows;
    rows.make_room((tiles(blocks).len() + 1) * TILE_ROWS);
    let mut bits = Secrets::zeroed(blocks);
    let mut message = vec![0; batch.plan.corrections_bytes()];
    message.truncate((DIGITS - 1) * blocks * Block::BYTES);

    let mut expander = Expander::new();
    for (tile, parking) in tiles(blocks).zip(rows.tags.chunks_exact_mut(TILE_ROWS).skip(1)) {
        expander.seek(batch.number, &tile);
        let bits = &mut bits[tile.clone()];
        for (digit, columns) in as_columns(parking).as_chunks_mut().0.iter_mut().enumerate() {
            let sum = expander.expand(&batch.keys.as_bit_holder.generators[digit], columns);
            if digit == 0 {
                bits.copy_from_slice(sum);
                continue;
            }
            let correction = message[correction_bytes(blocks, digit, &tile)].as_chunks_mut().0;
            for (correction, (&sum, &bits)) in correction.iter_mut().zip(sum.iter().zip(&*bits)) {
                *correction = (sum ^ bits).to_bytes();
            }
        }
    }
    (bits, message)
}

/// Appends the hashes of the bits and columns to the corrections, and turns the columns into MACs.
pub(crate) fn prove_and_transpose(batch: &mut Batch<'_>, bits: &[Block], message: &mut Vec<u8>) {
    let challenge = challenge(batch, batch.seat(), &batch.keys.as_bit_holder, message);
    let (mut bits_hash, mut hashes) = (Block::ZERO, Secrets::zeroed(Block::BITS));
    challenge.absorb(&mut bits_hash, bits);

    let rows = &mut batch.workspace.rows;
    block::spread(bytemuck::cast_slice(bits), &mut rows.bits);
    for (index, tile) in tiles(bits.len()).enumerate() {
        let (rows, parking) = rows.tags[index * TILE_ROWS..].split_at_mut(TILE_ROWS);
        let columns = as_columns(parking);
        for (hash, column) in hashes.iter_mut().zip(&*columns) {
            challenge.absorb(hash, &column[..tile.len()]);
        }
        transpose_tile(columns, tile.len(), rows, MAC);
    }
    message.extend(bits_hash.to_bytes());
    message.extend_from_slice(bytemuck::cast_slice(&hashes));
}

/// One tile's part of a column.
type Column = [Block; STRIDE];

fn tiles(blocks: usize) -> impl ExactSizeIterator<Item = Range<usize>> {
    (0..blocks).step_by(TILE).map(move |first| first..blocks.min(first + TILE))
}

/// Borrows rows that are not in use to hold a tile's columns.
fn as_columns(rows: &mut [Tags]) -> &mut [Column] {
    &mut bytemuck::cast_slice_mut::<_, Block>(rows).as_chunks_mut().0[..Block::BITS]
}

/// Where the message holds one tile of a digit's correction.
fn correction_bytes(blocks: usize, digit: usize, tile: &Range<usize>) -> Range<usize> {
    let column = (digit - 1) * blocks;
    (column + tile.start) * Block::BYTES..(column + tile.end) * Block::BYTES
}

fn transpose_tile(columns: &[Column], width: usize, rows: &mut [Tags], side: usize) {
    let rows = bytemuck::cast_slice_mut(rows).as_chunks_mut::<{ transpose::ROWS }>().0;
    for (first, rows) in (0..width).step_by(transpose::ROWS / Block::BITS).zip(rows) {
        transpose(&columns.as_flattened()[first..], STRIDE, rows, side);
    }
}

/// Expands one tile of one digit's seeds, and folds the result.
struct Expander {
    counters: Vec<Block>,
    leaves: Secrets<Block>,
    sum: Secrets<Block>,
}

impl Expander {
    fn new() -> Self {
        let (leaves, sum) = (Secrets::zeroed(LEAVES * STRIDE), Secrets::zeroed(TILE));
        Self { counters: Vec::new(), leaves, sum }
    }

    fn seek(&mut self, batch: u64, tile: &Range<usize>) {
        self.counters.resize(tile.len(), Block::ZERO);
        cipher::count(batch, tile.start, &mut self.counters);
    }

    /// Writes ⊕ x·rₓ to `columns` and returns ⊕ rₓ. The key holder lacks the first generator,
    /// which only the second sum needs.
    fn expand(&mut self, generators: &[Cipher], columns: &mut [Column; DIGIT_BITS]) -> &[Block] {
        let width = self.counters.len().min(TILE);
        let leaves = &mut self.leaves.as_chunks_mut::<STRIDE>().0[..LEAVES];
        for (generator, leaf) in generators.iter().zip(&mut leaves[LEAVES - generators.len()..]) {
            generator.encrypt(&self.counters, &mut leaf[..width]);
        }
        let (leaves, sum) = (&*leaves, &mut self.sum[..]);
        cpu::vectorised(
            #[inline(always)]
            || fold(leaves, width, columns, sum),
        );
        &self.sum[..width]
    }
}

/// The odd nodes of a level add up to one column, and each pair to a node of the next level:
/// 2^(k + 1) XORs in all, where the formula has k·2^(k − 1) + 2^k. An odd `width` is rounded up.
#[inline(always)]
fn fold(leaves: &[Column], width: usize, columns: &mut [Column; DIGIT_BITS], sum: &mut [Block]) {
    /// Two blocks, which fill an AVX2 register.
    type Wide = [u64; 4];
    let xor = |a: Wide, b: Wide| [a[0] ^ b[0], a[1] ^ b[1], a[2] ^ b[2], a[3] ^ b[3]];
    let leaves: &[[Wide; STRIDE / 2]] =
        &bytemuck::cast_slice(leaves.as_flattened()).as_chunks().0[..LEAVES];
    let sum: &mut [Wide] = bytemuck::cast_slice_mut(sum);
    for (i, sum) in sum.iter_mut().enumerate().take(width.min(TILE).div_ceil(2)) {
        let mut nodes = [[0; 4]; LEAVES];
        for (node, leaf) in nodes.iter_mut().zip(leaves) {
            *node = leaf[i];
        }
        for (level, column) in columns.iter_mut().enumerate() {
            let mut odd = [0; 4];
            for pair in 0..LEAVES >> (level + 1) {
                odd = xor(odd, nodes[2 * pair + 1]);
                nodes[pair] = xor(nodes[2 * pair], nodes[2 * pair + 1]);
            }
            bytemuck::cast_slice_mut(&mut column[..])[i] = odd;
        }
        *sum = nodes[0];
    }
}

/// The check's hash. Its key depends on all the corrections, so they cannot be chosen to collide.
fn challenge(batch: &Batch<'_>, bit_holder: Seat, seeds: &Seeds, corrections: &[u8]) -> ColumnHash {
    let blocks = (batch.plan.column_blocks() as u64).to_le_bytes();
    let parts = [corrections, &seeds.transcript, &blocks];
    ColumnHash::new(batch.domain(Purpose::OtCheckKey, bit_holder).hash_parts(&parts))
}

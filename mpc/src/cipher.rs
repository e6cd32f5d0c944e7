//! AES-128 as a generator, and as the hash of Guo, Katz, Wang and Yu (S&P 2020).

use aes::Aes128Enc;
use aes::cipher::{BlockCipherEncrypt, KeyInit};

use crate::block::Block;
use crate::hash::Domain;
use crate::secret::Secrets;

/// The `aes` crate works on 8, 30 or 64 blocks at a time, depending on the CPU, and on any rest
/// one by one. This is their least common multiple.
pub(crate) const FULL_SPEED_BLOCKS: usize = 960;

/// AES-128 under one key.
pub(crate) struct Cipher(Aes128Enc);

impl Cipher {
    pub(crate) fn new(key: Block) -> Self {
        Self(Aes128Enc::new(&key.to_bytes().into()))
    }

    /// Encrypts `input` into `output`, which must be as long.
    pub(crate) fn encrypt(&self, input: &[Block], output: &mut [Block]) {
        let input = aes::Block::cast_slice_from_core(bytemuck::cast_slice(input));
        let output = aes::Block::cast_slice_from_core_mut(bytemuck::cast_slice_mut(output));
        self.0.encrypt_blocks_b2b(input, output).expect("the lengths are equal");
    }
}

/// Fills `counters` with those of batch `batch`, from `first` on.
pub(crate) fn count(batch: u64, first: usize, counters: &mut [Block]) {
    for (index, counter) in (first as u64..).zip(counters) {
        *counter = Block::new(index, batch);
    }
}

/// `H(x, t) = π(π(x) ⊕ t) ⊕ π(x)`, which is tweakable circular correlation robust.
///
/// A tweak is a batch or deal number and an index. The purpose, and whose Δ the hash hides,
/// choose the key of π through the [`Domain`].
///
/// # Security
///
/// A tweak serves one pair x, x ⊕ Δ. One guess at Δ tests every hash under one key, so the key
/// changes every [`Self::TWEAKS_PER_KEY`] tweaks.
pub(crate) struct TweakedHash {
    keys: Domain,
    number: u64,
    /// The key in use, and its position among the keys.
    current: (usize, Cipher),
    permuted: Secrets<Block>,
    tweaked: Secrets<Block>,
}

impl TweakedHash {
    const TWEAKS_PER_KEY: usize = 1 << 12;

    pub(crate) fn new(keys: Domain, number: u64) -> Self {
        let [permuted, tweaked] = [(); 2].map(|()| Secrets::zeroed(FULL_SPEED_BLOCKS));
        Self { current: Self::key(&keys, 0), keys, number, permuted, tweaked }
    }

    fn key(keys: &Domain, position: usize) -> (usize, Cipher) {
        let key = keys.hash(&(position as u64).to_le_bytes());
        (position, Cipher::new(Block::read(key.as_bytes())))
    }

    /// Hashes in place. The `N` blocks of `groups[i]` share the tweak with index `first + i`.
    pub(crate) fn apply<const N: usize>(
        &mut self,
        mut first: usize,
        mut groups: &mut [[Block; N]],
    ) {
        while !groups.is_empty() {
            let position = first / Self::TWEAKS_PER_KEY;
            if self.current.0 != position {
                self.current = Self::key(&self.keys, position);
            }
            let under_this_key = Self::TWEAKS_PER_KEY - first % Self::TWEAKS_PER_KEY;
            let len = groups.len().min(under_this_key).min(FULL_SPEED_BLOCKS / N);
            let (piece, rest) = groups.split_at_mut(len);
            self.apply_under_current_key::<N>(first, piece.as_flattened_mut());
            (first, groups) = (first + len, rest);
        }
    }

    fn apply_under_current_key<const N: usize>(&mut self, first: usize, blocks: &mut [Block]) {
        let cipher = &self.current.1;
        let permuted = &mut self.permuted[..blocks.len()];
        let tweaked = &mut self.tweaked[..blocks.len()];
        cipher.encrypt(blocks, permuted);
        let groups = permuted.as_chunks::<N>().0.iter().zip(tweaked.as_chunks_mut::<N>().0);
        for (index, (permuted, tweaked)) in (first as u64..).zip(groups) {
            *tweaked = permuted.map(|block| block ^ Block::new(index, self.number));
        }
        cipher.encrypt(tweaked, blocks);
        for (block, permuted) in blocks.iter_mut().zip(permuted) {
            *block ^= *permuted;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hash::{ConnectionId, Purpose};

    #[test]
    fn the_hash_follows_its_formula_across_keys() {
        let keys = || ConnectionId([1; 32]).domain(Purpose::GateHashKey, 7, None);
        let inputs = [Block::new(1, 2), Block::new(3, 4)];
        let mut groups = vec![inputs; 9000];
        TweakedHash::new(keys(), 7).apply(100, &mut groups);
        for (index, hashes) in (100_u64..).zip(groups) {
            let key = Block::read(keys().hash(&(index >> 12).to_le_bytes()).as_bytes());
            let pi = |input: Block| {
                let mut block = input.to_bytes().into();
                Aes128Enc::new(&key.to_bytes().into()).encrypt_block(&mut block);
                Block::read(&block)
            };
            let expected = inputs.map(|x| pi(pi(x) ^ Block::new(index, 7)) ^ pi(x));
            assert_eq!(hashes.map(Block::to_bytes), expected.map(Block::to_bytes));
        }
    }

    #[test]
    fn a_counter_holds_its_index_and_its_batch() {
        let mut counters = [Block::ZERO; 2];
        count(9, 64, &mut counters);
        assert_eq!(bytemuck::cast::<_, [u64; 4]>(counters), [64, 9, 65, 9]);
    }
}

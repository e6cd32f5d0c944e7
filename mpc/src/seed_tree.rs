//! The seed trees of SoftSpokenOT and their check (Roy, CRYPTO 2022, section 6).
//!
//! Δ is cut into digits. For each, the bit holder grows a GGM tree of seeds, and one base OT per
//! level gives the key holder every seed but the one at that digit.

use bytemuck::{Pod, Zeroable};
use rand::CryptoRng;

use crate::block::{Bit, Block};
use crate::cipher::Cipher;
use crate::error::verify;
use crate::hash::{ConnectionId, Domain, Purpose};
use crate::secret::Secrets;
use crate::{Error, Seat};

/// SoftSpokenOT's k. An authenticated bit costs 128 / k bits of traffic and 2^k / k blocks of AES.
pub const DIGIT_BITS: usize = 4;

pub(crate) const DIGITS: usize = Block::BITS / DIGIT_BITS;
pub(crate) const LEAVES: usize = 1 << DIGIT_BITS;

/// Identifies a leaf without telling anything about its seed.
type Tag = [Block; 2];

/// What the bit holder sends for one tree.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct TreeMessage {
    /// For each bit of the digit, the XOR of the left and of the right children on the level that
    /// the bit decides, each padded with one OT key. The top bit decides the first level.
    pub(crate) sums: [[Block; 2]; DIGIT_BITS],
    /// The XOR of the tags. That of the seeds would give the missing one away.
    pub(crate) tag_sum: Tag,
    pub(crate) tag_hash: [u8; 32],
}

/// The hashes of one tree.
pub(crate) struct Tree {
    node: Domain,
    leaf: Domain,
    check: Domain,
}

impl Tree {
    pub(crate) fn new(id: &ConnectionId, digit: usize, bit_holder: Seat) -> Self {
        let domain = |purpose| id.domain(purpose, digit as u64, Some(bit_holder));
        Self {
            node: domain(Purpose::TreeNode),
            leaf: domain(Purpose::TreeLeaf),
            check: domain(Purpose::TreeCheck),
        }
    }

    /// The bit holder's side: returns a generator for each leaf, and the message for the peer.
    pub(crate) fn grow(
        &self,
        ot_keys: &[[Block; 2]; DIGIT_BITS],
        rng: &mut impl CryptoRng,
    ) -> (Vec<Cipher>, TreeMessage) {
        let mut nodes = Secrets::zeroed(LEAVES);
        nodes[0] = Block::random(rng);
        let mut sums = *ot_keys;
        for (level, [left_sum, right_sum]) in sums.iter_mut().rev().enumerate() {
            for parent in (0..1 << level).rev() {
                let [left, right] = self.children(nodes[parent]);
                (nodes[2 * parent], nodes[2 * parent + 1]) = (left, right);
                *left_sum ^= left;
                *right_sum ^= right;
            }
        }
        let (tags, generators): (Vec<_>, _) = nodes.iter().map(|&leaf| self.split(leaf)).unzip();
        let tag_hash = self.check.hash(bytemuck::cast_slice(&tags)).into();
        (generators, TreeMessage { sums, tag_sum: sum(&tags), tag_hash })
    }

    /// The key holder's side, given the OT keys for the complement of `digit`.
    ///
    /// Returns the generators of leaves `y ⊕ digit` for y from 1 up. In that order the missing
    /// node of each level is the first, so that no index, here or later, depends on the digit.
    pub(crate) fn recover(
        &self,
        digit: &[Bit; DIGIT_BITS],
        ot_keys: &[Block; DIGIT_BITS],
        message: &TreeMessage,
    ) -> Result<Vec<Cipher>, Error> {
        let mut nodes = Secrets::zeroed(LEAVES);
        for (level, bit) in (0..DIGIT_BITS).rev().enumerate() {
            let [left_sum, right_sum] = message.sums[bit];
            let mut sibling = right_sum ^ (digit[bit] * (left_sum ^ right_sum)) ^ ot_keys[bit];
            for parent in (1..1 << level).rev() {
                let [mut near, mut far] = self.children(nodes[parent]);
                Block::swap_if(digit[bit], &mut near, &mut far);
                (nodes[2 * parent], nodes[2 * parent + 1]) = (near, far);
                sibling ^= far;
            }
            nodes[1] = sibling;
        }

        let mut tags = Secrets::zeroed(LEAVES);
        let mut generators = Vec::with_capacity(LEAVES - 1);
        for (tag, &leaf) in tags.iter_mut().zip(nodes.iter()).skip(1) {
            let generator;
            (*tag, generator) = self.split(leaf);
            generators.push(generator);
        }
        tags[0] = message.tag_sum;
        tags[0] = sum(&tags);
        restore_order(&mut tags, digit);
        // Stops a bit holder whose sums would give different digits different seeds.
        let tag_hash = self.check.hash(bytemuck::cast_slice(&tags));
        verify(tag_hash == message.tag_hash, Error::BadSeedTree)?;
        Ok(generators)
    }

    fn children(&self, node: Block) -> [Block; 2] {
        bytemuck::cast(*self.node.hash(&node.to_bytes()).as_bytes())
    }

    fn split(&self, leaf: Block) -> (Tag, Cipher) {
        let [low, high, seed] = bytemuck::cast(self.leaf.hash_parts::<48>(&[&leaf.to_bytes()]));
        ([low, high], Cipher::new(seed))
    }
}

fn sum(tags: &[Tag]) -> Tag {
    tags.iter().fold([Block::ZERO; 2], |sum, tag| [sum[0] ^ tag[0], sum[1] ^ tag[1]])
}

/// Moves tag `y` to `y ⊕ digit`, touching the same memory whatever the digit.
fn restore_order(tags: &mut [Tag], digit: &[Bit; DIGIT_BITS]) {
    for (position, &bit) in digit.iter().enumerate() {
        for band in tags.chunks_exact_mut(2 << position) {
            let (low, high) = band.split_at_mut(1 << position);
            for (low, high) in low.as_flattened_mut().iter_mut().zip(high.as_flattened_mut()) {
                Block::swap_if(bit, low, high);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;
    use std::collections::HashSet;

    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn first_output(generator: &Cipher) -> [u8; 16] {
        let mut output = [Block::ZERO];
        generator.encrypt(&[Block::ZERO], &mut output);
        output[0].to_bytes()
    }

    #[test]
    fn every_digit_gets_all_seeds_but_its_own_and_catches_a_bad_sum() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let tree = Tree::new(&ConnectionId([0; 32]), 0, Seat::Host);
        let ot_keys = from_fn(|_| [Block::random(rng), Block::random(rng)]);
        let (all, message) = tree.grow(&ot_keys, rng);
        for digit in 0..LEAVES {
            let bits = from_fn(|i| Bit::from(digit >> i & 1 == 1));
            let chosen = from_fn(|i| ot_keys[i][!digit >> i & 1]);
            let recovered = tree.recover(&bits, &chosen, &message).unwrap();
            let expected = (1..LEAVES).map(|y| first_output(&all[y ^ digit]));
            assert!(recovered.iter().map(first_output).eq(expected));

            for bit in 0..DIGIT_BITS {
                let mut bad = message;
                bad.sums[bit][!digit >> bit & 1] ^= Block::new(1, 0);
                assert_eq!(tree.recover(&bits, &chosen, &bad).err(), Some(Error::BadSeedTree));
            }
        }
    }

    #[test]
    fn all_seeds_differ_and_no_tag_gives_one_away() {
        let tree = Tree::new(&ConnectionId([0; 32]), 0, Seat::Host);
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let trees = [(); 2].map(|()| tree.grow(&[[Block::ZERO; 2]; DIGIT_BITS], rng).0);
        let outputs: HashSet<_> = trees.iter().flatten().map(first_output).collect();
        assert_eq!(outputs.len(), 2 * LEAVES);

        let (tag, generator) = tree.split(Block::new(1, 2));
        assert!(
            !tag.map(|half| first_output(&Cipher::new(half))).contains(&first_output(&generator))
        );
    }
}

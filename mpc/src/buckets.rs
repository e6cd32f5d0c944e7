//! Flights 4 and 5: the equality check on the leaky triples, and the coin that sorts them into
//! buckets (Wang, Ranellucci, Katz, CCS 2017).
//!
//! The coin is tossed, and only after the triples are fixed. One derived from the transcript could
//! be ground until the triples that a cheater has attacked share a bucket.

use blake3::Hash;
use nodealer_declassify::declassify_bytes;
use rand::CryptoRng;

use crate::batch::Batch;
use crate::block::Block;
use crate::cipher::{self, Cipher, FULL_SPEED_BLOCKS};
use crate::error::require;
use crate::hash::{HASH_BYTES, Purpose};
use crate::plan::DECOMMITMENT_BYTES;
use crate::triples::UncheckedTriples;
use crate::{Error, Message, Seat};

/// We have sent our commitment.
pub(crate) struct AwaitingCommitment<'a> {
    pub(crate) batch: Batch<'a>,
    /// Our digest, coin share and nonce.
    pub(crate) ours: [u8; DECOMMITMENT_BYTES],
}

/// We hold the peer's commitment, and have opened ours.
pub(crate) struct AwaitingDecommitment<'a> {
    pub(crate) batch: Batch<'a>,
    pub(crate) ours: [u8; DECOMMITMENT_BYTES],
    pub(crate) their_commitment: Hash,
}

/// The triples are right, and in a uniformly random order.
pub(crate) struct Buckets<'a> {
    pub(crate) batch: Batch<'a>,
    pub(crate) coin: Block,
}

/// The commitment binds the seat: otherwise a peer could echo both our messages, pass the check
/// and force the coin to zero.
pub(crate) fn commitment(batch: &Batch<'_>, sender: Seat, decommitment: &[u8]) -> Hash {
    batch.domain(Purpose::Commitment, sender).hash(decommitment)
}

impl<'a> UncheckedTriples<'a> {
    pub(crate) fn commit(self, rng: &mut impl CryptoRng) -> (AwaitingCommitment<'a>, Vec<u8>) {
        let Self { batch, digest } = self;
        let mut ours = [0; DECOMMITMENT_BYTES];
        ours[..HASH_BYTES].copy_from_slice(digest.as_bytes());
        rng.fill_bytes(&mut ours[HASH_BYTES..]);
        let message = commitment(&batch, batch.seat(), &ours).as_bytes().to_vec();
        (AwaitingCommitment { batch, ours }, message)
    }
}

impl<'a> AwaitingCommitment<'a> {
    pub(crate) fn open(self, theirs: &[u8]) -> Result<(AwaitingDecommitment<'a>, Vec<u8>), Error> {
        let Self { batch, mut ours } = self;
        let their_commitment =
            Hash::from_slice(theirs).map_err(|_| Error::Malformed(Message::Commitment))?;
        // These are the bytes that we now send.
        declassify_bytes(&mut ours);
        Ok((AwaitingDecommitment { batch, ours, their_commitment }, ours.to_vec()))
    }
}

impl<'a> AwaitingDecommitment<'a> {
    pub(crate) fn check(self, theirs: &[u8]) -> Result<Buckets<'a>, Error> {
        let Self { batch, ours, their_commitment } = self;
        Message::Decommitment.expect_len(theirs, DECOMMITMENT_BYTES)?;
        // Stops a peer who copies our digest, or picks its coin share after seeing ours.
        require(
            commitment(&batch, batch.peer(), theirs) == their_commitment,
            Error::BadCommitment,
        )?;
        // Stops a wrong G, a lie about d, and a Δ with the wrong low bit. Both digests are known to
        // the peer by now, so the comparison has nothing to hide.
        require(ours[..HASH_BYTES] == theirs[..HASH_BYTES], Error::BadTriples)?;

        let coin = Block::read(&ours[HASH_BYTES..]) ^ Block::read(&theirs[HASH_BYTES..]);
        let seed = batch.domain(Purpose::Permutation, None).hash(&coin.to_bytes());
        let mut dice = Dice::new(Block::read(seed.as_bytes()), batch.number);
        // One permutation covers the whole batch: shuffling it in parts would void the bound.
        let rows = &mut batch.workspace.rows;
        dice.shuffle(batch.plan.triples, |first, partners| rows.swap_triples(first, partners));
        Ok(Buckets { batch, coin })
    }
}

/// Public random numbers that both players draw alike, from AES in counter mode.
struct Dice {
    cipher: Cipher,
    batch: u64,
    words: Vec<Block>,
    drawn: usize,
}

impl Dice {
    const WORDS: usize = 4 * FULL_SPEED_BLOCKS;

    fn new(seed: Block, batch: u64) -> Self {
        let words = vec![Block::ZERO; FULL_SPEED_BLOCKS];
        Self { cipher: Cipher::new(seed), batch, words, drawn: 0 }
    }

    /// Fisher and Yates's shuffle. `swap` is given a position, and the partners of that position
    /// and the next few.
    fn shuffle(&mut self, len: usize, mut swap: impl FnMut(usize, &[usize])) {
        const AHEAD: usize = 128;
        let mut partners = [0; AHEAD];
        for first in (0..len).step_by(AHEAD) {
            let partners = &mut partners[..AHEAD.min(len - first)];
            for (position, partner) in (first as u32..).zip(&mut *partners) {
                *partner = below(position + 1, || self.word()) as usize;
            }
            swap(first, partners);
        }
    }

    #[inline]
    fn word(&mut self) -> u32 {
        let index = self.drawn % Self::WORDS;
        if index == 0 {
            self.refill();
        }
        self.drawn += 1;
        bytemuck::cast_slice(&self.words)[index]
    }

    #[cold]
    fn refill(&mut self) {
        let mut counters = [Block::ZERO; FULL_SPEED_BLOCKS];
        cipher::count(self.batch, self.drawn / 4, &mut counters);
        self.cipher.encrypt(&counters, &mut self.words);
    }
}

/// An exactly uniform number below `bound`, by Lemire's rejection method. It is spelled out here
/// because both players must draw alike, whichever version of `rand` they were built with.
#[inline]
fn below(bound: u32, mut word: impl FnMut() -> u32) -> u32 {
    loop {
        let product = u64::from(word()) * u64::from(bound);
        let low = product as u32;
        if low >= bound || low >= bound.wrapping_neg() % bound {
            return (product >> 32) as u32;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, HashSet};

    use super::*;

    #[test]
    fn the_word_that_would_bias_a_draw_is_rejected() {
        // 2^32 leaves 1 when divided by 3, and the word to spare is zero.
        let mut words = [0, u32::MAX].into_iter();
        assert_eq!(below(3, || words.next().unwrap()), 2);
    }

    #[test]
    fn every_order_is_about_as_likely() {
        let mut dice = Dice::new(Block::new(1, 2), 0);
        let mut counts = HashMap::new();
        for _ in 0..24_000 {
            let mut order = [0, 1, 2, 3];
            dice.shuffle(4, |first, partners| {
                (first..).zip(partners).for_each(|(a, &b)| order.swap(a, b))
            });
            *counts.entry(order).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), 24);
        assert!(counts.values().all(|count| (870..1130).contains(count)), "{counts:?}");
    }

    #[test]
    fn the_stream_does_not_repeat() {
        let mut dice = Dice::new(Block::new(1, 2), 0);
        let pairs: HashSet<_> = (0..2 * Dice::WORDS).map(|_| [dice.word(), dice.word()]).collect();
        assert_eq!(pairs.len(), 2 * Dice::WORDS);
    }

    #[test]
    fn exactly_the_spare_words_are_rejected() {
        // 2^32 leaves 4 when divided by 7, and this word times 7 leaves 1.
        const SEVENTH: u32 = 0xb6db_6db7;
        for low in 0..9 {
            let mut words = [SEVENTH.wrapping_mul(low), u32::MAX].into_iter();
            below(7, || words.next().unwrap());
            assert_eq!(words.len(), usize::from(low >= 4), "{low}");
        }
    }

    #[test]
    fn the_stream_is_aes_in_counter_mode() {
        let counters: Vec<_> = (0..3000).map(|index| Block::new(index, 5)).collect();
        let mut expected = counters.clone();
        Cipher::new(Block::new(1, 2)).encrypt(&counters, &mut expected);
        let mut dice = Dice::new(Block::new(1, 2), 5);
        assert!(bytemuck::cast_slice::<_, u32>(&expected).iter().all(|&word| word == dice.word()));
    }
}

//! The sizes of a batch: its buckets, its authenticated bits and its messages.

use nodealer_circuit_gen::{Shuffle, ShuffleError, ShuffleKind};

use crate::block::Block;
use crate::deck_proof::{COEFFICIENTS, RUN};
use crate::hash::HASH_BYTES;
use crate::seed_tree::DIGITS;
use crate::setup::{BASE_OT_BYTES, SEED_TREE_BYTES};
use crate::{Program, Seat};

/// A cheater spoils a bucket with probability at most 2 to the minus this.
const STATISTICAL_BITS: u32 = 40;

/// Smaller batches are padded with spare buckets. This is the fewest that allows buckets of six.
const FEWEST_BUCKETS: usize = 84;

/// A digest, a coin share and a nonce.
pub(crate) const DECOMMITMENT_BYTES: usize = HASH_BYTES + 2 * Block::BYTES;

/// The smallest safe number B of leaky triples per gate, in a batch of n AND gates.
///
/// A cheater who attacks g triples goes unseen with probability 2^-g, and wins if B of them meet
/// in a bucket: at most n · (C(g, B) / 2^g) / C(nB, B) in all, which is largest at g = 2B.
pub(crate) fn bucket_size(and_gates: usize) -> usize {
    let n = and_gates.max(FEWEST_BUCKETS) as u128;
    let choose = |n: u128, k: u128| (0..k).fold(1, |product, i| product * (n - i) / (i + 1));
    let is_safe = |b| (n * choose(2 * b, b)) << STATISTICAL_BITS <= choose(n * b, b) << (2 * b);
    (2..).find(|&b| is_safe(b)).expect("the bound falls as buckets grow") as usize
}

/// The fair shuffle that sends the fewest bytes, in batches of [`Program::batch_size`].
///
/// # Errors
///
/// As for [`Shuffle::cheapest`].
///
/// # Security
///
/// It may [need a proof](ShuffleKind::needs_proof), so run it only in a [`Session`](crate::Session).
pub fn lightest_shuffle(deck: usize, cards: usize) -> Result<Shuffle, ShuffleError> {
    let rivals =
        [Shuffle::cheapest(deck, cards)?, Shuffle::new(ShuffleKind::ProvedDeck, deck, cards)?];
    let bytes = |shuffle: &Shuffle| {
        let program = Program::new(shuffle.circuit());
        Plan::new(&program, program.batch_size()).bytes() / program.batch_size()
    };
    Ok(rivals.into_iter().min_by_key(bytes).expect("there are two"))
}

impl Program {
    /// How many deals to run in each batch: the fewest for which each AND gate takes
    /// four leaky triples or fewer, but never more than 16.
    pub fn batch_size(&self) -> usize {
        const MOST: usize = 16;
        let most = MOST.min(self.largest_batch());
        (1..most).find(|deals| bucket_size(deals * self.and_gates) <= 4).unwrap_or(most)
    }

    /// The most bytes that an honest peer can have sent and we not yet read, during setup and
    /// batches of up to `batch` deals. No single message is longer.
    pub fn largest_message(&self, batch: usize) -> usize {
        // A smaller batch can have larger buckets, and so longer messages.
        let batches = 1..=batch.clamp(1, self.largest_batch());
        batches.map(|deals| Plan::new(self, deals).backlog()).max().unwrap_or_default()
    }
}

/// The shape of one batch. Its authenticated bits lie in this order: x, y and r of each triple,
/// the output mask of each AND gate, the input masks of each deal, and the deck proof's random values.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    pub(crate) program: &'a Program,
    pub(crate) deals: usize,
    /// The AND gates of all the deals. Gate `g` takes the triples from `g * bucket` on.
    pub(crate) gates: usize,
    pub(crate) bucket: usize,
    pub(crate) triples: usize,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(program: &'a Program, deals: usize) -> Self {
        let gates = deals * program.and_gates;
        let bucket = bucket_size(gates);
        Self { program, deals, gates, bucket, triples: bucket * gates.max(FEWEST_BUCKETS) }
    }

    pub(crate) fn gate_mask_row(&self, gate: usize) -> usize {
        3 * self.triples + gate
    }

    /// The row of a deal's first input mask. A row holds one bit of each player, and those are
    /// independent, so it masks one input of each.
    pub(crate) fn input_mask_row(&self, deal: usize) -> usize {
        let [host, guest] = self.program.inputs;
        self.gate_mask_row(self.gates) + deal * host.max(guest)
    }

    /// How many runs a deal's deck is proved in, if it is.
    pub(crate) fn deck_runs(&self) -> usize {
        self.program.proved_deck.unwrap_or(0).div_ceil(RUN)
    }

    /// How many products the host sends to prove its decks.
    pub(crate) fn deck_products(&self) -> usize {
        self.deals * self.deck_runs().saturating_sub(1)
    }

    /// The first of the 128 rows of one of the proof's random values.
    pub(crate) fn deck_proof_row(&self, value: usize) -> usize {
        self.input_mask_row(self.deals) + value * Block::BITS
    }

    /// The length of a column of the OT extension: whole blocks of rows, then one more block that
    /// hides the others in the check and is never used.
    pub(crate) fn column_blocks(&self) -> usize {
        let values = self.program.proved_deck.map_or(0, |_| RUN + self.deck_products());
        self.deck_proof_row(values).div_ceil(Block::BITS) + 1
    }

    /// A column for every digit but the first, then the hashes of the bits and of each column.
    pub(crate) fn corrections_bytes(&self) -> usize {
        ((DIGITS - 1) * self.column_blocks() + 1 + Block::BITS) * Block::BYTES
    }

    pub(crate) fn triple_rows_bytes(&self) -> usize {
        self.triples * Block::BYTES
    }

    pub(crate) fn triple_bits_bytes(&self) -> usize {
        self.triples.div_ceil(8)
    }

    /// How many bits each player opens to multiply the masks.
    pub(crate) fn opened_bits(&self) -> usize {
        self.gates * (self.bucket + 1)
    }

    /// The opened bits, then the sender's masked inputs.
    pub(crate) fn mask_openings_bits(&self, sender: Seat) -> usize {
        self.opened_bits() + self.deals * self.program.inputs[sender.index()]
    }

    pub(crate) fn mask_openings_bytes(&self, sender: Seat) -> usize {
        HASH_BYTES + self.mask_openings_bits(sender).div_ceil(8)
    }

    /// The input labels and the tables of one deal.
    pub(crate) fn garbled_deal_bytes(&self) -> usize {
        (self.program.input_count() + 2 * self.program.and_gates) * Block::BYTES
    }

    pub(crate) fn deck_proof_bytes(&self) -> usize {
        self.program.proved_deck.map_or(0, |_| self.deck_products() + COEFFICIENTS) * Block::BYTES
    }

    /// Each deal's blocks, then one bit for each gate, and then any proof of the decks.
    pub(crate) fn garbled_circuit_bytes(&self) -> usize {
        self.deals * self.garbled_deal_bytes() + self.gates.div_ceil(8) + self.deck_proof_bytes()
    }

    pub(crate) fn guest_check_bytes(&self) -> usize {
        HASH_BYTES + self.gates.div_ceil(8)
    }

    /// The lengths of the eight messages that `sender` sends, or the guest's seven.
    fn messages(&self, sender: Seat) -> [usize; 8] {
        let [seventh, eighth] = match sender {
            Seat::Host => [self.garbled_circuit_bytes(), HASH_BYTES],
            Seat::Guest => [self.guest_check_bytes(), 0],
        };
        [
            self.corrections_bytes(),
            self.triple_rows_bytes(),
            self.triple_bits_bytes(),
            HASH_BYTES,
            DECOMMITMENT_BYTES,
            self.mask_openings_bytes(sender),
            seventh,
            eighth,
        ]
    }

    /// All that is sent, in both directions.
    fn bytes(&self) -> usize {
        Seat::BOTH.into_iter().flat_map(|seat| self.messages(seat)).sum()
    }

    /// The most bytes in two flights running, and those of setup, which may still be unread. A peer
    /// can be no further ahead, because each later flight answers one that we send only after reading.
    pub(crate) fn backlog(&self) -> usize {
        let messages = Seat::BOTH.map(|seat| self.messages(seat));
        let pairs = messages.iter().flat_map(|sent| sent.windows(2)).map(|pair| pair[0] + pair[1]);
        BASE_OT_BYTES + SEED_TREE_BYTES + pairs.max().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use nodealer_circuit_gen::{Circuit, Gate};

    use super::*;

    #[test]
    fn buckets_shrink_at_the_published_thresholds() {
        for (gates, size) in [(320, 5), (3044, 4), (276_325, 3)] {
            assert_eq!((bucket_size(gates - 1), bucket_size(gates)), (size + 1, size));
        }
        assert_eq!([0, 1, 84, 1 << 25].map(bucket_size), [6, 6, 6, 3]);
    }

    #[test]
    fn the_bound_holds_for_every_attack_and_needs_all_the_padding() {
        let choose = |n: usize, k| (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product::<f64>();
        let is_safe = |n: usize, b: usize| {
            let odds = |g| n as f64 * choose(g, b) / 2_f64.powi(g as i32) / choose(n * b, b);
            (b..100).all(|g| odds(g) <= 2_f64.powi(-40))
        };
        assert!(!is_safe(FEWEST_BUCKETS - 1, 6));
        for n in (FEWEST_BUCKETS..4000).chain(276_300..276_350) {
            assert!(is_safe(n, bucket_size(n)) && !is_safe(n, bucket_size(n) - 1), "{n} gates");
        }
    }

    #[test]
    fn a_whole_unused_block_follows_the_rows_in_use() {
        for inputs in 0..2 * Block::BITS {
            let gates = vec![Gate::And(0, 0); 5];
            let circuit = Circuit::new([1, inputs], gates, vec![]).unwrap();
            let program = Program::new(&circuit);
            let plan = Plan::new(&program, 3);
            let used = 3 * 6 * FEWEST_BUCKETS + 3 * (5 + inputs.max(1));
            assert_eq!(plan.input_mask_row(3), used);
            assert!((128..256).contains(&(plan.column_blocks() * Block::BITS - used)));
        }
    }
}

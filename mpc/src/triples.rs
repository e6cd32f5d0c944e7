//! Flights 2 and 3: leaky AND triples (Katz, Ranellucci, Rosulek, Wang, CRYPTO 2018, section 5).
//!
//! From random ⟨x⟩, ⟨y⟩ and ⟨r⟩, each player sends G and then computes S from the peer's G′:
//!
//! ```text
//! G = H(K[x]) ⊕ H(K[x] ⊕ Δ) ⊕ D(y)
//! S = H(K[x]) ⊕ H(M[x]) ⊕ x·(G′ ⊕ D(y)) ⊕ D(r)
//! ```
//!
//! The two S are shares of d·(Δ_A ⊕ Δ_B) with d = x·y ⊕ r. Their low bits give d, and
//! ⟨z⟩ = ⟨r⟩ ⊕ d is x·y. A cheater can test a guess at our share of x, and is caught if wrong.

use blake3::Hash;

use crate::batch::{Batch, Workspace};
use crate::block::{self, Bit, Block};
use crate::cipher::{FULL_SPEED_BLOCKS, TweakedHash};
use crate::cpu;
use crate::extension::AuthenticatedBits;
use crate::hash::Purpose;
use crate::secret::Secrets;
use crate::{Error, Message};

/// How many triples are hashed at a time.
const CHUNK: usize = FULL_SPEED_BLOCKS / 2;

/// We have sent G.
pub(crate) struct AwaitingTripleRows<'a>(pub(crate) Batch<'a>);

/// We have sent the low bit of S.
pub(crate) struct AwaitingTripleBits<'a>(pub(crate) Batch<'a>);

/// The triples are right if the peer has the same digest.
pub(crate) struct UncheckedTriples<'a> {
    pub(crate) batch: Batch<'a>,
    /// The hash of every S ⊕ d·Δ.
    pub(crate) digest: Hash,
}

impl<'a> AuthenticatedBits<'a> {
    /// Computes G, and all of S that does not depend on the peer.
    pub(crate) fn start_triples(self) -> (AwaitingTripleRows<'a>, Vec<u8>) {
        let Self(batch) = self;
        let (triples, delta) = (batch.plan.triples, batch.delta());
        let [mut our_hash, mut their_hash] = [batch.seat(), batch.peer()].map(|owner| {
            TweakedHash::new(batch.domain(Purpose::TripleHashKey, owner), batch.number)
        });
        let Workspace { rows, sums, .. } = &mut *batch.workspace;
        sums.make_room(triples);

        let mut message = vec![0; batch.plan.triple_rows_bytes()];
        let mut keys = Secrets::<[Block; 2]>::zeroed(CHUNK);
        let mut macs = Secrets::<[Block; 1]>::zeroed(CHUNK);
        let chunks =
            sums[..triples].chunks_mut(CHUNK).zip(message.as_chunks_mut().0.chunks_mut(CHUNK));
        cpu::vectorised(
            #[inline(always)]
            || {
                for (first, (sums, sent)) in (0..).step_by(CHUNK).zip(chunks) {
                    let (keys, macs) = (&mut keys[..sums.len()], &mut macs[..sums.len()]);
                    for (i, [x, y, r]) in (0..sums.len()).zip(rows.triples(first)) {
                        (keys[i], macs[i]) = ([x.key, x.key ^ delta], [x.mac]);
                        let y = y.times_both_deltas(delta);
                        sent[i] = y.to_bytes();
                        sums[i] = (x.bit * y) ^ r.times_both_deltas(delta);
                    }
                    our_hash.apply(first, keys);
                    their_hash.apply(first, macs);
                    for i in 0..sums.len() {
                        sent[i] = (Block::read(&sent[i]) ^ keys[i][0] ^ keys[i][1]).to_bytes();
                        sums[i] ^= keys[i][0] ^ macs[i][0];
                    }
                }
            },
        );
        (AwaitingTripleRows(batch), message)
    }
}

impl<'a> AwaitingTripleRows<'a> {
    pub(crate) fn multiply(
        self,
        theirs: &[u8],
    ) -> Result<(AwaitingTripleBits<'a>, Vec<u8>), Error> {
        let Self(batch) = self;
        Message::TripleRows.expect_len(theirs, batch.plan.triple_rows_bytes())?;
        let Workspace { rows, sums, .. } = &mut *batch.workspace;
        let terms = Block::read_all(theirs).zip(rows.bits.as_chunks().0);
        let low_bits: Vec<Bit> = (sums.iter_mut().zip(terms))
            .map(|(sum, (row, &[x, _, _]))| {
                *sum ^= x * row;
                sum.lsb()
            })
            .collect();
        let mut message = Vec::new();
        block::pack(&low_bits, &mut message);
        Ok((AwaitingTripleBits(batch), message))
    }
}

impl<'a> AwaitingTripleBits<'a> {
    /// Turns each ⟨r⟩ into ⟨z⟩.
    pub(crate) fn correct(self, theirs: &[u8]) -> Result<UncheckedTriples<'a>, Error> {
        let Self(batch) = self;
        let low_bits = block::unpack(theirs, batch.plan.triples)
            .ok_or(Error::Malformed(Message::TripleBits))?;
        let (seat, delta) = (batch.seat(), batch.delta());
        let mut digest = batch.domain(Purpose::TripleDigest, None).digest();
        let Workspace { rows, sums, .. } = &mut *batch.workspace;
        for (triple, (&sum, low_bit)) in sums.iter().zip(low_bits).enumerate() {
            let d = sum.lsb() ^ low_bit;
            digest.push(sum ^ (d * delta));
            rows.add_public(3 * triple + 2, d, seat, delta);
        }
        Ok(UncheckedTriples { batch, digest: digest.finish() })
    }
}

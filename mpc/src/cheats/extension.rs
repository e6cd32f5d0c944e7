//! Cheats in flight 1.

use super::duel::{Caught, Duel};
use crate::block::Block;
use crate::extension::{self, AwaitingCorrections};
use crate::seed_tree::DIGITS;
use crate::{Error, Seat};

/// Flips one row in the columns of `digits`, and answers the challenge that this message gives.
/// It would pass if those digits of Δ were all zero.
fn flip_row(seat: Seat, row: impl Fn(usize) -> usize, digits: &[usize]) -> Option<Caught> {
    let outcome = Duel::new(seat, 1).play(async |us, mut batch| {
        let (bits, mut ours) = extension::expand_as_bit_holder(&mut batch);
        let rows = bits.len() * Block::BITS;
        for digit in digits {
            let place = (digit - 1) * rows + row(rows);
            ours[place / 8] ^= 1 << (place % 8);
        }
        extension::prove_and_transpose(&mut batch, &bits, &mut ours);
        let bits = AwaitingCorrections(batch).check(&us.exchange(ours).await?)?;
        let triples = us.multiply(bits.start_triples()).await?;
        us.play_from_triples(triples).await
    });
    outcome.err()
}

#[test]
fn different_bits_in_different_columns_fail_the_ot_check() {
    let all: Vec<_> = (1..DIGITS).collect();
    for seat in Seat::BOTH {
        for digits in [&all[..], &all[..4], &all[all.len() - 4..]] {
            let caught = Some(Caught(Error::InconsistentBits, 1));
            assert_eq!(flip_row(seat, |_| 0, digits), caught);
            assert_eq!(flip_row(seat, |rows| rows - 1, digits), caught);
        }
    }
}

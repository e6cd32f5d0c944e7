//! Cheats in flights 2 and 3.

use std::ops::Range;

use super::duel::{Caught, Duel};
use crate::block::Block;
use crate::{Error, Seat};

/// Spoils G of some triples, betting that the honest player's share of each x is `guess`.
fn survives_spoiling(seat: Seat, seed: u64, triples: Range<usize>, guess: bool) -> bool {
    Duel::new(seat, seed).survives(Caught(Error::BadTriples, 5), async |us, batch| {
        let (state, mut rows) = us.bits(batch).await?.start_triples();
        for triple in triples {
            rows[triple * Block::BYTES] ^= 2;
            state.0.workspace.sums[triple] ^= Block::new(2 * u64::from(guess), 0);
        }
        let triples = us.multiply((state, rows)).await?;
        us.play_from_triples(triples).await
    })
}

#[test]
fn one_wrong_g_passes_half_the_time_and_the_deal_is_then_right() {
    for seat in Seat::BOTH {
        let mut passes = 0;
        for seed in 0..64 {
            let passed = survives_spoiling(seat, seed, 9..10, false);
            assert_ne!(survives_spoiling(seat, seed, 9..10, true), passed);
            passes += usize::from(passed);
        }
        assert!((18..=46).contains(&passes), "{passes} of 64");
    }
}

#[test]
fn sixty_four_wrong_gs_fail_the_triple_check() {
    for seat in Seat::BOTH {
        for seed in 0..8 {
            assert!(!survives_spoiling(seat, seed, 100..164, seed % 2 == 0));
        }
    }
}

#[test]
fn a_lie_about_d_fails_the_triple_check() {
    for seat in Seat::BOTH {
        for (byte, lies) in [(0, 0b1), (0, 0b11), (62, 0x80)] {
            let outcome = Duel::new(seat, 1).play(async |us, batch| {
                let (state, rows) = us.bits(batch).await?.start_triples();
                let (state, mut ours) = state.multiply(&us.exchange(rows).await?)?;
                ours[byte] ^= lies;
                // The cheater takes the false d too, so that both hold the same wrong triple.
                let mut theirs = us.exchange(ours).await?;
                theirs[byte] ^= lies;
                us.play_from_triples(state.correct(&theirs)?).await
            });
            assert_eq!(outcome.err(), Some(Caught(Error::BadTriples, 5)));
        }
    }
}

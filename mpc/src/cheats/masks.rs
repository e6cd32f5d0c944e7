//! Cheats in flight 6.

use nodealer_circuit_gen::{Circuit, Gate};

use super::duel::{Caught, Duel};
use crate::block::{self, Bit};
use crate::hash::HASH_BYTES;
use crate::{Error, Program, Seat};

/// Flips some of the bits that the cheater opens. Each gate has six f and then one e.
fn open_falsely(seat: Seat, lies: &[usize]) -> Option<Caught> {
    let outcome = Duel::new(seat, 1).play(async |us, batch| {
        let triples = us.triples(batch).await?;
        let (mut state, mut ours) = us.toss(triples).await?.open_masks(&us.inputs);
        for &lie in lies {
            state.ours[lie] = state.ours[lie] ^ Bit::ONE;
        }
        ours.truncate(HASH_BYTES);
        block::pack(&state.ours, &mut ours);
        let masked = state.check(&us.exchange(ours).await?)?;
        us.play_from_masked(masked).await
    });
    outcome.err()
}

#[test]
fn a_lie_about_any_opened_bit_fails_the_mask_check() {
    for seat in Seat::BOTH {
        for lie in 0..4 * 7 {
            assert_eq!(open_falsely(seat, &[lie]), Some(Caught(Error::BadMaskOpening, 6)));
        }
    }
}

#[test]
fn two_opened_bits_flipped_at_once_fail_the_mask_check() {
    for seat in Seat::BOTH {
        for lies in [[0, 1], [0, 6], [6, 13], [3, 27]] {
            assert_eq!(open_falsely(seat, &lies), Some(Caught(Error::BadMaskOpening, 6)));
        }
    }
}

#[test]
fn a_circuit_with_other_wiring_fails_the_mask_check() {
    let circuit = |gate| Circuit::new([2, 2], vec![gate], vec![4]).unwrap();
    let other = Program::new(&circuit(Gate::And(1, 3)));
    for seat in Seat::BOTH {
        let mut duel = Duel::new(seat, 1);
        duel.circuit = circuit(Gate::And(0, 2));
        let outcome = duel.play(async |us, batch| {
            let mut batch = batch;
            batch.plan.program = &other;
            us.play_from_start(batch).await
        });
        assert_eq!(outcome.err(), Some(Caught(Error::BadMaskOpening, 6)));
    }
}

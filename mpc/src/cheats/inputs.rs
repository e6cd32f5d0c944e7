//! An opponent who follows the protocol on inputs that no honest player would draw.

use std::collections::{BTreeMap, BTreeSet};

use nodealer_circuit_gen::{Player, Shuffle, ShuffleKind};

use super::duel::{Duel, rng};
use crate::Seat;

/// Every input that the honest player can draw, each of which is as likely.
fn honest_inputs(shuffle: &Shuffle, seat: Seat) -> Vec<Vec<bool>> {
    let (player, rng) = ([Player::Host, Player::Guest][seat.index()], &mut rng(1));
    let inputs: BTreeSet<_> =
        (0..3000).map(|_| shuffle.sample_input(player, rng).to_vec()).collect();
    inputs.into_iter().collect()
}

/// Deals two cards of five against the input that repeats `pattern`.
fn assert_uniform_against(pattern: &[bool]) {
    let fair: Vec<_> = (0..25).map(|i| [i / 5, i % 5]).filter(|[a, b]| a != b).collect();
    let number = |bits: &[bool]| bits.iter().rfold(0, |high, &bit| 2 * high + u8::from(bit));
    for &kind in ShuffleKind::EXACT {
        let shuffle = Shuffle::new(kind, 5, 2).unwrap();
        for seat in Seat::BOTH {
            let honest = honest_inputs(&shuffle, seat.peer());
            let (deals, len) = (honest.len(), shuffle.circuit().inputs()[seat.index()]);
            let mut duel = Duel::new(seat, 1);
            duel.circuit = shuffle.circuit().clone();
            duel.inputs[seat.index()] = vec![pattern.repeat(len)[..len].to_vec(); deals];
            duel.inputs[seat.peer().index()] = honest;

            let (dealt, mut counts) = (duel.play_fairly(), BTreeMap::new());
            for bits in duel.outputs(dealt) {
                *counts.entry([number(&bits[..3]), number(&bits[3..])]).or_insert(0) += 1;
            }
            let uniform = fair.iter().map(|&cards| (cards, deals / fair.len())).collect();
            assert_eq!(counts, uniform, "{kind}, {seat}");
        }
    }
}

#[test]
fn an_all_zero_input_leaves_the_deal_uniform() {
    assert_uniform_against(&[false]);
}

#[test]
fn an_all_one_input_leaves_the_deal_uniform() {
    assert_uniform_against(&[true]);
}

/// The first seed is 5 and then 6, where an honest one is below 5.
#[test]
fn an_out_of_range_input_leaves_the_deal_uniform() {
    assert_uniform_against(&[true, false, true]);
    assert_uniform_against(&[false, true, true]);
}

//! What a curious opponent would exploit although every deal came out right: a mask, tweak or
//! challenge that is used twice, or buckets that it can foresee.

use std::collections::HashSet;

use nodealer_circuit_gen::{Circuit, Gate};

use super::duel::{Duel, ID, rng};
use crate::Seat;
use crate::batch::Batch;
use crate::block::Block;
use crate::cipher::TweakedHash;
use crate::extension;
use crate::hash::{HASH_BYTES, Purpose};
use crate::program::STEP_GATES;

/// More gates than are garbled in one step.
const GATES: usize = STEP_GATES + 3;

/// Batch 1, with deals 1 to 3 of a circuit in which every wire is an output.
fn wide_duel(seat: Seat) -> Duel {
    let mut duel = Duel::new(seat, 1);
    let outputs = (0..4 + GATES as u32).collect();
    duel.circuit = Circuit::new([2, 2], vec![Gate::And(0, 2); GATES], outputs).unwrap();
    duel.inputs = [(); 2].map(|()| vec![vec![true, false]; 3]);
    duel
}

/// H(x, t) ⊕ H(x ⊕ Δ, t).
fn both_hashes(hash: &mut TweakedHash, tweak: usize, x: Block, delta: Block) -> Block {
    let mut pair = [[x, x ^ delta]];
    hash.apply(tweak, &mut pair);
    pair[0][0] ^ pair[0][1]
}

/// Names each triple by the MAC of its x.
fn triple_names(batch: &Batch<'_>) -> Vec<[u8; 16]> {
    let triples = batch.workspace.rows.triples(0).take(batch.plan.triples);
    triples.map(|[x, ..]| x.mac.to_bytes()).collect()
}

#[test]
fn no_authenticated_bit_serves_twice() {
    for seat in Seat::BOTH {
        let (mut duel, mut seen) = (wide_duel(seat), HashSet::new());
        let mut is_new = |tag: Block| tag.to_bytes() == [0; 16] || seen.insert(tag.to_bytes());
        for _ in 0..2 {
            let dealt = duel.play(async |us, batch| {
                let masked = us.masked(batch).await?;
                let Batch { workspace, plan, .. } = &masked.batch;
                let triples = &workspace.rows.tags[..3 * plan.triples];
                assert!(triples.iter().all(|tags| is_new(tags.mac) && is_new(tags.key)));
                for masks in &masked.output_masks {
                    assert!(masks.iter().all(|mask| is_new(mask.mac) && is_new(mask.key)));
                    // An input's mask has a MAC at its owner, and a key at the other player.
                    for (wire, mask) in masks[..4].iter().enumerate() {
                        let is_ours = wire / 2 == seat.index();
                        let held = [mask.mac, mask.key].map(|tag| tag.to_bytes() != [0; 16]);
                        assert_eq!(held, [is_ours, !is_ours]);
                    }
                }
                us.play_from_masked(masked).await
            });
            assert_eq!(dealt.unwrap().cheater.len(), 3);
        }
    }
}

#[test]
fn each_triple_has_its_own_tweak() {
    for seat in Seat::BOTH {
        let outcome = wide_duel(seat).play(async |us, batch| {
            let (state, sent) = us.bits(batch).await?.start_triples();
            let hash = &mut TweakedHash::new(ID.domain(Purpose::TripleHashKey, 1, Some(seat)), 1);
            let (triples, delta) = (state.0.workspace.rows.triples(0), state.0.delta());
            for (tweak, (g, [x, y, _])) in Block::read_all(&sent).zip(triples).enumerate() {
                let expected = both_hashes(hash, tweak, x.key, delta) ^ y.times_both_deltas(delta);
                assert_eq!(g.to_bytes(), expected.to_bytes());
            }
            let triples = us.multiply((state, sent)).await?;
            us.play_from_triples(triples).await
        });
        outcome.unwrap();
    }
}

#[test]
fn each_half_gate_of_each_deal_has_its_own_tweak() {
    let outcome = wide_duel(Seat::Host).play(async |us, batch| {
        let (state, sent) = us.masked(batch).await?.garble(&mut us.rng);
        let (batch, delta) = (&state.0.batch, state.0.batch.delta());
        let mut masks = batch.workspace.gates.triples(0);
        let deals = sent.chunks(batch.plan.garbled_deal_bytes()).zip(&state.0.inputs);
        for (number, (bytes, inputs)) in (1..).zip(deals) {
            let blocks: Vec<_> = Block::read_all(bytes).collect();
            let [a, b] = [0, 2].map(|wire| blocks[wire] ^ (inputs[wire] * delta));
            let keys = ID.domain(Purpose::GateHashKey, number, Some(Seat::Host));
            let hash = &mut TweakedHash::new(keys, number);
            for (gate, table) in blocks[4..].chunks(2).enumerate() {
                let [mask_a, mask_b, _] = masks.next().unwrap().map(|m| m.times_our_delta(delta));
                let g0 = both_hashes(hash, 2 * gate, a, delta) ^ mask_b;
                let g1 = both_hashes(hash, 2 * gate + 1, b, delta) ^ mask_a ^ a;
                assert_eq!(
                    [table[0], table[1]].map(Block::to_bytes),
                    [g0, g1].map(Block::to_bytes)
                );
            }
        }
        drop(masks);
        us.play_from_garbled((state, sent)).await
    });
    outcome.unwrap();
}

#[test]
fn the_ot_challenge_depends_on_the_corrections_and_the_batch() {
    let answer = |change: fn(&mut Batch<'_>, &mut [u8])| {
        let mut answer = Vec::new();
        let outcome = Duel::new(Seat::Host, 1).play(async |us, mut batch| {
            let (bits, mut ours) = extension::expand_as_bit_holder(&mut batch);
            let (len, number) = (ours.len(), batch.number);
            change(&mut batch, &mut ours);
            extension::prove_and_transpose(&mut batch, &bits, &mut ours);
            (answer, batch.number) = (ours.split_off(len), number);
            us.play_from_start(batch).await
        });
        outcome.unwrap();
        answer
    };
    let plain = answer(|_, _| {});
    assert_ne!(answer(|_, corrections| corrections[0] ^= 1), plain);
    assert_ne!(answer(|_, corrections| corrections[corrections.len() - 1] ^= 1), plain);
    assert_ne!(answer(|batch, _| batch.number += 1), plain);
}

#[test]
fn the_buckets_depend_on_both_coins_and_mix_the_whole_batch() {
    // The triples are the same whatever the generators, which choose only the coins.
    let order = |our_seed, honest_seed| {
        let (mut duel, mut order) = (wide_duel(Seat::Guest), Vec::new());
        duel.rng = rng(honest_seed);
        let outcome = duel.play(async |us, batch| {
            let triples = us.triples(batch).await?;
            let before = triple_names(&triples.batch);
            let (state, ours) = triples.commit(&mut rng(our_seed));
            let (state, ours) = state.open(&us.exchange(ours).await?)?;
            assert!(ours[HASH_BYTES..].chunks(Block::BYTES).all(|random| random != [0; 16]));
            let buckets = state.check(&us.exchange(ours).await?)?;
            order = triple_names(&buckets.batch);

            let first_half: HashSet<_> = before[..before.len() / 2].iter().collect();
            let stayed = order[..order.len() / 2].iter().filter(|x| first_half.contains(x)).count();
            assert!((45..55).contains(&(100 * stayed / first_half.len())));
            let (state, ours) = buckets.open_masks(&us.inputs);
            let masked = state.check(&us.exchange(ours).await?)?;
            us.play_from_masked(masked).await
        });
        outcome.unwrap();
        order
    };
    let plain = order(1, 1);
    assert!(order(1, 1) == plain && order(2, 1) != plain && order(1, 2) != plain);
}

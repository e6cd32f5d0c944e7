//! An opponent who remembers all of one deal, and later reads our stored copy of another.

use std::collections::{HashMap, HashSet};

use nodealer_circuit_gen::{Circuit, Gate};

use super::duel::{Dealt, Duel, ID};
use crate::Seat;
use crate::block::{self, Bit, Block};
use crate::cipher::TweakedHash;
use crate::hash::{HASH_BYTES, Purpose};
use crate::share::Share;

/// What the opponent's own view says of one output, which is the input b of some AND gate.
struct Clue {
    /// The place of the first triple in that gate's bucket, before the shuffle.
    tweak: usize,
    /// The opponent's MAC on that triple's x.
    mac: Block,
    /// The honest player's G, and the opponent's D(y).
    sum: Block,
    /// f = λb ⊕ y.
    f: Bit,
}

/// Plays a batch fairly. Returns a clue to each output, and the opponent's MACs on the outputs.
fn remember(duel: &mut Duel) -> (Vec<Clue>, Vec<Block>, Dealt) {
    let (mut clues, mut macs) = (Vec::new(), Vec::new());
    let dealt = duel.play(async |us, batch| {
        let (state, ours) = us.bits(batch).await?.start_triples();
        let rows = us.exchange(ours).await?;
        let triples = state.0.workspace.rows.triples(0).zip(Block::read_all(&rows));
        let places: HashMap<_, _> =
            triples.enumerate().map(|(i, ([x, ..], g))| (x.mac.to_bytes(), (i, g))).collect();
        let (state, ours) = state.multiply(&rows)?;
        let triples = state.correct(&us.exchange(ours).await?)?;
        let (state, ours) = us.toss(triples).await?.open_masks(&us.inputs);
        let theirs = us.exchange(ours).await?;

        let (batch, plan) = (&state.batch, state.batch.plan);
        let opened = block::unpack(&theirs[HASH_BYTES..], plan.mask_openings_bits(batch.peer()));
        let opened = opened.unwrap();
        for mask in state.output_masks[0].iter() {
            let reads_it = |[_, b, _]: [Share; 3]| b.mac.to_bytes() == mask.mac.to_bytes();
            let gate = batch.workspace.gates.triples(0).position(reads_it).unwrap();
            let [x, y, _] = batch.workspace.rows.triples(gate * plan.bucket).next().unwrap();
            let ((tweak, g), first) = (places[&x.mac.to_bytes()], gate * (plan.bucket + 1));
            let (sum, f) =
                (g ^ y.times_both_deltas(batch.delta()), state.ours[first] ^ opened[first]);
            clues.push(Clue { tweak, mac: x.mac, sum, f });
            macs.push(mask.mac);
        }
        us.play_from_masked(state.check(&theirs)?).await
    });
    (clues, macs, dealt.unwrap())
}

/// The outputs' masks, if `guess` is the honest Δ. It strips both hashes from G, which leaves
/// y·(Δ_A ⊕ Δ_B).
fn unmask(clues: &[Clue], hash: &mut TweakedHash, own: Block, guess: Block) -> Option<Vec<Bit>> {
    let mask = |clue: &Clue| {
        let mut pair = [[clue.mac, clue.mac ^ guess]];
        hash.apply(clue.tweak, &mut pair);
        let product = clue.sum ^ pair[0][0] ^ pair[0][1];
        let y = product.lsb();
        (product.to_bytes() == (y * (own ^ guess)).to_bytes()).then_some(clue.f ^ y)
    };
    clues.iter().map(mask).collect()
}

#[test]
fn a_stored_deal_does_not_unmask_an_earlier_one() {
    for seat in Seat::BOTH {
        let mut duel = Duel::new(seat, 1);
        let products = [(0, 2), (0, 3), (1, 2), (1, 3)].map(|(a, b)| Gate::And(a, b));
        let gates = products.into_iter().chain((4..8).map(|b| Gate::And(0, b))).collect();
        duel.circuit = Circuit::new([2, 2], gates, (4..8).collect()).unwrap();
        let (clues, _, earlier) = remember(&mut duel);
        let (_, macs, later) = remember(&mut duel);
        let [own, honest] = duel.deltas();
        let hash =
            &mut TweakedHash::new(ID.domain(Purpose::TripleHashKey, 1, Some(seat.peer())), 1);

        // With Δ, the attack reads every output of a deal that was never opened.
        let masks = unmask(&clues, hash, own, honest).unwrap();
        let masked = earlier.cheater[0].wires.iter().map(|wire| wire.masked_value);
        let values: Vec<_> = masked.zip(masks).map(|(v, mask)| (v ^ mask).to_u8() == 1).collect();
        assert_eq!(values, duel.circuit.evaluate(&duel.inputs[0][0], &duel.inputs[1][0]));

        // Δ could be stored as it is, as a key beside the opponent's MAC, or as K beside K ⊕ Δ.
        let stored = later.honest[0].to_bytes().unwrap();
        let blocks: Vec<_> = stored.windows(Block::BYTES).map(Block::read).collect();
        let pads = [&[Block::ZERO][..], &macs, &blocks].concat();
        let guesses: HashSet<_> =
            blocks.iter().flat_map(|&a| pads.iter().map(move |&b| (a ^ b).to_bytes())).collect();
        let works = |guess: &[u8; 16]| unmask(&clues, hash, own, Block::read(guess)).is_some();
        assert!(!guesses.iter().any(works), "the stored deal gave the earlier one away");
    }
}

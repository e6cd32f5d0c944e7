//! Cheats in flights 7 to 9. Either player has sent seven messages when the gate check fails, so
//! a host has withheld its proof.

use nodealer_circuit_gen::{Circuit, Gate, Player, Shuffle};
use rand::RngExt;

use super::duel::{Caught, Duel, rng};
use crate::block::{Bit, Block};
use crate::masks::Masked;
use crate::{Error, Program, Seat};

const BAD_GATE: Caught = Caught(Error::BadGate, 7);

/// Flips the cheater's share of σ. A host then garbles NAND for this gate, with labels that fit
/// all the later gates.
fn invert(masked: &mut Masked<'_>, gate: usize) {
    let share = &mut masked.batch.workspace.gates.bits[3 * gate + 2];
    *share = *share ^ Bit::ONE;
}

/// A host's input that deals it four aces in five cards, if the guest's input is all zeros.
fn four_aces(shuffle: &Shuffle) -> Vec<bool> {
    let ([host, guest], rng) = (shuffle.circuit().inputs(), &mut rng(1));
    loop {
        let inputs: Vec<u64> = rng.random_iter().take(host).collect();
        let outputs = shuffle.circuit().evaluate_many(&inputs, &vec![0; guest]);
        // The aces are the cards from 48 up.
        let aces: Vec<_> = outputs.chunks(6).take(5).map(|card| card[4] & card[5]).collect();
        if let Some(lane) = (0..64).find(|i| aces.iter().filter(|&a| a >> i & 1 == 1).count() == 4)
        {
            return inputs.iter().map(|lanes| lanes >> lane & 1 == 1).collect();
        }
    }
}

/// Runs `program` in the clear, with `and` in place of its AND gates.
fn walk(program: &Program, inputs: [&[bool]; 2], mut and: impl FnMut(usize, bool) -> bool) {
    let (mut wires, inputs) = (vec![false; program.slots], inputs.concat().into_iter());
    let _ = program.walk(&mut wires, [false, true], inputs, |first, ops, wires| {
        for (gate, op) in (first..).zip(ops) {
            let [a, b] = op.read(wires);
            op.write(wires, and(gate, a & b));
        }
    });
}

/// The host is even told the guest's input, and inverts just the gates that undo it.
#[test]
fn a_host_who_garbles_itself_four_aces_fails_the_gate_check() {
    let shuffle = Shuffle::cheapest(52, 20).unwrap();
    let program = Program::new(shuffle.circuit());
    let (host, guest) = (four_aces(&shuffle), shuffle.sample_input(Player::Guest, &mut rng(2)));
    let (mut wanted, mut inverted) = (Vec::new(), Vec::new());
    walk(&program, [&host, &vec![false; guest.len()]], |_, value| {
        wanted.push(value);
        value
    });
    walk(&program, [&host, &guest], |gate, value| {
        inverted.extend((value != wanted[gate]).then_some(gate));
        wanted[gate]
    });
    let duel = || {
        let mut duel = Duel::new(Seat::Host, 1);
        duel.circuit = shuffle.circuit().clone();
        duel.inputs = [vec![host.clone()], vec![guest.to_vec()]];
        duel
    };

    let mut rigged = Vec::new();
    let outcome = duel().play(async |us, batch| {
        let mut masked = us.masked(batch).await?;
        inverted.iter().for_each(|&gate| invert(&mut masked, gate));
        rigged = us.play_from_masked(masked).await?;
        Ok(Vec::new())
    });
    assert_eq!(outcome.err(), Some(BAD_GATE));

    // A fair run on the same seeds has the same masks, and so gives the opening that the guest
    // would have sent without the check.
    let (mut fair, hand) = (duel().play_fairly(), Vec::from_iter(0..30));
    let opening = fair.honest[0].reveal(&hand).unwrap();
    let [fair_aces, rigged_aces] = [&mut fair.cheater[0], &mut rigged[0]].map(|deal| {
        deal.read(&hand, &opening).unwrap().chunks(6).filter(|card| card[4] && card[5]).count()
    });
    assert!(fair_aces < 4);
    assert_eq!(rigged_aces, 4);
}

#[test]
fn one_flipped_p_fails_the_gate_check() {
    for gate in 0..4 {
        let in_the_message = Duel::new(Seat::Host, 1).play(async |us, batch| {
            let (state, mut ours) = us.masked(batch).await?.garble(&mut us.rng);
            *ours.last_mut().unwrap() ^= 1 << gate;
            us.play_from_garbled((state, ours)).await
        });
        assert_eq!(in_the_message.err(), Some(BAD_GATE));

        let with_labels_to_match = Duel::new(Seat::Host, 1).play(async |us, batch| {
            let mut masked = us.masked(batch).await?;
            invert(&mut masked, gate);
            us.play_from_masked(masked).await
        });
        assert_eq!(with_labels_to_match.err(), Some(BAD_GATE));
    }
}

/// The guest uses a row if the masked value is one, and the mask is a fair coin that it hides.
#[test]
fn whether_a_corrupt_row_stops_the_guest_is_independent_of_the_wire() {
    // G0 goes with the gate's first operand and G1 with its second. Wire 1 is the guest's.
    for (row, gate) in [(0, Gate::And(1, 0)), (1, Gate::And(0, 1))] {
        let stops = |seed, secret| {
            let mut duel = Duel::new(Seat::Host, seed);
            duel.circuit = Circuit::new([1, 1], vec![gate], vec![2]).unwrap();
            duel.inputs = [vec![vec![true]], vec![vec![secret]]];
            let mut masked_value = false;
            let survived = duel.survives(BAD_GATE, async |us, batch| {
                let masked = us.masked(batch).await?;
                masked_value = masked.inputs[0][1].to_u8() == 1;
                let (state, mut ours) = masked.garble(&mut us.rng);
                ours[(2 + row) * Block::BYTES] ^= 1;
                us.play_from_garbled((state, ours)).await
            });
            assert_eq!(!survived, masked_value, "the host learnt more than it had been sent");
            !survived
        };
        for secret in [false, true] {
            let count = (0..64).filter(|&seed| stops(seed, secret)).count();
            assert!((18..=46).contains(&count), "{count} of 64");
        }
    }
}

#[test]
fn a_guest_who_lies_about_a_masked_value_fails_the_gate_check() {
    for gate in 0..4 {
        let outcome = Duel::new(Seat::Guest, 1).play(async |us, batch| {
            let mut state = us.masked(batch).await?.evaluate(&us.receive().await?)?;
            state.gate_values[gate] = state.gate_values[gate] ^ Bit::ONE;
            invert(&mut state.masked, gate);
            let (state, ours) = state.prove();
            state.check(&us.exchange(ours).await?, &us.fuse)
        });
        assert_eq!(outcome.err(), Some(BAD_GATE));
    }
}

#[test]
fn changing_the_peers_masked_input_fails_the_gate_check() {
    for (seat, wire) in [(Seat::Host, 2), (Seat::Guest, 0)] {
        let outcome = Duel::new(seat, 1).play(async |us, batch| {
            let mut masked = us.masked(batch).await?;
            masked.inputs[0][wire] = masked.inputs[0][wire] ^ Bit::ONE;
            us.play_from_masked(masked).await
        });
        assert_eq!(outcome.err(), Some(BAD_GATE));
    }
}

#[test]
fn a_host_who_echoes_the_guests_proof_fails_the_gate_check() {
    let outcome = Duel::new(Seat::Host, 1).play(async |us, batch| {
        let (_, ours) = us.masked(batch).await?.garble(&mut us.rng);
        let theirs = us.exchange(ours).await?;
        us.send(theirs[..32].to_vec()).await?;
        Ok(Vec::new())
    });
    assert_eq!(outcome.err(), Some(BAD_GATE));
}

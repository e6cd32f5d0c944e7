//! One changed message is caught by the check that covers it, or changes nothing.

use std::ops::Range;
use std::sync::Mutex;

use nodealer_mpc::{Error, LinkError, Message, Seat};
use rand::RngExt;

use crate::support::{Players, Tap, rng, set_up, small_circuit};

const SETUP: [Message; 2] = [Message::BaseOt, Message::SeedTrees];

/// What `seat` sends, in order.
fn messages(seat: Seat) -> Vec<Message> {
    use Message::*;
    let both = [Corrections, TripleRows, TripleBits, Commitment, Decommitment, MaskOpenings];
    match seat {
        Seat::Host => [&SETUP[..], &both, &[GarbledCircuit, HostCheck]].concat(),
        Seat::Guest => [&SETUP[..], &both, &[GuestCheck]].concat(),
    }
}

/// Runs setup and one deal, with one of the cheater's messages changed. Returns the honest
/// player's error, or checks that the outputs are right if it has none.
fn attack(
    seed: u64,
    cheater: Seat,
    target: Message,
    change: impl Fn(&mut Vec<u8>) + Sync,
) -> Option<Error> {
    let (order, honest) = (messages(cheater), cheater.peer().index());
    let tap = |first: usize| {
        let (order, change) = (&order, &change);
        move |seat, index: usize, message: &mut Vec<u8>| {
            if seat == cheater && order[first + index] == target {
                change(message);
            }
        }
    };
    let sessions = match set_up(seed, &tap(0)) {
        [Ok(host), Ok(guest)] => [host, guest],
        outcome => return Some(cause(outcome.map(Result::err), honest)),
    };
    let mut players = Players::with(sessions, seed, &small_circuit());
    match players.run(1, &tap(SETUP.len())) {
        (inputs, [Ok(host), Ok(guest)]) => {
            players.assert_correct(&inputs, [host, guest]);
            None
        }
        (_, outcome) => Some(cause(outcome.map(Result::err), honest)),
    }
}

/// The cheater runs honest code, so it may be the first to notice the damage and leave.
fn cause(errors: [Option<Error>; 2], honest: usize) -> Error {
    match &errors[honest] {
        None | Some(Error::Link(LinkError::Closed)) => errors[1 - honest].clone().unwrap(),
        Some(error) => error.clone(),
    }
}

/// The fields of a message in bits, and the outcomes that a flip in each may have.
fn fields(message: Message, sender: Seat) -> Vec<(Range<usize>, Vec<Option<Error>>)> {
    use Error::*;
    let padding = || vec![Some(Malformed(message))];
    let only = |error| vec![Some(error)];
    let sizes = match message {
        // A flip that leaves a valid point gives the two sides different keys.
        Message::BaseOt => {
            let outcomes = vec![Some(BadPoint), Some(BadSeedTree)];
            vec![(256, outcomes.clone()), (256 * 256, outcomes)]
        }
        // A sum on the side that the key holder does not take changes only the transcript.
        Message::SeedTrees => vec![
            (1024, vec![Some(BadSeedTree), Some(InconsistentBits)]),
            (256, only(BadSeedTree)),
            (256, only(BadSeedTree)),
            (31 * 1536, vec![Some(BadSeedTree), Some(InconsistentBits)]),
        ],
        Message::Corrections => {
            [31 * 13 * 128, 128, 128 * 128].map(|bits| (bits, only(InconsistentBits))).into()
        }
        // A row is used only if the receiver's share of x is one.
        Message::TripleRows => vec![(504 * 128, vec![Some(BadTriples), None])],
        Message::TripleBits => vec![(504, only(BadTriples))],
        Message::Commitment => vec![(256, only(BadCommitment))],
        Message::Decommitment => [256, 128, 128].map(|bits| (bits, only(BadCommitment))).into(),
        Message::MaskOpenings => {
            let inputs = [5, 4][sender.index()];
            let opened = only(BadMaskOpening);
            vec![
                (256, opened.clone()),
                (77, opened),
                (inputs, only(BadGate)),
                (11 - inputs, padding()),
            ]
        }
        // A wrong label or row matters only if it is used and turns some masked value.
        Message::GarbledCircuit => vec![
            (9 * 128, vec![Some(BadGate), None]),
            (22 * 128, vec![Some(BadGate), None]),
            (11, only(BadGate)),
            (5, padding()),
        ],
        Message::GuestCheck => vec![(256, only(BadGate)), (11, only(BadGate)), (5, padding())],
        Message::HostCheck => vec![(256, only(BadGate))],
        _ => unreachable!("openings have tests of their own"),
    };
    let mut end = 0;
    let place = |(bits, outcomes)| {
        end += bits;
        (end - bits..end, outcomes)
    };
    sizes.into_iter().map(place).collect()
}

fn flip_bits_in_every_field(cheater: Seat) {
    let rng = &mut rng(cheater.index() as u64);
    for message in messages(cheater) {
        let fields = fields(message, cheater);
        let len = fields.last().unwrap().0.end / 8;
        for (bits, outcomes) in fields {
            let inside = rng.random_range(bits.clone());
            for bit in [bits.start, inside, bits.end - 1] {
                let outcome = attack(rng.random::<u32>().into(), cheater, message, |bytes| {
                    assert_eq!(bytes.len(), len, "{message:?}");
                    bytes[bit / 8] ^= 1 << (bit % 8);
                });
                assert!(outcomes.contains(&outcome), "{message:?}, bit {bit}: {outcome:?}");
            }
        }
    }
}

#[test]
fn flipped_bits_from_the_host() {
    flip_bits_in_every_field(Seat::Host);
}

#[test]
fn flipped_bits_from_the_guest() {
    flip_bits_in_every_field(Seat::Guest);
}

#[test]
fn messages_of_the_wrong_length() {
    for cheater in Seat::BOTH {
        for message in messages(cheater) {
            let malformed = Some(Error::Malformed(message));
            assert_eq!(attack(1, cheater, message, Vec::clear), malformed);
            assert_eq!(attack(1, cheater, message, |bytes| _ = bytes.pop()), malformed);
            let violation = Some(Error::Link(LinkError::Violation));
            assert_eq!(attack(1, cheater, message, |bytes| bytes.push(0)), violation);
        }
    }
}

#[test]
fn many_wrong_triple_rows_are_always_caught() {
    for cheater in Seat::BOTH {
        let change =
            |bytes: &mut Vec<u8>| bytes.iter_mut().skip(5).step_by(16).for_each(|b| *b ^= 1);
        assert_eq!(attack(1, cheater, Message::TripleRows, change), Some(Error::BadTriples));
    }
}

#[test]
fn two_lies_about_masks_do_not_cancel() {
    for cheater in Seat::BOTH {
        let outcome = attack(1, cheater, Message::MaskOpenings, |bytes| bytes[32] ^= 0b11);
        assert_eq!(outcome, Some(Error::BadMaskOpening));
    }
}

#[test]
fn an_echoed_commitment_is_refused() {
    // Whoever sends flights 4 and 5 second sends a copy of the other's.
    let first = Mutex::new([None, None]);
    let echo: Tap<'_> = &|_, index, message| {
        if let 3 | 4 = index {
            *message = first.lock().unwrap()[index - 3].get_or_insert(message.clone()).clone();
        }
    };
    let (_, outcome) = Players::new(1, &small_circuit()).run(1, echo);
    assert!(outcome.iter().all(Result::is_err));
    assert!(outcome.map(Result::err).contains(&Some(Error::BadCommitment)));
}

#[test]
fn the_host_withholds_its_proof_from_a_guest_who_fails() {
    let tap: Tap<'_> = &|seat, index, message| match (seat, index) {
        (Seat::Guest, 6) => message[32] ^= 1,
        (Seat::Host, 7) => panic!("the host sent its proof"),
        _ => {}
    };
    let (_, outcome) = Players::new(1, &small_circuit()).run(1, tap);
    assert_eq!(outcome.map(Result::err), [Some(Error::BadGate), Some(LinkError::Closed.into())]);
}

//! Stored deals. The files in `tests/version-1` were written by the first release: never change them.

use std::collections::HashSet;

use nodealer_circuit_gen::{Circuit, Gate};
use nodealer_mpc::{Deal, Error, Opening};
use serde::Deserialize;

use crate::openings::edit;
use crate::support::{HONEST, Players, small_circuit};

const VERSION_1: [&[u8]; 2] =
    [include_bytes!("../version-1/host.deal"), include_bytes!("../version-1/guest.deal")];

/// What each seat sent to open some outputs of [`VERSION_1`], and what the other read.
#[derive(Deserialize)]
struct Opened {
    outputs: Vec<usize>,
    openings: [Opening; 2],
    values: Vec<bool>,
}

fn version_1_openings() -> [Opened; 4] {
    let lines = include_str!("../version-1/openings.jsonl").lines();
    let opened: Vec<_> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    opened.try_into().ok().unwrap()
}

#[test]
fn a_version_1_deal_opens_and_is_stored_as_it_was() {
    for (seat, bytes) in VERSION_1.into_iter().enumerate() {
        let mut deal = Deal::from_bytes(bytes).unwrap();
        assert_eq!((deal.seat().index(), deal.number(), deal.outputs()), (seat, 1, 11));
        for Opened { outputs, openings, values } in version_1_openings() {
            assert_eq!(deal.reveal(&outputs).unwrap(), openings[seat]);
            assert_eq!(*deal.read(&outputs, &openings[1 - seat]).unwrap(), values);
        }
        assert_eq!(*deal.to_bytes().unwrap(), bytes);
    }
}

#[test]
fn a_false_opening_stops_a_version_1_deal() {
    let [Opened { outputs, openings: [_, genuine], .. }, ..] = version_1_openings();
    let mut host = Deal::from_bytes(VERSION_1[0]).unwrap();
    let forged = edit(&genuine, "bits", |bits| bits[0] ^= 1);
    assert_eq!(host.read(&outputs, &forged), Err(Error::BadOpening));
    assert_eq!(host.read(&outputs, &genuine), Err(Error::BadOpening));
    assert_eq!(host.reveal(&outputs), Err(Error::BadOpening));
    assert_eq!(host.to_bytes(), Err(Error::BadOpening));
}

#[test]
fn a_new_deal_is_stored_in_version_2_and_opens_as_before() {
    let mut players = Players::new(1, &small_circuit());
    let (inputs, outcome) = players.run(1, HONEST);
    let restored = outcome.map(|deals| {
        let deal = deals.unwrap().remove(0);
        let bytes = deal.to_bytes().unwrap();
        assert_eq!((bytes[0], bytes.len()), (2, 42 + 11 * 49));
        let restored = Deal::from_bytes(&bytes).unwrap();
        assert_eq!(restored.reveal(&[4, 0, 9]), deal.reveal(&[4, 0, 9]));
        assert_eq!(restored.to_bytes().unwrap(), bytes);
        vec![restored]
    });
    players.assert_correct(&inputs, restored);
}

/// A constant's MACs and keys are all zero, so only the hash's domain tells these tags apart.
#[test]
fn each_seat_deal_and_output_has_its_own_tags() {
    let circuit = Circuit::new([0, 0], vec![Gate::Const(true)], vec![0, 0]).unwrap();
    let (mut players, mut seen) = (Players::new(1, &circuit), HashSet::new());
    for [host, _] in [players.deal(), players.deal()] {
        for wire in host.to_bytes().unwrap()[42..].chunks(49) {
            seen.extend(wire.as_chunks::<16>().0.iter().copied());
        }
    }
    assert_eq!(seen.len(), 2 * 2 * 3);
}

#[test]
fn a_deal_is_not_stored_once_a_check_has_failed_in_another() {
    let mut players = Players::new(1, &small_circuit());
    let ([earlier, _], [mut host, guest]) = (players.deal(), players.deal());
    assert_eq!(host.read(&[0], &guest.reveal(&[1]).unwrap()), Err(Error::BadOpening));
    assert_eq!(earlier.to_bytes(), Err(Error::BadOpening));
}

#[test]
fn other_bytes_are_no_deal() {
    let new = Players::new(1, &small_circuit()).deal()[0].to_bytes().unwrap();
    for (bytes, header, wire) in [(VERSION_1[0], 58, 33), (&new[..], 42, 49)] {
        for len in 0..bytes.len() {
            let is_whole = len >= header && (len - header) % wire == 0;
            assert_eq!(Deal::from_bytes(&bytes[..len]).is_some(), is_whole, "{len} bytes");
        }
        for (place, value) in [(0, 0), (0, 3), (1, 2)] {
            let mut changed = bytes.to_vec();
            changed[place] = value;
            assert!(Deal::from_bytes(&changed).is_none());
        }
    }
}

//! Stored deals. The files in `tests/version-1` were written by the first release: never change them.

use nodealer_mpc::{Deal, Error, Opening};
use serde::Deserialize;

use crate::openings::edit;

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

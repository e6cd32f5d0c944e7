//! The bytes of each message and stored form of a seeded run, so that a change shows in review.

use insta::assert_snapshot;
use nodealer_mpc::Seat;

use crate::support::{Players, record, set_up, small_circuit};

/// The length, and the bytes if they are few or else their hash.
fn describe(bytes: &[u8]) -> String {
    let content = match bytes.len() {
        ..=64 => bytes.iter().map(|byte| format!("{byte:02x}")).collect(),
        _ => format!("BLAKE3 {}", blake3::hash(bytes)),
    };
    format!("{} bytes, {content}", bytes.len())
}

fn list(sent: [Vec<Vec<u8>>; 2]) -> String {
    let lines = Seat::BOTH.iter().zip(&sent).flat_map(|(seat, messages)| {
        (1..).zip(messages).map(move |(i, bytes)| format!("{seat:?} {i}: {}\n", describe(bytes)))
    });
    lines.collect()
}

#[test]
fn setup() {
    assert_snapshot!(list(record(|tap| drop(set_up(1, tap)))));
}

#[test]
fn batches() {
    let mut players = Players::new(1, &small_circuit());
    assert_snapshot!("first_batch", list(record(|tap| drop(players.run(1, tap)))));
    assert_snapshot!("second_batch", list(record(|tap| drop(players.run(2, tap)))));
}

#[test]
fn openings() {
    let deals = Players::new(1, &small_circuit()).deal();
    let openings = deals.map(|deal| serde_json::to_string(&deal.reveal(&[4, 0, 9]).unwrap()));
    assert_snapshot!(openings.map(Result::unwrap).join("\n"));
}

#[test]
fn stored_deals() {
    let deals = Players::new(1, &small_circuit()).deal();
    assert_snapshot!(list(deals.map(|deal| vec![deal.to_bytes().unwrap().to_vec()])));
}

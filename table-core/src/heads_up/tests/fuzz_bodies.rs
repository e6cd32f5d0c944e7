//! The fuzz targets' bodies on seeded inputs, so that they keep working between fuzzing runs.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use super::forms::{every_message, records_1, records_3};
use crate::heads_up::fuzzing;

fn run_on_altered(body: fn(&[u8]), samples: &[Vec<u8>]) {
    let mut rng = ChaCha20Rng::seed_from_u64(1);
    for sample in samples.iter().cycle().take(5000) {
        let mut bytes = sample.clone();
        for _ in 0..rng.random_range(0..4) {
            bytes[rng.random_range(0..sample.len())] = rng.random();
        }
        body(&bytes);
    }
}

fn run_seat(scripts: u64) {
    for seed in 0..scripts {
        let mut rng = ChaCha20Rng::seed_from_u64(seed);
        // Steps from 27 on tamper with the peer's messages, and most end the match.
        let most = if seed % 2 == 0 { 26 } else { 31 };
        let mut script: Vec<u8> = (0..300).map(|_| rng.random_range(0..=most)).collect();
        // Random stakes would nearly always put both seats all in.
        if seed % 4 < 3 {
            script[1..5].copy_from_slice(&[200, 0, 2, 0]);
            script[9..11].fill(0);
        }
        let passed = std::panic::catch_unwind(|| fuzzing::seat(&script));
        assert!(passed.is_ok(), "seed {seed}");
    }
}

#[test]
fn the_message_target_passes() {
    run_on_altered(fuzzing::message, &every_message());
}

#[test]
fn the_save_target_passes() {
    let with_length =
        |record: Vec<u8>| [&(record.len() as u16).to_le_bytes()[..], &record].concat();
    let joined = |records: Vec<_>| records.into_iter().flat_map(with_length).collect();
    run_on_altered(fuzzing::save, &[records_1(), records_3()].map(joined));
}

#[test]
fn the_seat_target_passes() {
    run_seat(60);
}

/// The line is lost for good in hand 5, for which the host has bought a chip.
#[test]
fn a_purchase_for_an_unsettled_hand_is_not_in_the_final_stacks() {
    fuzzing::seat(&[
        0, 0, 0, 0, 200, 0, 0, 255, 0, 2, 10, 255, 0, 0, 2, 0, 0, 0, 0, 0, 0, 24, 0, 0, 0, 22, 12,
        0, 0, 0, 25, 21, 0, 0, 0, 0, 2, 25, 12, 23, 0, 0, 0, 0, 0, 0, 0, 1, 35, 0, 0, 43, 248, 20,
        6,
    ]);
}

#[test]
#[ignore = "slow"]
fn the_seat_target_passes_at_length() {
    run_seat(3000);
}

//! The bytes of the messages, and the fuzz targets' bodies on seeded inputs.

use std::cell::RefCell;
use std::rc::Rc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use super::*;
use crate::ring::fuzzing;

/// A table with a stub, a cut and some chat, and all that went to and from guest 1.
fn recorded() -> (TestTable, Vec<(String, Vec<u8>)>) {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    let messages = Rc::new(RefCell::new(Vec::new()));
    let shared = messages.clone();
    let note = move |index, way: &str, text: String, bytes| {
        let kind = text.split(['(', ' ']).next().unwrap();
        shared.borrow_mut().extend((index == 1).then(|| (format!("{way} {kind}"), bytes)));
    };
    let note_up = note.clone();
    table.on_up =
        Box::new(move |from, up| (note_up(from, "up", format!("{up:?}"), encode(&up)), vec![up]).1);
    table.on_down = Box::new(move |to, down| {
        (note(to, "down", format!("{down:?}"), encode(&down)), vec![down]).1
    });
    table.command(0, Command::Start);
    table.command(1, Command::Chat("good luck".into()));
    table.command(1, Command::SitOut);
    table.cut(1);
    table.reconnect(1);
    table.crash(2);
    table.play_on();
    table.vote_out(2, &[0, 1]);
    table.play_on();
    (table, messages.take())
}

fn altered(sample: &[u8], rng: &mut ChaCha20Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let (place, other) =
            (rng.random_range(0..bytes.len()), sample[rng.random_range(0..sample.len())]);
        bytes[place] = if rng.random() { other } else { rng.random() };
    }
    bytes
}

#[test]
fn the_messages_keep_their_bytes() {
    let mut kinds = std::collections::BTreeMap::<_, Vec<_>>::new();
    recorded().1.into_iter().for_each(|(kind, bytes)| kinds.entry(kind).or_default().push(bytes));
    let line = |(kind, all): (String, Vec<Vec<u8>>)| {
        let bytes = all.concat();
        format!(
            "{kind}: {} in {} bytes, {}\n",
            all.len(),
            bytes.len(),
            &blake3::hash(&bytes).to_hex()[..16]
        )
    };
    insta::assert_snapshot!(kinds.into_iter().map(line).collect::<String>());
}

#[test]
fn the_ring_message_target_passes() {
    let rng = &mut ChaCha20Rng::seed_from_u64(1);
    let mut samples: Vec<_> = recorded().1.into_iter().map(|(_, bytes)| bytes).collect();
    samples.push(dealt(Game::Holdem, 3, 1).players[1].disk.save.concat());
    samples
        .iter()
        .cycle()
        .take(10_000)
        .for_each(|sample| fuzzing::ring_message(&altered(sample, rng)));
}

fn run_receipts(inputs: usize) {
    let (rng, sample) =
        (&mut ChaCha20Rng::seed_from_u64(2), recorded().0.players[1].disk.receipts.clone());
    // Most of a whole file is hex, so its first lines are also tried alone.
    let head = sample.windows(7).position(|it| it == b"\"deck\":").unwrap() + 7;
    for _ in 0..inputs {
        fuzzing::receipts(&altered(&sample, rng));
        fuzzing::receipts(&[&altered(&sample[..head], rng), &sample[head..]].concat());
    }
}

fn run_seat(scripts: u64) {
    for seed in 0..scripts {
        let rng = &mut ChaCha20Rng::seed_from_u64(seed);
        let script = [rng.random_range(0..60), 0, rng.random(), 1 << rng.random_range(0..8)];
        assert!(std::panic::catch_unwind(|| fuzzing::ring_seat(&script)).is_ok(), "seed {seed}");
    }
}

#[test]
fn the_receipts_and_ring_seat_targets_pass() {
    run_receipts(40);
    run_seat(8);
}

#[test]
#[ignore = "takes a minute or two"]
fn the_receipts_and_ring_seat_targets_pass_on_many_inputs() {
    run_receipts(1_000);
    run_seat(300);
}

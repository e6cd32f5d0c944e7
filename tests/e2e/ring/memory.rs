//! What a long evening holds in memory.

use super::{finish, table};
use crate::process::Process;

const HANDS: u64 = 10_000;

fn resident_kilobytes(player: &Process) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", player.id())).unwrap();
    let field = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    field.trim().trim_end_matches(" kB").parse().unwrap()
}

#[test]
#[ignore = "a measurement"]
fn memory_is_flat_over_ten_thousand_ring_hands() {
    // The players must still be there for the last sample.
    let terms = format!("--game holdem --reset-stacks --hands {}", HANDS + 20);
    let (mut players, _) = table(3, &terms, "--bot random");
    let mut samples = Vec::new();
    for hand in 1..=HANDS {
        players[0].until("result");
        if hand % 1000 == 0 {
            samples.push(players.iter().map(resident_kilobytes).collect::<Vec<_>>());
            println!("{hand} hands: {:?} kB", samples.last().unwrap());
        }
    }
    for (first, last) in samples[0].iter().zip(&samples[samples.len() - 1]) {
        assert!(*last < 60_000 && *last < first + 2_000, "{samples:?}");
    }
    let ends: Vec<_> = finish(players).iter().map(|exit| exit.end()["net"].clone()).collect();
    assert!(ends.iter().all(|net| *net == ends[0]));
}

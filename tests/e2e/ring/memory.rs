//! What a long evening holds in memory.

use super::{finish, table};
use crate::process::Process;

const HANDS: u64 = 10_000;

fn kilobytes(player: &Process, name: &str) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", player.id())).unwrap();
    let field = status.lines().find_map(|line| line.strip_prefix(name)).unwrap();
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
            // The kernel may drop pages of the program itself, which would hide growth.
            samples.push(
                players.iter().map(|player| kilobytes(player, "RssAnon:")).collect::<Vec<_>>(),
            );
            println!("{hand} hands: {:?} kB", samples.last().unwrap());
        }
    }
    for (first, last) in samples[0].iter().zip(&samples[samples.len() - 1]) {
        assert!(*last < first + 1_000, "{samples:?}");
    }
    let peaks: Vec<_> = players.iter().map(|player| kilobytes(player, "VmHWM:")).collect();
    println!("At their peak: {peaks:?} kB");
    assert!(peaks.iter().all(|&peak| peak < 60_000));
    let ends: Vec<_> = finish(players).iter().map(|exit| exit.end()["net"].clone()).collect();
    assert!(ends.iter().all(|net| *net == ends[0]));
}

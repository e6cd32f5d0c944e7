//! Plays whole ring tables between real machines in virtual time, through faults that a seed
//! chooses. Only the cryptography is an [`ideal`] stand-in. To run any range of seeds:
//!
//! ```text
//! SEEDS=0..50000 cargo test -p nodealer-table-core --lib simulator -- --ignored --nocapture
//! ```

mod cards;
mod disruptions;
mod driver;
mod ideal;
mod network;
mod observer;
mod player;
mod results;
mod scenario;
mod simulation;

// The heads-up simulator has these three too.
#[allow(unreachable_patterns, reason = "outside this crate, `FileOp` is not exhaustive")]
#[path = "../../../tests/simulator/disk.rs"]
mod disk;
#[path = "../../../tests/simulator/seeds.rs"]
mod seeds;
#[path = "../../../tests/simulator/world.rs"]
mod world;

use crate::{File, FileOp};

/// What the schedules must reach, or they prove little.
const CASES: &[&str] = &[
    "a guest crashed",
    "a guest reconnected",
    "a hand had two rolls",
    "a hand had two stubs",
    "a hand was rewound",
    "a hand was set aside",
    "a hand was void",
    "a host came back as a guest",
    "a host crashed",
    "a host resumed",
    "a connection was cut",
    "a player never came back",
    "a player ran out of time",
    "a player took over",
    "a player was sat out",
    "a power cut found unsynced bytes",
    "a process froze",
    "a roll named several seats",
    "a roll was overtaken",
    "a save was torn",
    "a seat doubted a roll",
    "a seat jumped ahead",
    "a seat was put out",
    "a stub was made",
    "a table had two live hosts",
    "a table was taken over twice",
    "an absent seat paid its blinds",
    "cards were revealed",
    "cards were told again",
    "chat arrived",
    "chips were bought",
    "deal overtook play",
    "ended: a write failed",
    "ended: disconnected",
    "ended: finished",
    "ended: left",
    "ended: stalled",
    "ended: stepped away",
    "ended: suspended",
    "ended: the host left",
    "ended: the player failed",
    "ended: turned away",
    "play overtook deal",
    "receipts were torn",
    "receipts were verified",
    "somebody watched",
    "the blinds rose by time",
    "the stakes changed",
];

#[test]
fn every_table_survives_its_schedule() {
    // Any change to the machine changes every schedule, and the rarest case is in one of 500.
    let mut missed = CASES.to_vec();
    for first in (0..4000).step_by(400) {
        let tally = seeds::run(first..first + 400, simulation::simulate);
        missed.retain(|case| !tally.contains_key(case));
        if missed.is_empty() {
            return;
        }
    }
    panic!("no schedule had these cases: {missed:?}");
}

#[test]
#[ignore = "runs the seeds that SEEDS names"]
fn any_range_of_seeds() {
    seeds::run(seeds::from_environment(), simulation::simulate);
}

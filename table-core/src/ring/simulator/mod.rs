//! Plays whole ring tables between real machines in virtual time, through faults that a seed
//! chooses. Only the cryptography is an [`ideal`] stand-in. To run any range of seeds:
//!
//! ```text
//! SEEDS=0..50000 cargo test -p nodealer-table-core --lib simulator -- --ignored --nocapture
//! ```

mod cards;
mod driver;
mod evening;
mod ideal;
mod mishaps;
mod network;
mod plan;
mod player;
mod score;
mod witness;

// The heads-up simulator has these three too.
#[allow(unreachable_patterns, reason = "outside this crate, `FileOp` is not exhaustive")]
#[path = "../../../tests/simulator/disk.rs"]
mod disk;
#[path = "../../../tests/simulator/seeds.rs"]
mod seeds;
#[path = "../../../tests/simulator/world.rs"]
mod world;

use crate::{File, FileOp};

/// What a few hundred schedules must reach, or they prove little.
const CASES: &[&str] = &[];

#[test]
fn every_table_survives_its_schedule() {
    let tally = seeds::run(0..400, evening::simulate);
    let missed: Vec<_> = CASES.iter().filter(|case| !tally.contains_key(*case)).collect();
    assert!(missed.is_empty(), "no schedule had these cases: {missed:?}");
}

#[test]
#[ignore = "runs the seeds that SEEDS names"]
fn any_range_of_seeds() {
    seeds::run(seeds::from_environment(), evening::simulate);
}

//! Plays whole matches between real machines in virtual time, through faults that a seed chooses.
//!
//! [`world`], [`connection`], [`network`], [`disk`] and [`deals`] know nothing of who is playing, and
//! [`heads_up`] seats two players on them. To run any range of seeds:
//!
//! ```text
//! SEEDS=0..100000 cargo test --test simulator -- --ignored --nocapture
//! ```

mod connection;
mod deals;
mod disk;
mod heads_up;
mod network;
mod seeds;
mod world;

use nodealer_table_core::{File, FileOp};

#[test]
fn no_schedule_costs_an_honest_player_a_chip() {
    let tally = seeds::run(0..400, heads_up::simulate);
    let missed: Vec<_> = heads_up::CASES.iter().filter(|case| !tally.contains_key(*case)).collect();
    assert!(missed.is_empty(), "no schedule had these cases: {missed:?}");
}

#[test]
#[ignore = "runs the seeds that SEEDS names"]
fn any_range_of_seeds() {
    seeds::run(seeds::from_environment(), heads_up::simulate);
}

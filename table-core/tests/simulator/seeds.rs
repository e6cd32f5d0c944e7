//! Runs a range of seeds, and shows what went wrong.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::world::{Tally, World};

const MAX_FAILURES: usize = 10;
const SEEDS_PER_REPORT: u64 = 1000;

/// The seeds that `SEEDS` names.
pub(crate) fn from_environment() -> Range<u64> {
    let seeds = std::env::var("SEEDS").unwrap_or_else(|_| "0..10000".to_owned());
    let range =
        seeds.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    range.expect("SEEDS is a range, such as 0..1000")
}

/// Gives the number of schedules in which each case occurred.
///
/// # Panics
///
/// If any schedule does. The first of them is run again with its trace on.
pub(crate) fn run(seeds: Range<u64>, simulate: fn(&mut World)) -> Tally {
    let attempt =
        |mut world| catch_unwind(AssertUnwindSafe(|| simulate(&mut world))).map(|()| world);
    let (mut tally, mut failures) = (Tally::new(), Vec::new());
    for seed in seeds.clone() {
        match attempt(World::new(seed, false)) {
            Ok(world) => world.add_cases_to(&mut tally),
            Err(_) => {
                println!("Seed {seed} failed.");
                failures.push(seed);
            }
        }
        if failures.len() == MAX_FAILURES {
            break;
        }
        if (seed + 1).is_multiple_of(SEEDS_PER_REPORT) {
            println!("Seeds {}..{}: {} failed.", seeds.start, seed + 1, failures.len());
        }
    }
    tally.iter().for_each(|(case, count)| println!("{count:>7} {case}"));
    if let Some(&first) = failures.first() {
        println!("The trace of seed {first}:");
        attempt(World::new(first, true)).ok();
        panic!("these seeds failed: {failures:?}");
    }
    tally
}

//! Runs the code that handles secrets, with every generator's seed marked secret. Valgrind then
//! reports each branch and address that depends on one. `.ci/constant-time` builds and runs this.
//!
//! To check more code, add a function to [`CHECKS`] that draws from [`secrets::rng`] and passes each
//! message through [`secrets::send`].

mod canary;
mod deal;
mod ring;
mod secrets;

use std::process::ExitCode;

const CHECKS: &[(&str, fn())] = &[
    ("sampling every shuffle's inputs", deal::sample_inputs),
    ("setup, batches, storing and opening", deal::deal_and_open),
    ("a deal stored in version 1", deal::open_version_1),
    ("a ring table's keys, shuffles, shares and cards", ring::shuffle_and_open),
    ("a fresh stub", ring::stub),
];

fn main() -> ExitCode {
    match std::env::args().nth(1).as_deref() {
        Some("check") => {
            for (name, check) in CHECKS {
                println!("  {name}");
                check();
            }
        }
        Some("garbled-canary") => canary::leak(canary::garbled_card()),
        Some("ring-canary") => canary::leak(ring::secret_card()),
        _ => {
            eprintln!("Give `check`, `garbled-canary` or `ring-canary`, or run .ci/constant-time.");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}

//! Runs the code that handles secrets, with every generator's seed marked secret. Valgrind then
//! reports each branch and address that depends on one. `.ci/constant-time` builds and runs this.
//!
//! To check more code, add a function to [`CHECKS`] that draws from [`secrets::rng`] and passes each
//! message through [`secrets::send`].

mod canary;
mod deal;
mod secrets;

use std::process::ExitCode;

const CHECKS: &[(&str, fn())] = &[
    ("sampling every shuffle's inputs", deal::sample_inputs),
    ("setup, batches, storing and opening", deal::deal_and_open),
    ("a deal stored in version 1", deal::open_version_1),
];

fn main() -> ExitCode {
    match std::env::args().nth(1).as_deref() {
        Some("check") => {
            for (name, check) in CHECKS {
                println!("  {name}");
                check();
            }
        }
        Some("canary") => canary::leak_a_card(),
        _ => {
            eprintln!("Give `check` or `canary`, or run .ci/constant-time.");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}

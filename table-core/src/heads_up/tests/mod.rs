//! Tests that need the messages and states that the crate keeps private.

/// Asserts how a [`Side`](super::harness::Side)'s match has ended.
macro_rules! assert_ending {
    ($side:expr, $ending:pat $(if $guard:expr)?) => {{
        let outcome = &$side.outcome;
        assert!(
            matches!(outcome, Some(crate::Outcome { ending: $ending, .. }) $(if $guard)?),
            "{outcome:?}"
        );
    }};
}

macro_rules! assert_fault {
    ($side:expr, $fault:pat) => {
        assert_ending!($side, crate::Ending::Cheating($fault))
    };
}

mod cash;
mod cheats;
mod clocks;
mod dealing;
mod forms;
mod fuzz_bodies;
mod leaving;
mod order;
mod receipt_files;
mod receipts;
mod rejoining;
mod resuming;
mod rogue;
mod terms;
mod text;
mod timing;
mod writing;

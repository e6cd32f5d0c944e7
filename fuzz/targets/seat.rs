//! One seat of a match, fed genuine, altered and forged messages across cuts and crashes.

#![no_main]

use nodealer_table_core::fuzzing::seat;

/// The first match of each game makes its deals, which must not count against an input's time.
fn make_deals() {
    seat(&[]);
    seat(&[0, 0, 0, 0, 0, 1]);
}

libfuzzer_sys::fuzz_target!(init: make_deals(), |script: &[u8]| seat(script));

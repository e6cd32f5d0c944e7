//! One seat of a match, fed genuine, altered and forged messages.

#![no_main]

use nodealer_table::fuzzing::seat;

// The first call makes the deals, which must not count against an input's time.
libfuzzer_sys::fuzz_target!(init: seat(&[]), |script: &[u8]| seat(script));

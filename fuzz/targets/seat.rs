//! One seat of a match, fed genuine, altered and forged messages.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodealer_table::fuzzing::seat(bytes));

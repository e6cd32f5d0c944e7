//! The files of a saved match, of every format version.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodealer_table_core::fuzzing::save(bytes));

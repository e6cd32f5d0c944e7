//! A ring table's messages, and its saved files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodealer_table_core::fuzzing::ring_message(bytes));

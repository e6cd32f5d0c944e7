//! The greeting and the messages of the play lane.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodealer_table_core::fuzzing::message(bytes));

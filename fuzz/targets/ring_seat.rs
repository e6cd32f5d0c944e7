//! A ring table in which the messages of one guest are altered.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodealer_table_core::fuzzing::ring_seat(bytes));

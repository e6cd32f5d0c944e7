//! A file of receipts, of either kind of table.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodealer_table_core::fuzzing::receipts(bytes));

//! The messages that make and open a ring table's deck, and its stored forms.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodealer_mix::fuzzing::decode(bytes));

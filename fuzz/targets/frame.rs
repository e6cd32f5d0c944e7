//! Decrypted frames, and their reassembly into messages.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodealer_link::fuzzing::frames(bytes));

//! Marks where a value computed from secrets becomes public.
//!
//! These functions do nothing unless built with `--cfg memcheck`, as `.ci/constant-time` does. That
//! check presents secrets to valgrind as undefined memory, so that any branch or address computed
//! from one is reported. Each call to [`declassify`] or [`declassify_bytes`] is an exemption from
//! it, and must say why the value may be known.

/// Returns `verdict`, on which the caller may then branch.
#[inline(always)]
pub fn declassify(verdict: impl Into<bool>) -> bool {
    let mut byte = [u8::from(verdict.into())];
    declassify_bytes(&mut byte);
    byte[0] != 0
}

/// Makes this copy of `bytes` public.
#[inline(always)]
pub fn declassify_bytes(bytes: &mut [u8]) {
    mark(bytes, false);
}

/// Makes `bytes` secret, and with them all that is computed from them.
#[inline(always)]
pub fn classify_bytes(bytes: &mut [u8]) {
    mark(bytes, true);
}

/// The borrow is mutable so that the compiler reads the bytes again, and uses no earlier copy.
#[cfg(memcheck)]
fn mark(bytes: &mut [u8], is_secret: bool) {
    use crabgrind::memcheck::{MemState, mark_mem};
    let state = if is_secret { MemState::Undefined } else { MemState::Defined };
    // The check's canaries, and not this result, show that the marks take effect.
    let _ = mark_mem(bytes.as_mut_ptr().cast(), bytes.len(), state);
}

#[cfg(not(memcheck))]
#[inline(always)]
fn mark(_: &mut [u8], _: bool) {}

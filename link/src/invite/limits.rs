//! The limits on an invite, which its errors quote.

/// A stranger gets this many guesses at a 40-bit code, and the host sees every one.
pub(crate) const MAX_WRONG_CODES: u32 = 5;

/// Bounds the connections that an invite can make a guest open.
pub(crate) const MAX_ROUTES: usize = 6;

/// Leaves room in an invite for a mapped port and a relay.
pub(crate) const MAX_ADVERTISED: usize = MAX_ROUTES - 2;

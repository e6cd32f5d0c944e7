//! A poker match with no dealer, as a state machine with no I/O.

mod keys;

#[doc(hidden)]
pub use keys::hex;
pub use keys::{ParseError, PublicKey, Signature, SigningKey};

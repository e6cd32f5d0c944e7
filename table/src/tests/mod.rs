//! Tests that need the messages and states that the crate keeps private.

mod leaving;
mod rogue;
mod terms;
mod timing;

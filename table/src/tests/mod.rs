//! Tests that need the messages and states that the crate keeps private.

mod cheats;
mod forms;
mod leaving;
mod receipts;
mod resuming;
mod rogue;
mod terms;
mod text;
mod timing;

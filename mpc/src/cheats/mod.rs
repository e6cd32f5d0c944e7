//! Opponents who cheat in one step and stay consistent afterwards, which no changed message can do.
//!
//! The honest player runs the public API. The [`Opponent`](opponent::Opponent) composes the
//! crate's own steps, and a test replaces one of them. Whenever the honest player stops,
//! [`Duel::play`](duel::Duel::play) also checks that it has stopped for good.

mod coin;
mod deck;
mod duel;
mod extension;
mod freshness;
mod garbling;
mod inputs;
mod masks;
mod openings;
mod opponent;
mod setup;
mod theft;
mod triples;

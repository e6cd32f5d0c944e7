//! Boolean circuits that shuffle a deck of cards.

mod circuit;
mod evaluate;
mod summary;

pub use circuit::{Circuit, Gate, MalformedCircuit, Wire};
pub use summary::Stats;

//! Boolean circuits that shuffle a deck of cards.

mod circuit;

pub use circuit::{Circuit, Gate, MalformedCircuit, Wire};

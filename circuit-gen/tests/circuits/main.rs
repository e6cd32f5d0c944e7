//! Tests of the builder, the circuit type and the shuffles, through the public API.

mod biased;
mod builder;
mod circuit;
mod exactness;
mod reference;
mod shuffles;

/// The low `width` bits of `value`, lowest first.
fn bits(value: usize, width: usize) -> Vec<bool> {
    (0..width).map(|place| value >> place & 1 == 1).collect()
}

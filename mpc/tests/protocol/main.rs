//! Both players of the protocol, in one process, through the public API.

mod correctness;
mod cost;
mod openings;
mod stopping;
mod support;
mod tampering;

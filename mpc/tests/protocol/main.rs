//! Both players of the protocol, in one process, through the public API.

mod correctness;
mod cost;
mod openings;
mod snapshots;
mod stopping;
mod storage;
mod support;
mod tampering;

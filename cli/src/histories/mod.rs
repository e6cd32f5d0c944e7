//! `nodealer replay` and `stats`, which read hand histories.

mod chart;
mod figures;
mod files;
mod page;
pub(crate) mod replay;
mod roster;
pub(crate) mod stats;
mod story;
mod tally;
mod you;

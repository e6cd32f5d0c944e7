//! `nodealer replay` and `stats`, which read hand histories.

mod chart;
mod files;
mod page;
pub(crate) mod replay;
pub(crate) mod stats;
mod story;
mod tally;
mod you;

//! `nodealer replay` and `stats`, which read hand histories.

mod chart;
mod dealt;
mod figures;
mod files;
mod page;
mod part;
pub(crate) mod replay;
mod roster;
pub(crate) mod stats;
mod story;
mod tally;
mod you;

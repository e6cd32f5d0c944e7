//! `nodealer replay`, `stats` and `export`, which read hand histories, and the menu's lists of them.

mod chart;
mod dealt;
pub(crate) mod export;
mod figures;
mod files;
pub(crate) mod filter;
pub(crate) mod library;
mod page;
mod part;
mod pokerstars;
pub(crate) mod replay;
mod roster;
pub(crate) mod stats;
mod story;
mod tally;
pub(crate) mod when;
mod you;

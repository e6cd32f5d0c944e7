//! `nodealer replay`, `stats` and `export`, which read hand histories, and the menu's lists of them.

mod chart;
mod dealt;
pub(super) mod export;
mod figures;
mod files;
pub(crate) mod filter;
mod hand_text;
mod identify;
pub(crate) mod listing;
mod player_hand;
mod pokerstars;
pub(super) mod replay;
mod roster;
pub(crate) mod stats;
mod tally;
mod tally_text;
pub(crate) mod time;

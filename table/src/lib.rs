//! A poker match over connections, with no dealer.
//!
//! [`Seating::host`] and [`Seating::join`] play one seat of a match. They agree on the [`Settings`],
//! deal the next hands in the background, run the rules, keep the clock, and talk to a
//! [`Participant`], who can follow it all in a [`MatchView`]. They sign every hand, which [`verify`]
//! checks, and save enough for [`Seating::resume`] to go on after a crash. [`host`], [`join`] and
//! [`resume`] do the same with two-seat types. [`Seating::host_table`] and
//! [`Seating::resume_table`] are for a ring table of three to nine seats, which guests join in the
//! same way.
//!
//! The match itself is the state machine of [`nodealer_table_core`], which makes every decision.
//! This crate only runs it on connections, files, timers and a player.

mod dealer;
mod driver;
mod heads_up;
mod off_thread;
mod player;
mod post_match;
mod run;
mod store;

pub use dealer::{os_rng, shuffle_input};
pub use heads_up::{Event, Player, Start, Summary, host, join, resume};
pub use nodealer_table_core::{
    Cheat, ChipValue, ChipValueError, Command, Company, Ending, Fault, Lineup, MatchView, Name,
    NameError, Offer, Path, PlayerRecord, PostMatchCommand, PostMatchEvent, Preferences, Receipts,
    SavedMatchError, Settings, SettingsError, StorageError, TableEvent, TableStart, Verified,
    VerifiedTable, VerifyError, printable, verify,
};
pub use player::{Participant, Seating};
pub use post_match::Rematch;
pub use run::Report;
pub use store::{SavedMatch, SavedTable, Storage};

//! A heads-up poker match over a connection, with no dealer.
//!
//! [`host`] and [`join`] play one seat of a match. They agree on the [`Settings`], deal the next
//! hands in the background, run the rules, keep the clock, and talk to a [`Player`]. They sign
//! every hand, which [`verify`] checks, and save enough for [`resume`] to go on after a crash.
//!
//! The match itself is the state machine of [`nodealer_table_core`], which makes every decision.
//! This crate only runs it on connections, files, timers and a player.

mod dealer;
mod driver;
mod player;
mod run;
mod store;

pub use dealer::{os_rng, shuffle_input};
pub use nodealer_table_core::{
    Command, Ending, Event, Fault, Name, NameError, Path, SavedMatchError, Settings, SettingsError,
    Start, StorageError, Verified, VerifyError, printable, verify,
};
pub use player::{Player, Seating};
pub use run::{Summary, host, join, resume};
pub use store::{SavedMatch, Storage};

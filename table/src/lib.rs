//! A heads-up poker match over a connection, with no dealer.
//!
//! [`host`] and [`join`] play one seat of a match. They agree on the [`Settings`], deal the next
//! hands in the background, run the rules, keep the clock, and talk to a [`Player`]. They sign
//! every hand, which [`verify`] checks, and save enough for [`resume`] to go on after a crash.

mod agreement;
mod chat;
mod dealer;
mod file_error;
#[cfg(fuzzing)]
pub mod fuzzing;
mod game;
mod intermission;
mod ledger;
mod outcome;
mod player;
mod receipts;
mod run;
mod score;
mod settings;
mod store;
mod table;
mod text;
mod wire;

#[cfg(test)]
mod tests;

pub use dealer::{os_rng, shuffle_input};
pub use file_error::{SavedMatchError, StorageError};
pub use outcome::{Ending, Fault, Summary};
pub use player::{Command, Event, Player, Seating, Start};
pub use receipts::{Verified, VerifyError, verify};
pub use run::{host, join, resume};
pub use settings::{Settings, SettingsError};
pub use store::{SavedMatch, Storage};
pub use text::{Name, NameError, printable};

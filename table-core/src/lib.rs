//! A poker match with no dealer, as a state machine with no I/O.
//!
//! [`HeadsUp`] is one seat of a match of two, and [`Ring`] one seat of a larger table. Each holds
//! all its policy: what is signed and saved, every deadline, and how the match ends. It has no
//! socket, file or clock, and no randomness but what it is given. A *driver* gives it [`Input`]s
//! with the time, and carries out its [`Output`]s in order. `nodealer-table` is the driver for a
//! terminal.
//!
//! [`verify`] checks the receipts that a match signs, and [`Save`] reads the state that it saves.

mod chat;
mod clock;
mod codec;
mod command;
mod ending;
mod event;
mod fault;
mod file_error;
mod heads_up;
mod keys;
mod machine;
mod name;
mod post_match;
mod receipts;
mod ring;
mod save;
mod score;
mod settings;
mod view;

pub use command::Command;
pub use ending::{Ending, Outcome};
pub use event::{Lineup, Offer, Path, TableEvent, TableStart};
pub use fault::{Cheat, Fault};
pub use file_error::{SavedMatchError, StorageError};
pub use heads_up::{DealCircuit, HeadsUp, MAX_MESSAGE_BYTES};
#[doc(hidden)]
pub use keys::hex;
pub use keys::{ParseError, PublicKey, Signature, SigningKey};
pub use machine::{
    Config, File, FileOp, FirstConnection, Guest, Input, Lane, Machine, Output, Preferences,
};
pub use name::{Name, NameError};
pub use nodealer_poker::printable;
pub use post_match::{Company, PostMatch, PostMatchCommand, PostMatchEvent, PostMatchOutput};
pub use receipts::{
    PlayerRecord, Receipts, ReceiptsFile, Verified, VerifiedTable, VerifyError, verify,
};
pub use ring::{MAX_RING_MESSAGE_BYTES, ResumeAs, Ring, RingSave};
pub use save::{DriverData, Save};
pub use settings::{ChipValue, ChipValueError, Settings, SettingsError};
pub use view::MatchView;

/// The bodies of the fuzz targets.
#[cfg(fuzzing)]
pub mod fuzzing {
    pub use crate::heads_up::fuzzing::*;
    pub use crate::ring::fuzzing::*;
}

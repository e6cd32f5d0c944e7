//! Heads-up poker rules, played with a deck that nobody can stack or peek at.

mod action;
mod card;
mod event;
mod names;
mod per_seat;
mod setup;
mod variant;

pub use action::{Action, IllegalAction, Options, RaiseRange, Turn};
pub use card::{Card, ParseCardError, Suit};
pub use event::{Event, SeenAction};
pub use names::UnknownName;
pub use nodealer_mpc::Seat;
pub use per_seat::PerSeat;
pub use setup::{Chips, HandSetup, MAX_STACK, SetupError};
pub use variant::{Betting, Game};

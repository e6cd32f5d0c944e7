//! The two-seat forms of the types, for programs that play only heads-up.
//!
//! They hold no rules. Each converts to and from a type for any number of seats, with the host in
//! seat `s1` and the guest in `s2`.

mod bot;
mod event;
mod hand;
mod per_seat;
mod replay;
mod setup;
mod spectator;
mod view;
mod writer;

pub use bot::Bot;
pub use event::{Event, SeenAction, Turn};
pub use hand::{Hand, Output};
pub use per_seat::PerSeat;
pub use replay::{Ending, Replay, read_history};
pub use setup::{HandSetup, SetupError};
pub use spectator::Spectator;
pub use view::View;
pub use writer::HistoryWriter;

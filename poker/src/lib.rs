//! Heads-up poker rules, played with a deck that nobody can stack or peek at.
//!
//! A [`Hand`] is one seat's play of one hand. It takes a sealed deal from [`nodealer_mpc`], our
//! player's [`Action`]s and the peer's [`Message`]s, checks them against the rules, and opens cards
//! through the [`Deck`] when the rules say so. Out come messages for the peer and [`Event`]s for
//! our seat, which are all that a [`View`], a [`Bot`] or a [`HistoryWriter`] ever reads.
//! [`read_history`] puts written hands, ours or another program's, through the same rules.
//!
//! A [`Deck`] knows no poker, and serves any card game. Nothing here opens a file or reads a clock.

mod action;
mod bot;
mod card;
mod deck;
mod event;
mod hand;
mod history;
mod lines;
mod names;
mod notes;
mod per_seat;
mod pot;
mod ranking;
mod rules;
mod setup;
mod spectator;
mod text;
mod variant;
mod view;

pub use action::{Action, IllegalAction, Move, Options, RaiseRange, Turn};
pub use bot::{Bot, BotKind};
pub use card::{Card, ParseCardError, Suit};
pub use deck::{Deck, DeckError};
pub use event::{Event, SeenAction};
pub use hand::{Hand, HandError, Message, Output};
pub use history::{
    Amount, Ending, HandLabel, HistoryError, HistoryWriter, MAX_HISTORY_BYTES, Play, Replay,
    ReplayError, Step, read_history, stream_history,
};
#[doc(hidden)]
pub use lines::{TextLine, TextLines};
pub use names::UnknownName;
pub use nodealer_mpc::Seat;
pub use per_seat::PerSeat;
pub use pot::Chips;
pub use ranking::{HandCategory, describe};
pub use setup::{HandSetup, MAX_STACK, SetupError};
pub use spectator::Spectator;
#[doc(hidden)]
pub use text::is_noncharacter;
pub use text::printable;
pub use variant::{Betting, Game};
pub use view::View;

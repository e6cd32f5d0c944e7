//! Poker for two to nine players, played with a deck that nobody can stack or peek at.
//!
//! A [`LiveHand`] is the rules of one hand, as one seat follows them. It says which positions of a
//! deck are due and who must decide, and gives out [`HandEvent`]s, which are all that a
//! [`HandView`], a bot or a [`HistoryRecorder`] ever reads. A [`GameSpec`] describes each game.
//! A [`GarbledHand`] joins those rules to a sealed deal from [`nodealer_mpc`], for two players.
//! [`read_hands`] puts written hands, ours or another program's, through the same rules.
//!
//! [`Hand`], [`View`], [`Event`], [`PerSeat`] and the like are thin adapters for two seats only.
//! A [`Deck`] knows no poker, and serves any card game. Nothing here opens a file or reads a clock.

mod action;
mod bot;
mod card;
mod deck;
mod equity;
mod event;
mod garbled;
mod heads_up;
mod history;
mod lines;
mod live;
mod names;
mod position;
mod rules;
mod seats;
mod terms;
mod text;
mod variant;
mod view;

pub use action::{Action, IllegalAction, Move, Options, RaiseRange};
pub use bot::{BotKind, Strategy};
pub use card::{Card, ParseCardError, Suit};
pub use deck::{Deck, DeckError};
pub use event::{Act, Decision, HandEvent, HandResult};
pub use garbled::{GarbledHand, HandError, HandOutput, Message};
pub use heads_up::{
    Bot, Ending, Event, Hand, HandSetup, HistoryWriter, Output, PerSeat, Replay, SeenAction,
    SetupError, Spectator, Turn, View, read_history,
};
pub use history::{
    Amount, HandLabel, HandNotes, HistoryError, HistoryRecorder, MAX_HISTORY_BYTES, Play,
    RecordedHand, RecordedPlayer, RecordedPot, ReplayError, Step, read_hands, stream_hands,
};
#[doc(hidden)]
pub use lines::{Decoded, TextLine, TextLines};
pub use live::LiveHand;
pub use names::UnknownName;
pub use nodealer_mpc::Seat;
pub use position::{Position, next_button};
pub use rules::{ChipCounts, Chips, Pot, Reveal};
pub use seats::{ParseSeatError, SeatId, SeatSet, Seats};
pub use terms::{HandTerms, MAX_STACK, Stakes, TermsError};
#[doc(hidden)]
pub use text::is_noncharacter;
pub use text::printable;
pub use variant::ranking::{HandCategory, describe};
pub use variant::{Betting, Dealing, Game, GameSpec, Street};
pub use view::HandView;

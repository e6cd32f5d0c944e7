//! What goes into a [`PostMatch`](super::PostMatch), and what comes out.

use nodealer_poker::{SeatId, SeatSet};

use crate::Guest;

/// Who is at the table after a match. Each set may hold our own seat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Company {
    /// Who is connected.
    pub present: SeatSet,
    /// Who may yet come.
    pub awaited: SeatSet,
    /// Who is present, and has asked for a rematch.
    pub asked: SeatSet,
}

/// What a player asks for after a match.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PostMatchCommand {
    /// Say something.
    Chat(String),
    /// Ask for a rematch. It starts once all who are there have asked.
    Rematch,
    /// As the host, start the rematch with those who have asked.
    Start,
}

/// What a player is told after a match.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PostMatchEvent {
    /// It comes first, and at every change.
    Company(Company),
    /// A line of chat from any seat, safe to print.
    Chat(SeatId, String),
    /// Our last command changed nothing, for this reason.
    Rejected(String),
    /// These seats play again. Nothing follows.
    Rematch(SeatSet),
}

/// What a [`PostMatch`](super::PostMatch) asks of its driver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PostMatchOutput {
    /// Send this on a connection's play lane.
    Send(Guest, Vec<u8>),
    /// Drop this connection.
    Dismiss(Guest),
    /// Tell the player.
    Event(PostMatchEvent),
}

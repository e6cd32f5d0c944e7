//! Places in the order of play, and how the button moves between hands.

use crate::{SeatId, SeatSet};

/// The button of a hand for `seats`, after one with this button and big blind.
///
/// It moves to the next seat, unless that would make one of two players post the big blind twice
/// running. Gives `None` if there are no seats.
pub fn next_button(button: SeatId, big_blind: SeatId, seats: SeatSet) -> Option<SeatId> {
    if seats.len() == 2 && seats.contains(big_blind) {
        return Some(big_blind);
    }
    seats.after(button).next()
}

/// A place in the order of play, from the first to act before the flop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Position {
    /// The first half of the seats between the big blind and the cutoff, rounded up.
    Early,
    /// The rest of those.
    Middle,
    /// Just before the button.
    Cutoff,
    /// Last after the first round. Of two players, it also posts the small blind.
    Button,
    /// Just after the button.
    SmallBlind,
    /// Last in the first round.
    BigBlind,
}

impl Position {
    /// The position of the player at `place`, counted from 0 after the button, among `players`.
    pub fn new(place: usize, players: usize) -> Position {
        match (place, players.saturating_sub(place + 1)) {
            (_, 0) => Position::Button,
            (0, _) if players > 2 => Position::SmallBlind,
            (0 | 1, _) => Position::BigBlind,
            (_, 1) => Position::Cutoff,
            (_, behind) if place <= behind => Position::Early,
            _ => Position::Middle,
        }
    }

    /// What players call it.
    pub fn name(self) -> &'static str {
        match self {
            Position::Early => "early",
            Position::Middle => "middle",
            Position::Cutoff => "cutoff",
            Position::Button => "button",
            Position::SmallBlind => "small blind",
            Position::BigBlind => "big blind",
        }
    }
}

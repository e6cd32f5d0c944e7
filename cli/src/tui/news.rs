//! What the table screen is told, with each time left turned into a deadline.

use std::time::{Duration, Instant};

use nodealer_poker::{self as poker, Card, Seat, Turn};
use nodealer_table::Event;

use crate::play::remote::Ended;

/// What one deal took.
#[derive(Clone, Copy)]
pub(super) struct DealCost {
    pub(super) and_gates: usize,
    pub(super) bytes: u64,
    pub(super) time: Duration,
}

/// How the connection runs.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub(super) relayed: bool,
    pub(super) round_trip: Duration,
}

pub(super) enum News {
    Path(Path),
    Dealt(DealCost),
    Hand(poker::Event),
    Turn {
        id: u64,
        turn: Turn,
        until: Option<Instant>,
    },
    PeerTurn {
        until: Option<Instant>,
    },
    OutOfTime,
    Pause,
    Break {
        seat: Seat,
        until: Instant,
    },
    MayReveal,
    Revealed {
        number: u64,
        seat: Seat,
        cards: Vec<Card>,
    },
    Chat {
        seat: Seat,
        text: String,
    },
    Rejected(String),
    Reconnecting {
        until: Instant,
    },
    Reconnected,
    Ended(Ended),
    /// The match, or the wait for a rematch, cannot go on.
    Failed(String),
}

/// When a countdown to `until` next loses a second.
pub(super) fn next_tick(until: Instant, now: Instant) -> Option<Instant> {
    let fraction = Duration::from_nanos(until.checked_duration_since(now)?.subsec_nanos().into());
    Some(now + fraction + Duration::from_millis(1))
}

impl News {
    /// `None` for an event that the screen has no use for.
    pub(super) fn of(event: Event, now: Instant) -> Option<Self> {
        let deadline = |left: Option<Duration>| left.map(|left| now + left);
        Some(match event {
            Event::Dealt { and_gates, bytes, time, .. } => {
                Self::Dealt(DealCost { and_gates, bytes, time })
            }
            Event::Hand(event) => Self::Hand(event),
            Event::Turn { id, time_left, turn, .. } => {
                Self::Turn { id, turn, until: deadline(time_left) }
            }
            Event::PeerTurn { time_left, .. } => Self::PeerTurn { until: deadline(time_left) },
            Event::OutOfTime => Self::OutOfTime,
            Event::Pause { .. } => Self::Pause,
            Event::Break { seat, time_left, .. } => Self::Break { seat, until: now + time_left },
            Event::MayReveal => Self::MayReveal,
            Event::Revealed { number, seat, cards, .. } => Self::Revealed { number, seat, cards },
            Event::Chat { seat, text, .. } => Self::Chat { seat, text },
            Event::Rejected(why) => Self::Rejected(why),
            Event::Reconnecting { time_left, .. } => Self::Reconnecting { until: now + time_left },
            Event::Path(path) => {
                Self::Path(Path { relayed: path.relayed, round_trip: path.round_trip })
            }
            Event::Reconnected => Self::Reconnected,
            _ => return None,
        })
    }
}

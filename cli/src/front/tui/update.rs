//! What the table screen is told, with each time left turned into a deadline.

use std::time::{Duration, Instant};

use nodealer_poker::{Card, Chips, Decision, HandEvent, SeatId};
use nodealer_table::{PostMatchEvent, TableEvent};

use crate::front::screen_channel::Ended;

/// What one garbled deal cost.
#[derive(Clone, Copy)]
pub(super) struct DealCost {
    pub(super) and_gates: usize,
    pub(super) bytes: u64,
    pub(super) time: Duration,
}

pub(super) enum Update {
    /// An event that the screen takes as it is.
    Event(TableEvent),
    Dealt(DealCost),
    Hand(HandEvent),
    Turn {
        id: u64,
        decision: Decision,
        until: Option<Instant>,
        /// The time bank, which starts to run at `until`.
        bank: Duration,
    },
    OtherTurn {
        seat: SeatId,
        until: Option<Instant>,
    },
    Level {
        next: [Chips; 2],
        until: Instant,
    },
    Pause,
    Break {
        seat: SeatId,
        until: Instant,
    },
    Revealed {
        number: u64,
        seat: SeatId,
        cards: Vec<Card>,
    },
    Chat {
        seat: SeatId,
        text: String,
    },
    Reconnecting {
        until: Instant,
    },
    Ended(Ended),
    PostMatch(PostMatchEvent),
    /// The match, or the wait for a rematch, cannot go on.
    Failed(String),
}

/// When a countdown to `until` next loses a second.
pub(super) fn next_tick(until: Instant, now: Instant) -> Option<Instant> {
    let fraction = Duration::from_nanos(until.checked_duration_since(now)?.subsec_nanos().into());
    Some(now + fraction + Duration::from_millis(1))
}

impl Update {
    /// `None` for a change of blinds that is too far off to have a deadline.
    pub(super) fn of(event: TableEvent, now: Instant) -> Option<Self> {
        let deadline = |left: Option<Duration>| left.map(|left| now + left);
        Some(match event {
            TableEvent::Dealt { and_gates, bytes, time, .. } => {
                Self::Dealt(DealCost { and_gates, bytes, time })
            }
            TableEvent::Hand(event) => Self::Hand(event),
            TableEvent::Turn { id, time_left, bank, decision, .. } => {
                Self::Turn { id, decision, until: deadline(time_left), bank }
            }
            TableEvent::OtherTurn { seat, time_left, .. } => {
                Self::OtherTurn { seat, until: deadline(time_left) }
            }
            TableEvent::Level { next, time_left, .. } => {
                Self::Level { next, until: now.checked_add(time_left)? }
            }
            TableEvent::Pause { .. } => Self::Pause,
            TableEvent::Break { seat, time_left, .. } => {
                Self::Break { seat, until: now + time_left }
            }
            TableEvent::Revealed { number, seat, cards, .. } => {
                Self::Revealed { number, seat, cards }
            }
            TableEvent::Chat { seat, text, .. } => Self::Chat { seat, text },
            TableEvent::Reconnecting { time_left, .. } => {
                Self::Reconnecting { until: now + time_left }
            }
            event => Self::Event(event),
        })
    }
}

//! Our player's decision clock and time bank, and the clock that raises the blinds.

use std::time::Duration;

use nodealer_poker::Decision;

use crate::{Settings, TableEvent};

/// The longest that a seat may hold up the next hand to let its player read the result.
pub(crate) const MAX_PAUSE: Duration = Duration::from_secs(8);
const TIMEOUTS_TO_SIT_OUT: u32 = 2;

/// Only our own program counts the bank down. The others cannot tell thinking from network delay,
/// so they allow the whole bank for every decision.
pub(crate) struct OurClock {
    each_decision: Option<Duration>,
    bank: Duration,
    timeouts_in_a_row: u32,
}

impl OurClock {
    pub(crate) fn new(settings: &Settings) -> Self {
        let each_decision = settings.decision_time();
        let bank = each_decision.map_or(Duration::ZERO, |_| settings.bank_time());
        Self { each_decision, bank, timeouts_in_a_row: 0 }
    }

    /// When a decision that opened at `start` is made for us.
    pub(crate) fn deadline(&self, start: Duration) -> Option<Duration> {
        Some(start.saturating_add(self.each_decision? + self.bank))
    }

    /// The event of a decision that has `left` until its deadline.
    pub(crate) fn turn(&self, id: u64, left: Option<Duration>, decision: Decision) -> TableEvent {
        let time_left = left.map(|left| left.saturating_sub(self.bank));
        TableEvent::Turn { id, time_left, bank: self.bank.min(left.unwrap_or_default()), decision }
    }

    /// Our player has decided with `left` until the deadline.
    pub(crate) fn note_answer(&mut self, left: Option<Duration>) {
        (self.bank, self.timeouts_in_a_row) = (self.bank.min(left.unwrap_or_default()), 0);
    }

    /// Says whether our player now counts as idle.
    pub(crate) fn note_timeout(&mut self) -> bool {
        self.bank = Duration::ZERO;
        self.timeouts_in_a_row = (self.timeouts_in_a_row + 1) % TIMEOUTS_TO_SIT_OUT;
        self.timeouts_in_a_row == 0
    }
}

/// When the blinds next rise, where they rise by time. A level lasts from its first hand. This is
/// not saved, so one that is resumed starts again.
#[derive(Default)]
pub(crate) struct LevelClock {
    /// The level, and when it is over.
    pub(crate) end: Option<(u32, Duration)>,
}

impl LevelClock {
    /// Notes that a hand is played at `level`.
    pub(crate) fn note(&mut self, level: u32, settings: &Settings, now: Duration) {
        let new = settings.level_time().map(|time| (level, now.saturating_add(time)));
        self.end = self.end.filter(|end| end.0 == level).or(new);
    }

    pub(crate) fn is_over(&self, level: u32, now: Duration) -> bool {
        self.end.is_some_and(|end| end.0 == level && end.1 <= now)
    }

    pub(crate) fn event(&self, settings: &Settings, now: Duration) -> Option<TableEvent> {
        let (level, end) = self.end?;
        let next = settings.blinds_at(u64::from(level) + 1);
        Some(TableEvent::Level { next, time_left: end.saturating_sub(now) })
    }
}

//! The time that a player has to decide, and what comes of its running out.

use std::time::Instant;

use nodealer_poker::SeatId;
use nodealer_table::TableEvent;

use super::{Intent, LogKind, Table};
use crate::front::tui::effect::Effect;

pub(crate) enum Clock {
    Until(Instant),
    /// How much is left of another player's time bank is not known.
    InBank(Option<Instant>),
}

impl Table {
    /// The clock of `seat`, if it is running.
    pub(crate) fn clock(&self, seat: SeatId, now: Instant) -> Option<Clock> {
        let until = self.acting.filter(|&(acting, _)| acting == seat)?.1?;
        let is_ours = self.view.you() == Some(seat);
        Some(match is_ours {
            // Another's clock starts afresh with a new connection.
            false if self.offline.is_some() || self.view.absent().contains(seat) => return None,
            _ if now < until => Clock::Until(until),
            true if !self.bank.is_zero() => Clock::InBank(Some(until + self.bank)),
            false if self.view.start().settings.time_bank > 0 => Clock::InBank(None),
            _ => Clock::Until(until),
        })
    }

    pub(super) fn follow_timeout(&mut self, event: &TableEvent, effects: &mut Vec<Effect>) {
        self.follow(event, effects);
        if let TableEvent::TimedOut { seat, .. } = *event {
            return self.hand.timed_out.insert(seat);
        }
        (self.is_idle, self.break_is_for_question) = (true, false);
        match self.view.is_ring() {
            true => self.ring.wants_out = true,
            false if self.intent == Intent::Play && !self.on_break() => self.intent = Intent::Break,
            false => {}
        }
        self.write(LogKind::Alarm, "Press z to be dealt in again.".to_owned());
        effects.push(Effect::Bell);
    }
}

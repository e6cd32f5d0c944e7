//! How each update changes the table, once the pacing lets it be shown.

use std::time::Instant;

use nodealer_poker::{Act, HandEvent};
use nodealer_table::{Command, TableEvent};

use super::decision::DecisionInput;
use super::{Focus, Intent, LogKind, Table, ThisHand};
use crate::front::narrate::{sorted, spaced};
use crate::front::tui::effect::Effect;
use crate::front::tui::update::{Update, next_tick};
use crate::output::sentence;

impl Table {
    pub(crate) fn receive(&mut self, update: Update) {
        match update {
            Update::Chat { seat, text } => self.chat(seat, &text),
            Update::Event(TableEvent::Path(path)) => self.path = Some(path),
            // What `q` does depends on these, so they bypass the pacing.
            Update::Reconnecting { until } => self.connection(Some(until)),
            Update::Event(TableEvent::Reconnected) => self.connection(None),
            // Only the latest offer can be answered, so it must be the one on the screen.
            Update::Event(TableEvent::Offered(_) | TableEvent::Declined { .. }) => {
                self.pacing.push_urgent(update)
            }
            Update::Hand(HandEvent::Start(_)) => {
                self.change_question(true);
                self.pacing.push(update);
            }
            update => self.pacing.push(update),
        }
    }

    /// Takes a remark from outside the match.
    pub(crate) fn remark(&mut self, remark: String) {
        if self.view.hand().is_none() {
            self.introduction.get_or_insert_with(|| remark.clone());
        }
        self.note(remark);
    }

    fn connection(&mut self, offline: Option<Instant>) {
        match (std::mem::replace(&mut self.offline, offline), offline) {
            (None, Some(_)) => {
                self.path = None;
                self.note("The connection dropped.".to_owned());
            }
            (Some(_), None) => {
                self.note("Connected again.".to_owned());
                // Until now, `y` would have adjourned.
                self.change_question(false);
            }
            _ => {}
        }
        // An opponent who is still on a break says so again.
        for seat in self.view.others().iter() {
            self.hand.breaks.remove(seat);
        }
    }

    /// Shows all the updates that are due.
    pub(crate) fn advance(&mut self, now: Instant, effects: &mut Vec<Effect>) {
        self.show_changed_question(now);
        while let Some(update) = self.pacing.pop(&self.view, now) {
            self.show(update, now, effects);
        }
    }

    /// When the next update is due, or a clock on the screen loses a second.
    pub(crate) fn next_change(&self, now: Instant) -> Option<Instant> {
        let until = self.acting.and_then(|(_, until)| until);
        let bank = until
            .filter(|&until| until <= now && self.decision.is_some())
            .map(|until| until + self.bank);
        let clocks = [until, bank, self.offline, self.next_level.map(|(_, due)| due)];
        let deadlines = clocks.iter().flatten().chain(self.hand.breaks.values());
        let ticks = deadlines.filter_map(|&until| next_tick(until, now));
        ticks.chain(self.pacing.due(&self.view)).min()
    }

    fn show(&mut self, update: Update, now: Instant, effects: &mut Vec<Effect>) {
        match update {
            Update::Dealt(cost) => self.cost = Some(cost),
            Update::Hand(event) => self.play(&event, now, effects),
            Update::Event(event) => self.show_event(&event, effects),
            Update::Level { next, until } => self.next_level = Some((next, until)),
            Update::Turn { id, decision, .. }
                if let Some(action) = self.hand.early.take(&decision) =>
            {
                self.acting = None;
                effects.push(Effect::Send(Command::Act { id: Some(id), action }));
            }
            Update::Turn { id, decision, until, bank } => {
                (self.acting, self.bank) = (Some((decision.seat, until)), bank);
                // A turn is repeated after any refusal, even of a line of chat.
                if self.decision.as_ref().is_none_or(|open| open.id != id) {
                    self.decision =
                        self.view.hand().map(|hand| DecisionInput::new(id, decision, hand, now));
                    effects.push(Effect::Bell);
                    if self.focus == Focus::Players {
                        self.focus = Focus::Game;
                    }
                }
            }
            Update::OtherTurn { seat, until } => {
                self.acting = Some((seat, until));
                self.hand.timed_out.remove(seat);
            }
            Update::Pause => self.hand.paused = true,
            Update::Break { seat, .. } if seat == self.you() && self.break_is_for_question => {}
            Update::Break { seat, until } => {
                self.hand.breaks.insert(seat, until);
                if seat == self.you() && self.intent == Intent::Break {
                    self.intent = Intent::Play;
                }
            }
            Update::Revealed { number, seat, cards } => {
                let told =
                    format!("{} had {}.", self.narrator().who(seat), spaced(&sorted(&cards)));
                self.reveal(number, seat, &cards, &told);
            }
            Update::Reconnecting { .. } | Update::Chat { .. } => self.receive(update),
            Update::Ended(ended) => self.end(ended),
            Update::PostMatch(event) => self.follow_post_match(event, effects),
            Update::Failed(why) => self.fail(why),
        }
    }

    fn show_event(&mut self, event: &TableEvent, effects: &mut Vec<Effect>) {
        match event {
            TableEvent::OutOfTime => self.note("Your time ran out.".to_owned()),
            TableEvent::MayReveal => self.hand.may_reveal = true,
            TableEvent::Rejected(why) => self.note(sentence(why)),
            TableEvent::TimedOut { .. } | TableEvent::Idle => self.follow_timeout(event, effects),
            TableEvent::Broke
            | TableEvent::Buying(_)
            | TableEvent::Bought { .. }
            | TableEvent::Offered(_)
            | TableEvent::Declined { .. }
            | TableEvent::NewStakes(_) => self.follow_cash(event, effects),
            _ => self.follow(event, effects),
        }
    }

    /// Applies an event to the view, and logs what the commentator says of it.
    pub(super) fn follow(&mut self, event: &TableEvent, effects: &mut Vec<Effect>) {
        let keys = self.view.start().keys.clone();
        self.view.apply(event);
        self.follow_ring(event, &keys, effects);
        let kind = match event {
            TableEvent::Convicted { .. } | TableEvent::Idle => LogKind::Alarm,
            TableEvent::Offered(_) | TableEvent::NewStakes(_) | TableEvent::Hand(_) => {
                LogKind::Result
            }
            _ => LogKind::Note,
        };
        let told = self.ring.commentator.tell(&self.view, event);
        // In practice, the bots' arrival before the first hand is not logged.
        if self.can_adjourn || self.has_begun() {
            told.into_iter().for_each(|told| self.write(kind, told));
        }
    }

    fn play(&mut self, event: &HandEvent, now: Instant, effects: &mut Vec<Effect>) {
        self.follow(&TableEvent::Hand(event.clone()), effects);
        (self.acting, self.decision) = (None, None);
        self.hand.chances.take();
        let kind = match event {
            HandEvent::Start(terms) => {
                self.hand = ThisHand::default();
                LogKind::NewHand(terms.number())
            }
            HandEvent::End(_) => LogKind::Result,
            HandEvent::Acted { act: Act::Fold, .. } if self.view.is_ring() => LogKind::Fold,
            HandEvent::Out(seats)
                if seats.contains(self.you())
                    && !self.is_sitting_out()
                    && self.view.you().is_some() =>
            {
                LogKind::Alarm
            }
            _ => LogKind::Play,
        };
        if let Some(told) = self.narrator().tell(event) {
            self.write(kind, told);
        }
        if self.view.hand().is_some_and(|hand| self.hand.early.follow(hand, now)) {
            self.note("The bet has changed, so choose again.".to_owned());
        }
        if let HandEvent::End(_) = event {
            self.keep_hand(now);
        }
    }
}

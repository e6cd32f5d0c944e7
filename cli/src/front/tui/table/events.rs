//! How news changes the table, once its time has come.

use std::time::Instant;

use nodealer_poker::{Act, HandEvent};
use nodealer_table::{Command, TableEvent};

use super::decision::Decision;
use super::{Focus, Intent, Table, ThisHand, Voice};
use crate::front::narrate::{sorted, spaced};
use crate::front::tui::effect::Effect;
use crate::front::tui::news::{News, next_tick};
use crate::output::sentence;

impl Table {
    pub(in crate::front::tui) fn receive(&mut self, news: News) {
        match news {
            News::Chat { seat, text } => self.chat(seat, &text),
            News::Path(path) => self.path = Some(path),
            // What `q` does depends on these, so they cannot wait their turn.
            News::Reconnecting { until } => self.connection(Some(until)),
            News::Reconnected => self.connection(None),
            // Only the latest offer can be answered, so it must be the one on the screen.
            News::Cash(TableEvent::Offered(_) | TableEvent::Declined { .. }) => {
                self.pacing.push_urgent(news)
            }
            News::Hand(HandEvent::Start(_)) => {
                self.change_question(true);
                self.pacing.push(news);
            }
            news => self.pacing.push(news),
        }
    }

    /// Takes a remark from outside the match.
    pub(in crate::front::tui) fn remark(&mut self, remark: String) {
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

    /// Shows all the news that is due.
    pub(in crate::front::tui) fn advance(&mut self, now: Instant, effects: &mut Vec<Effect>) {
        self.show_changed_question(now);
        while let Some(news) = self.pacing.pop(&self.view, now) {
            self.show(news, now, effects);
        }
    }

    /// When more news is due, or a clock on the screen loses a second.
    pub(in crate::front::tui) fn next_change(&self, now: Instant) -> Option<Instant> {
        let until = self.acting.and_then(|(_, until)| until);
        let bank = until
            .filter(|&until| until <= now && self.decision.is_some())
            .map(|until| until + self.bank);
        let clocks = [until, bank, self.offline, self.next_level.map(|(_, due)| due)];
        let deadlines = clocks.iter().flatten().chain(self.hand.breaks.values());
        let ticks = deadlines.filter_map(|&until| next_tick(until, now));
        ticks.chain(self.pacing.due(&self.view)).min()
    }

    fn show(&mut self, news: News, now: Instant, effects: &mut Vec<Effect>) {
        match news {
            News::Dealt(cost) => self.cost = Some(cost),
            News::Hand(event) => self.play(&event, now, effects),
            News::Cash(event) => self.follow_cash(&event, effects),
            News::Timeout(event) => self.follow_timeout(&event, effects),
            News::Level { next, until } => self.next_level = Some((next, until)),
            News::Ring(event) => self.follow(&event, effects),
            News::Turn { id, decision, .. }
                if let Some(action) = self.hand.early.take(&decision) =>
            {
                self.acting = None;
                effects.push(Effect::Send(Command::Act { id: Some(id), action }));
            }
            News::Turn { id, decision, until, bank } => {
                (self.acting, self.bank) = (Some((decision.seat, until)), bank);
                // A turn is repeated after any refusal, even of a line of chat.
                if self.decision.as_ref().is_none_or(|open| open.id != id) {
                    self.decision =
                        self.view.hand().map(|hand| Decision::new(id, decision, hand, now));
                    effects.push(Effect::Bell);
                    if self.focus == Focus::Players {
                        self.focus = Focus::Game;
                    }
                }
            }
            News::OtherTurn { seat, until } => {
                self.acting = Some((seat, until));
                self.hand.timed_out.remove(seat);
            }
            News::OutOfTime => self.note("Your time ran out.".to_owned()),
            News::Pause => self.hand.paused = true,
            News::Break { seat, .. } if seat == self.you() && self.break_is_for_question => {}
            News::Break { seat, until } => {
                self.hand.breaks.insert(seat, until);
                if seat == self.you() && self.intent == Intent::Break {
                    self.intent = Intent::Play;
                }
            }
            News::MayReveal => self.hand.may_reveal = true,
            News::Revealed { number, seat, cards } => {
                let told =
                    format!("{} had {}.", self.narrator().who(seat), spaced(&sorted(&cards)));
                self.reveal(number, seat, &cards, &told);
            }
            News::Rejected(why) => self.note(sentence(why)),
            News::Reconnecting { .. } | News::Reconnected | News::Chat { .. } | News::Path(_) => {
                self.receive(news)
            }
            News::Ended(ended) => self.end(ended),
            News::PostMatch(event) => self.follow_post_match(event, effects),
            News::Failed(why) => self.fail(why),
        }
    }

    fn play(&mut self, event: &HandEvent, now: Instant, effects: &mut Vec<Effect>) {
        self.follow(&TableEvent::Hand(event.clone()), effects);
        (self.acting, self.decision) = (None, None);
        self.hand.chances.take();
        let voice = match event {
            HandEvent::Start(terms) => {
                self.hand = ThisHand::default();
                Voice::NewHand(terms.number())
            }
            HandEvent::End(_) => Voice::Result,
            HandEvent::Acted { act: Act::Fold, .. } if self.view.is_ring() => Voice::Fold,
            HandEvent::Out(seats)
                if seats.contains(self.you())
                    && !self.is_sitting_out()
                    && self.view.you().is_some() =>
            {
                Voice::Alarm
            }
            _ => Voice::Play,
        };
        if let Some(told) = self.narrator().tell(event) {
            self.write(voice, told);
        }
        if self.view.hand().is_some_and(|hand| self.hand.early.follow(hand, now)) {
            self.note("The bet has changed, so choose again.".to_owned());
        }
        if let HandEvent::End(_) = event {
            self.keep_hand(now);
        }
    }
}

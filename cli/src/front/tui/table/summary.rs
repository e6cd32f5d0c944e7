//! The end of a match: its summary, the chat after it, and the rematch.

use std::ops::Deref;

use nodealer_poker::{SeatSet, Seats};
use nodealer_table::{Company, PostMatchCommand, PostMatchEvent};

use super::{Focus, Intent, LogKind, Table};
use crate::front::screen_channel::Ended;
use crate::front::tui::effect::Effect;
use crate::output::sentence;

/// More than any screen has room for.
const MAX_REMARKS: usize = 40;

pub(crate) struct Summary {
    ended: Ended,
    /// The chat since the last hand began, and who has asked for a rematch or gone.
    pub(crate) talk: Vec<(LogKind, String)>,
    /// `None` where the players do not meet again.
    pub(crate) company: Option<Company>,
    pub(crate) is_starting_again: bool,
}

impl Deref for Summary {
    type Target = Ended;

    fn deref(&self) -> &Ended {
        &self.ended
    }
}

impl Summary {
    pub(super) fn say(&mut self, kind: LogKind, text: String) {
        if self.talk.len() >= MAX_REMARKS {
            self.talk.remove(0);
        }
        self.talk.push((kind, text));
    }

    /// Whether anyone is there to chat with, or to ask for a rematch.
    pub(crate) fn has_company(&self) -> bool {
        self.company.is_some_and(|company| company.present.len() > 1) && !self.is_starting_again
    }

    fn asked(&self) -> SeatSet {
        self.company.unwrap_or_default().asked
    }
}

impl Table {
    pub(crate) fn may_ask_for_rematch(&self) -> bool {
        self.ended.as_ref().is_some_and(|summary| {
            summary.can_play_again && !summary.is_starting_again
                || summary.has_company() && !summary.asked().contains(self.you())
        })
    }

    /// How many would play, if we may start a rematch without those who have not asked.
    pub(crate) fn rematch_to_start(&self) -> Option<usize> {
        let asked = self.ended.as_ref().filter(|summary| summary.has_company())?.asked();
        (self.view.is_hosting() && asked.contains(self.you()) && asked.len() > 1)
            .then(|| asked.len())
    }

    pub(super) fn ask_for_rematch(&mut self, effects: &mut Vec<Effect>) {
        effects.push(Effect::PostMatch(PostMatchCommand::Rematch));
        if self.ended.as_ref().is_some_and(|summary| summary.can_play_again) {
            self.start_again();
        }
    }

    fn start_again(&mut self) {
        self.ring.forget_match();
        self.note("A new match begins.".to_owned());
        self.ended.iter_mut().for_each(|summary| summary.is_starting_again = true);
    }

    pub(super) fn end(&mut self, ended: Ended) {
        (self.acting, self.decision, self.intent) = (None, None, Intent::Play);
        (self.hand.breaks, self.offline, self.next_level) = (Seats::default(), None, None);
        // The rest of a line of chat must not be taken for keys.
        if !self.is_chatting() {
            self.focus = Focus::Game;
        }
        let mut summary =
            Summary { ended, talk: Vec::new(), company: None, is_starting_again: false };
        let chat = self.log_of_hand().iter().filter(|(kind, _)| *kind == LogKind::Chat);
        chat.for_each(|(kind, text)| summary.say(*kind, text.clone()));
        self.ended = Some(summary);
    }

    pub(super) fn fail(&mut self, why: String) {
        let ended = self.ended.take().map_or_else(
            || Ended { headline: "The match is over.".to_owned(), ..Ended::default() },
            |summary| summary.ended,
        );
        self.end(Ended { trouble: Some(why), can_play_again: false, ..ended });
    }

    pub(super) fn follow_post_match(&mut self, event: PostMatchEvent, effects: &mut Vec<Effect>) {
        match event {
            PostMatchEvent::Chat(seat, text) => self.chat(seat, &text),
            PostMatchEvent::Rejected(why) => self.note(sentence(why)),
            PostMatchEvent::Rematch(seats) if seats.contains(self.you()) => self.start_again(),
            PostMatchEvent::Rematch(_) => {
                self.note(
                    "The others play again. Their invite is the same, if you want to join."
                        .to_owned(),
                );
            }
            PostMatchEvent::Company(now) => {
                let you = self.you();
                let Some(summary) = &mut self.ended else { return };
                let before = summary.company.replace(now).unwrap_or_default();
                summary.is_starting_again = false;
                let asking = now.asked - before.asked - you;
                if !asking.is_empty() {
                    self.note(format!("{} for a rematch.", self.narrator().all_do(asking, "ask")));
                    effects.push(Effect::Bell);
                }
                // Once we are alone, the prompt says so.
                let gone = (before.present | before.awaited) - now.present - now.awaited;
                if !gone.is_empty() && now.present.len() > 1 {
                    self.note(format!("{}.", self.narrator().all_do(gone, "leave")));
                }
            }
            _ => {}
        }
    }
}

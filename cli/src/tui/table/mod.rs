//! A match, as the player has seen it so far.

pub(super) mod decision;
mod keys;
mod leaving;
mod pacing;
mod ring;

use std::cell::Cell;
use std::time::Instant;

use nodealer_poker::{Act, Card, HandEvent, HandResult, HandView, SeatId, Seats};
use nodealer_table::{MatchView, TableEvent, TableStart};

use super::editor::Editor;
use super::effect::Effect;
use super::news::{DealCost, News, Path, next_tick};
use crate::output::sentence;
use crate::play::narrate::{Narrator, sorted, spaced};
use crate::play::remote::Ended;
use decision::Decision;
pub(super) use leaving::Question;
use pacing::Pacing;
pub(super) use ring::Measure;
use ring::Ring;

const MAX_LOG_ENTRIES: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Voice {
    /// The blinds of the hand with this number.
    NewHand(u64),
    Play,
    /// A fold at a ring table, where they are many.
    Fold,
    Result,
    Chat,
    Note,
    Alarm,
}

/// What has the keyboard.
#[derive(PartialEq, Eq)]
pub(super) enum Focus {
    Game,
    Chat(Editor),
    ConfirmLeave(Question),
    Help {
        page: usize,
    },
    Fairness {
        page: usize,
    },
    /// The list of a ring table's players.
    Players,
    Confirm(Measure),
}

pub(super) const HELP_PAGES: [&str; 3] = ["Keys", "Rules", "Hand ranks"];
/// A table of two has only the first.
pub(super) const FAIRNESS_PAGES: [&str; 2] = ["Why this hand is fair", "What it cannot stop"];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Intent {
    #[default]
    Play,
    Break,
    Adjourn,
    Leave,
    Rematch,
}

/// What is forgotten when the next hand starts.
#[derive(Default)]
pub(super) struct ThisHand {
    pub(super) revealed: Seats<Vec<Card>>,
    /// When each break runs out.
    pub(super) breaks: Seats<Instant>,
    pub(super) may_reveal: bool,
    /// Whether the result is being held, and we have not asked to move on.
    pub(super) paused: bool,
}

pub(super) struct Table {
    /// It takes each event of a hand when the pacing lets that be shown.
    pub(super) view: MatchView,
    pub(super) hand: ThisHand,
    /// Who is deciding, and when their clock runs out.
    pub(super) acting: Option<(SeatId, Option<Instant>)>,
    pub(super) decision: Option<Decision>,
    pub(super) cost: Option<DealCost>,
    /// Unknown in practice, and until a new connection has been measured.
    pub(super) path: Option<Path>,
    pub(super) log: Vec<(Voice, String)>,
    /// Lines of the log below the bottom of its panel. Only drawing knows how many there can be.
    pub(super) scroll: Cell<usize>,
    pub(super) focus: Focus,
    pub(super) intent: Intent,
    pub(super) ended: Option<Ended>,
    pub(super) can_adjourn: bool,
    /// While there is no connection, when the search for one ends.
    pub(super) offline: Option<Instant>,
    /// What was said about the opponent before the first hand.
    pub(super) introduction: Option<String>,
    pub(super) ring: Ring,
    /// Whether the last break that we asked for was only to hold a hand while we asked about
    /// leaving. The news of it can come after the answer, and is not shown.
    break_is_for_question: bool,
    pacing: Pacing,
}

impl Table {
    pub(super) fn new(start: TableStart, can_adjourn: bool, now: Instant) -> Self {
        let resumed = start.resumed.then(|| (Voice::Note, "The match is resumed.".to_owned()));
        let view = MatchView::new(start);
        let mut log = vec![(Voice::Note, Narrator(&view).terms().join(" "))];
        log.extend(resumed);
        Self {
            log,
            view,
            hand: ThisHand::default(),
            acting: None,
            decision: None,
            cost: None,
            path: None,
            scroll: Cell::new(0),
            focus: Focus::Game,
            intent: Intent::Play,
            ended: None,
            can_adjourn,
            offline: None,
            introduction: None,
            ring: Ring::default(),
            break_is_for_question: false,
            pacing: Pacing::new(now),
        }
    }

    pub(super) fn narrator(&self) -> Narrator<'_> {
        Narrator(&self.view)
    }

    /// The seat at the bottom of the felt.
    pub(super) fn you(&self) -> SeatId {
        self.view.you().unwrap_or(SeatId::FIRST)
    }

    /// The seat at the top.
    pub(super) fn opponent(&self) -> SeatId {
        self.view.others().after(self.you()).next().unwrap_or(SeatId::FIRST)
    }

    pub(super) fn hand_number(&self) -> Option<u64> {
        self.view.hand().map(|hand| hand.terms().number())
    }

    /// How the hand on the table ended, once it has.
    pub(super) fn result(&self) -> Option<&HandResult> {
        self.view.hand()?.result()
    }

    /// The chips that we have won in the match so far, if the hands that we have seen tell.
    pub(super) fn net(&self) -> Option<i64> {
        self.view.total_net(self.view.you()?)
    }

    pub(super) fn in_hand(&self) -> bool {
        self.view.hand().is_some() && self.result().is_none() && self.ended.is_none()
    }

    /// The next hand may have begun without the screen showing it yet.
    pub(super) fn leaving_folds(&self) -> bool {
        let is_ours =
            |hand: &HandView| !self.view.is_ring() || hand.contenders().contains(self.you());
        self.in_hand() && self.view.hand().is_some_and(is_ours) || self.next_hand_is_unseen()
    }

    /// Whether there is a seat to keep for later.
    pub(super) fn may_adjourn(&self) -> bool {
        self.can_adjourn && self.view.you().is_some() && !self.is_gathering()
    }

    pub(super) fn next_hand_is_unseen(&self) -> bool {
        self.pacing.holds_next_hand()
    }

    /// Whether a hand has been dealt, in this run or an earlier one.
    pub(super) fn has_begun(&self) -> bool {
        self.view.hand().is_some() || self.view.start().resumed
    }

    pub(super) fn on_break(&self) -> bool {
        self.hand.breaks.get(self.you()).is_some()
    }

    pub(super) fn is_chatting(&self) -> bool {
        matches!(self.focus, Focus::Chat(_))
    }

    /// Whether there is nothing left to close but the table itself.
    pub(super) fn is_over(&self) -> bool {
        self.focus == Focus::Game && (self.ended.is_some() || self.intent == Intent::Leave)
    }

    /// The name of the match, when its summary offers to resume it.
    pub(super) fn resumable_as(&self) -> Option<&str> {
        self.ended.as_ref().filter(|_| self.focus == Focus::Game)?.saved_as.as_deref()
    }

    /// The cards of `seat` that we can see, highest first.
    pub(super) fn face_up(&self, seat: SeatId) -> Option<Vec<Card>> {
        let hand = self.view.hand()?;
        let ours = (Some(seat) == hand.you()).then(|| hand.cards());
        ours.or(hand.shown(seat)).or(self.hand.revealed.get(seat).map(Vec::as_slice)).map(sorted)
    }

    pub(super) fn receive(&mut self, news: News) {
        match news {
            News::Chat { seat, text } => self.chat(seat, &text),
            News::Path(path) => self.path = Some(path),
            // What `q` does depends on these, so they cannot wait their turn.
            News::Reconnecting { until } => self.connection(Some(until)),
            News::Reconnected => self.connection(None),
            News::Hand(HandEvent::Start(_)) => {
                self.change_question(true);
                self.pacing.push(news);
            }
            news => self.pacing.push(news),
        }
    }

    /// Takes a remark from outside the match.
    pub(super) fn remark(&mut self, remark: String) {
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

    fn note(&mut self, note: String) {
        self.write(Voice::Note, note);
    }

    fn fail(&mut self, why: String) {
        let mut ended = self.ended.take().unwrap_or_else(|| Ended {
            headline: "The match is over.".to_owned(),
            hands: self.hand_number().map_or(0, |number| number - u64::from(self.in_hand())),
            net: self.net().unwrap_or_default(),
            ..Ended::default()
        });
        (ended.detail, ended.can_rematch) = (Some(why), false);
        self.end(ended);
    }

    /// Shows all the news that is due.
    pub(super) fn advance(&mut self, now: Instant, effects: &mut Vec<Effect>) {
        self.show_changed_question(now);
        while let Some(news) = self.pacing.pop(&self.view, now) {
            self.show(news, now, effects);
        }
    }

    /// When more news is due, or a clock on the screen loses a second.
    pub(super) fn next_change(&self, now: Instant) -> Option<Instant> {
        let clocks = [self.acting.and_then(|(_, until)| until), self.offline];
        let deadlines = clocks.iter().flatten().chain(self.hand.breaks.values());
        let ticks = deadlines.filter_map(|&until| next_tick(until, now));
        ticks.chain(self.pacing.due(&self.view)).min()
    }

    fn show(&mut self, news: News, now: Instant, effects: &mut Vec<Effect>) {
        match news {
            News::Dealt(cost) => self.cost = Some(cost),
            News::Hand(event) => self.play(&event, effects),
            News::Ring(event) => self.follow(&event, effects),
            News::Turn { id, decision, until } => {
                self.acting = Some((decision.seat, until));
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
            News::OtherTurn { seat, until } => self.acting = Some((seat, until)),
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
                let who = self.narrator().who(seat);
                self.write(Voice::Play, format!("{who} had {}.", spaced(&sorted(&cards))));
                if Some(number) == self.hand_number() {
                    self.hand.revealed.insert(seat, cards);
                }
            }
            News::Rejected(why) => self.note(sentence(why)),
            News::Reconnecting { .. } | News::Reconnected | News::Chat { .. } | News::Path(_) => {
                self.receive(news)
            }
            News::Ended(ended) => self.end(ended),
            News::Failed(why) => self.fail(why),
        }
    }

    fn play(&mut self, event: &HandEvent, effects: &mut Vec<Effect>) {
        self.follow(&TableEvent::Hand(event.clone()), effects);
        (self.acting, self.decision) = (None, None);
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
    }

    fn end(&mut self, ended: Ended) {
        (self.acting, self.decision, self.intent) = (None, None, Intent::Play);
        self.hand.breaks = Seats::default();
        (self.focus, self.offline) = (Focus::Game, None);
        self.ended = Some(ended);
    }

    fn chat(&mut self, seat: SeatId, text: &str) {
        self.write(Voice::Chat, format!("<{}> {text}", self.narrator().who(seat)));
    }

    fn write(&mut self, voice: Voice, text: String) {
        if self.log.len() == MAX_LOG_ENTRIES {
            self.log.remove(0);
        }
        self.log.push((voice, text));
    }
}

//! A match, as the player has seen it so far.

pub(super) mod decision;
mod keys;
mod leaving;
mod pacing;

use std::cell::Cell;
use std::time::Instant;

use nodealer_poker::{Card, Event, PerSeat, Seat, SeenAction, View};
use nodealer_table::Start;

use super::editor::Editor;
use super::effect::Effect;
use super::news::{DealCost, News, Path, next_tick};
use crate::output::sentence;
use crate::play::narrate::{Narrator, sorted, spaced};
use crate::play::remote::Ended;
use decision::Decision;
pub(super) use leaving::Question;
use pacing::Pacing;

const MAX_LOG_ENTRIES: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Voice {
    NewHand,
    Play,
    Result,
    Chat,
    Note,
}

/// What has the keyboard.
#[derive(PartialEq, Eq)]
pub(super) enum Focus {
    Game,
    Chat(Editor),
    ConfirmLeave(Question),
    Help { page: usize },
    Fairness,
}

pub(super) const HELP_PAGES: [&str; 3] = ["Keys", "Rules", "Hand ranks"];

/// How the hand on the table ended.
pub(super) struct Outcome {
    pub(super) told: String,
    pub(super) winner: Option<Seat>,
}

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
    /// Each seat's last action in this round.
    pub(super) did: PerSeat<Option<&'static str>>,
    pub(super) revealed: PerSeat<Option<Vec<Card>>>,
    /// When each seat's break runs out.
    pub(super) breaks: PerSeat<Option<Instant>>,
    pub(super) outcome: Option<Outcome>,
    pub(super) may_reveal: bool,
    /// Whether the result is being held, and we have not asked to move on.
    pub(super) paused: bool,
}

pub(super) struct Table {
    pub(super) start: Start,
    pub(super) narrator: Narrator,
    pub(super) hand: ThisHand,
    /// Who is deciding, and when their clock runs out.
    pub(super) acting: Option<(Seat, Option<Instant>)>,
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
    /// The chips that we have won in the match so far, if the hands that we have seen tell.
    pub(super) net: Option<i64>,
    pub(super) can_adjourn: bool,
    /// While there is no connection, when the search for one ends.
    pub(super) offline: Option<Instant>,
    /// What was said about the opponent before the first hand.
    pub(super) introduction: Option<String>,
    /// Whether the last break that we asked for was only to hold a hand while we asked about
    /// leaving. The news of it can come after the answer, and is not shown.
    break_is_for_question: bool,
    pacing: Pacing,
}

impl Table {
    pub(super) fn new(start: Start, can_adjourn: bool, now: Instant) -> Self {
        let narrator = Narrator::new(start.clone());
        let mut log = vec![(Voice::Note, narrator.terms().replace('\n', " "))];
        log.extend(start.resumed.then(|| (Voice::Note, "The match is resumed.".to_owned())));
        Self {
            log,
            net: (!start.resumed).then_some(0),
            start,
            narrator,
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
            break_is_for_question: false,
            pacing: Pacing::new(now),
        }
    }

    pub(super) fn view(&self) -> &View {
        self.narrator.view()
    }

    pub(super) fn in_hand(&self) -> bool {
        self.view().number() > 0 && self.hand.outcome.is_none() && self.ended.is_none()
    }

    /// The next hand may have begun without the screen showing it yet.
    pub(super) fn leaving_folds(&self) -> bool {
        self.in_hand() || self.next_hand_is_unseen()
    }

    pub(super) fn next_hand_is_unseen(&self) -> bool {
        self.pacing.holds_next_hand()
    }

    /// Whether a hand has been dealt, in this run or an earlier one.
    pub(super) fn has_begun(&self) -> bool {
        self.view().number() > 0 || self.start.resumed
    }

    pub(super) fn on_break(&self) -> bool {
        self.hand.breaks[self.start.you].is_some()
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
    pub(super) fn face_up(&self, seat: Seat) -> Option<Vec<Card>> {
        let view = self.view();
        let ours = (seat == view.seat()).then(|| view.cards());
        ours.or(view.shown(seat)).or(self.hand.revealed[seat].as_deref()).map(sorted)
    }

    pub(super) fn receive(&mut self, news: News) {
        match news {
            News::Chat { seat, text } => self.chat(seat, &text),
            News::Path(path) => self.path = Some(path),
            // What `q` does depends on these, so they cannot wait their turn.
            News::Reconnecting { until } => self.connection(Some(until)),
            News::Reconnected => self.connection(None),
            News::Hand(Event::Hand { .. }) => {
                self.change_question(true);
                self.pacing.push(news);
            }
            news => self.pacing.push(news),
        }
    }

    /// Takes a remark from outside the match.
    pub(super) fn remark(&mut self, remark: String) {
        if self.view().number() == 0 {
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
        self.hand.breaks[self.start.you.peer()] = None;
    }

    fn note(&mut self, note: String) {
        self.write(Voice::Note, note);
    }

    fn fail(&mut self, why: String) {
        let mut ended = self.ended.take().unwrap_or_else(|| Ended {
            headline: "The match is over.".to_owned(),
            hands: self.view().number() - u64::from(self.in_hand()),
            net: self.net.unwrap_or_default(),
            ..Ended::default()
        });
        (ended.detail, ended.can_rematch) = (Some(why), false);
        self.end(ended);
    }

    /// Shows all the news that is due.
    pub(super) fn advance(&mut self, now: Instant, effects: &mut Vec<Effect>) {
        self.show_changed_question(now);
        while let Some(news) = self.pacing.pop(self.narrator.view(), now) {
            self.show(news, now, effects);
        }
    }

    /// When more news is due, or a clock on the screen loses a second.
    pub(super) fn next_change(&self, now: Instant) -> Option<Instant> {
        let clocks = [
            self.acting.and_then(|(_, until)| until),
            self.hand.breaks.host,
            self.hand.breaks.guest,
            self.offline,
        ];
        let ticks = clocks.into_iter().flatten().filter_map(|until| next_tick(until, now));
        ticks.chain(self.pacing.due(self.view())).min()
    }

    fn show(&mut self, news: News, now: Instant, effects: &mut Vec<Effect>) {
        match news {
            News::Dealt(cost) => self.cost = Some(cost),
            News::Hand(event) => self.play(&event),
            News::Turn { id, turn, until } => {
                self.acting = Some((self.start.you, until));
                // A turn is repeated after any refusal, even of a line of chat.
                if self.decision.as_ref().is_none_or(|open| open.id != id) {
                    self.decision = Some(Decision::new(id, turn, self.view(), now));
                    effects.push(Effect::Bell);
                }
            }
            News::PeerTurn { until } => self.acting = Some((self.start.you.peer(), until)),
            News::OutOfTime => self.note("Your time ran out.".to_owned()),
            News::Pause => self.hand.paused = true,
            News::Break { seat, .. } if seat == self.start.you && self.break_is_for_question => {}
            News::Break { seat, until } => {
                self.hand.breaks[seat] = Some(until);
                if seat == self.start.you && self.intent == Intent::Break {
                    self.intent = Intent::Play;
                }
            }
            News::MayReveal => self.hand.may_reveal = true,
            News::Revealed { number, seat, cards } => {
                let who = self.narrator.who(seat);
                self.write(Voice::Play, format!("{who} had {}.", spaced(&sorted(&cards))));
                if number == self.view().number() {
                    self.hand.revealed[seat] = Some(cards);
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

    fn play(&mut self, event: &Event) {
        let opening = self.view().bets() == PerSeat::default();
        let Some(told) = self.narrator.tell(event) else { return };
        (self.acting, self.decision) = (None, None);
        let mut voice = Voice::Play;
        match event {
            Event::Hand { stacks, .. } => {
                (self.hand, voice) = (ThisHand::default(), Voice::NewHand);
                let Start { you, settings, .. } = &self.start;
                if !settings.reset_stacks {
                    self.net = Some(stacks[*you].cast_signed() - settings.stack.cast_signed());
                }
            }
            Event::Board { .. }
            | Event::Show { .. }
            | Event::Action { action: SeenAction::Draw { .. }, .. } => {
                self.hand.did = PerSeat::default()
            }
            Event::Action { seat, action, .. } => {
                self.hand.did[*seat] = Some(label(action, opening))
            }
            Event::Result { winner, stacks, .. } => {
                let you = self.start.you;
                let won =
                    stacks[you].cast_signed() - self.view().starting_stacks()[you].cast_signed();
                self.net = self.net.map(|net| net + won);
                self.hand.outcome = Some(Outcome { told: told.clone(), winner: *winner });
                voice = Voice::Result;
            }
            _ => {}
        }
        self.write(voice, told);
    }

    fn end(&mut self, ended: Ended) {
        (self.acting, self.decision, self.intent) = (None, None, Intent::Play);
        self.hand.breaks = PerSeat::default();
        (self.focus, self.offline) = (Focus::Game, None);
        self.ended = Some(ended);
    }

    fn chat(&mut self, seat: Seat, text: &str) {
        self.write(Voice::Chat, format!("<{}> {text}", self.narrator.who(seat)));
    }

    fn write(&mut self, voice: Voice, text: String) {
        if self.log.len() == MAX_LOG_ENTRIES {
            self.log.remove(0);
        }
        self.log.push((voice, text));
    }
}

fn label(action: &SeenAction, opening: bool) -> &'static str {
    match action {
        SeenAction::Fold => "Fold",
        SeenAction::Check => "Check",
        SeenAction::Call => "Call",
        SeenAction::Raise { .. } if opening => "Bet",
        SeenAction::Raise { .. } => "Raise",
        SeenAction::Draw { .. } => "Draw",
        SeenAction::Muck => "Muck",
    }
}

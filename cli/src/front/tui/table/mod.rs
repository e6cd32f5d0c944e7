//! A match, as the player has seen it so far.

mod amount;
mod cash;
mod clock;
mod decision;
mod early;
mod events;
mod keys;
mod last_hand;
mod leaving;
mod pacing;
mod ring;
mod summary;

use std::cell::{Cell, OnceCell};
use std::time::{Duration, Instant};

use nodealer_poker::{Card, Chips, HandResult, HandView, SeatId, SeatSet, Seats, Stakes};
use nodealer_table::{MatchView, Path, TableStart};

use super::editor::Editor;
use super::update::DealCost;
use crate::front::narrate::{Narrator, chances, sorted};
pub(super) use amount::AmountInput;
pub(super) use cash::{Dialog, Proposal};
pub(super) use clock::Clock;
pub(super) use decision::{DecisionInput, Preset, Step};
pub(super) use early::Choice;
use early::EarlyMove;
use last_hand::LastHand;
pub(super) use leaving::LeaveQuestion;
use pacing::Pacing;
pub(super) use ring::Confirmation;
use ring::RingState;
pub(super) use summary::Summary;

const MAX_LOG_ENTRIES: usize = 500;

/// The kind of an entry in the log, which decides its style.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LogKind {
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
    ConfirmLeave(LeaveQuestion),
    Help {
        page: usize,
    },
    Fairness {
        page: usize,
    },
    /// The list of a ring table's players.
    Players,
    Confirm(Confirmation),
    Cash(Dialog),
    LastHand,
}

pub(super) const HELP_PAGES: [&str; 3] = ["Keys", "Rules", "Hand ranks"];
/// A table of two has only the first.
pub(super) const FAIRNESS_PAGES: [&str; 2] = ["Why this hand is fair", "What it cannot stop"];

/// What the player has asked to do next.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Intent {
    #[default]
    Play,
    Break,
    Adjourn,
    Leave,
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
    pub(super) early: EarlyMove,
    /// Whose latest move was made for them by the clock.
    pub(super) timed_out: SeatSet,
    /// Slow to work out, so this is done at most once for each event, when the screen needs them.
    chances: OnceCell<Option<Seats<f64>>>,
}

pub(super) struct Table {
    /// It takes each event of a hand when the pacing lets that be shown.
    pub(super) view: MatchView,
    pub(super) hand: ThisHand,
    /// Who is deciding, and when their clock runs out.
    pub(super) acting: Option<(SeatId, Option<Instant>)>,
    /// What was left of our time bank when our clock was last set.
    pub(super) bank: Duration,
    /// Whether timeouts have sat us out.
    pub(super) is_idle: bool,
    /// Where the blinds rise by time: the next ones, and when they are due.
    pub(super) next_level: Option<([Chips; 2], Instant)>,
    pub(super) decision: Option<DecisionInput>,
    pub(super) cost: Option<DealCost>,
    /// Unknown in practice, and until a new connection has been measured.
    pub(super) path: Option<Path>,
    pub(super) log: Vec<(LogKind, String)>,
    /// Lines of the log below the bottom of its panel. Only drawing knows how many there can be.
    pub(super) scroll: Cell<usize>,
    pub(super) focus: Focus,
    pub(super) intent: Intent,
    pub(super) ended: Option<Summary>,
    pub(super) can_adjourn: bool,
    /// While there is no connection, when the search for one ends.
    pub(super) offline: Option<Instant>,
    /// What was said about the opponent before the first hand.
    pub(super) introduction: Option<String>,
    pub(super) ring: RingState,
    /// Whether the last break that we asked for was only to hold a hand while we asked about
    /// leaving. Its event can come after the answer, and is not shown.
    break_is_for_question: bool,
    pacing: Pacing,
    last_hand: LastHand,
}

impl Table {
    pub(super) fn new(start: TableStart, can_adjourn: bool, now: Instant) -> Self {
        let resumed = start.resumed.then(|| (LogKind::Note, "The match is resumed.".to_owned()));
        let view = MatchView::new(start);
        let mut log = vec![(LogKind::Note, Narrator(&view).terms().join(" "))];
        log.extend(Narrator(&view).chip_value().map(|value| (LogKind::Result, value)));
        log.extend(resumed);
        Self {
            log,
            view,
            hand: ThisHand::default(),
            acting: None,
            bank: Duration::ZERO,
            is_idle: false,
            next_level: None,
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
            ring: RingState::default(),
            break_is_for_question: false,
            pacing: Pacing::new(now),
            last_hand: LastHand::default(),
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

    /// Whether leaving now would fold a hand, even one that the screen has not yet shown.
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

    pub(super) fn is_acting(&self, seat: SeatId) -> bool {
        self.acting.is_some_and(|(acting, _)| acting == seat)
    }

    /// Whether we are choosing our discards.
    pub(super) fn is_drawing(&self) -> bool {
        self.decision.as_ref().is_some_and(|open| open.turn.options.draw)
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

    /// Each hand's chance to win, once all are face up.
    pub(super) fn chance(&self, seat: SeatId) -> Option<f64> {
        self.hand.chances.get_or_init(|| chances(self.view.hand()?)).as_ref()?.get(seat).copied()
    }

    /// The stakes of the hand on the table, or else of the first hand.
    pub(super) fn stakes_in_play(&self) -> Stakes {
        self.view.hand().map_or(self.view.start().settings.stakes(), |hand| hand.terms().stakes())
    }

    fn note(&mut self, note: String) {
        self.write(LogKind::Note, note);
    }

    fn chat(&mut self, seat: SeatId, text: &str) {
        self.write(LogKind::Chat, format!("<{}> {text}", self.narrator().who(seat)));
    }

    fn write(&mut self, kind: LogKind, text: String) {
        if self.log.len() == MAX_LOG_ENTRIES {
            self.log.remove(0);
        }
        self.ended.iter_mut().for_each(|summary| summary.say(kind, text.clone()));
        self.log.push((kind, text));
    }
}

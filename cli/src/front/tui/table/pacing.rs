//! Holds updates back for long enough that each step can be seen.
//!
//! A bot answers, and an all-in board is opened, within milliseconds. Gaps count from the last
//! thing shown, so an opponent who takes time to think is never delayed further.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use nodealer_poker::{Act, HandEvent};
use nodealer_table::{MatchView, TableEvent};

use crate::front::tui::update::Update;

const STEP: Duration = Duration::from_millis(500);
/// At a ring table most actions are folds.
const FOLD_STEP: Duration = Duration::from_millis(300);
const ALL_IN_STEP: Duration = Duration::from_millis(1300);
const READ_RESULT: Duration = Duration::from_millis(2500);
/// How long the events of a hand that is told again may take to come.
const REPLAY: Duration = Duration::from_millis(500);
/// With less than this on our clock, there are no gaps.
const SPARE_CLOCK: Duration = Duration::from_secs(20);

pub(super) struct Pacing {
    waiting: VecDeque<Update>,
    urgent: VecDeque<Update>,
    last_shown: Instant,
    hurried: bool,
    /// Until this time, updates belong to a hand that is told again, and have no gaps.
    replay_until: Instant,
}

impl Pacing {
    pub(super) fn new(now: Instant) -> Self {
        Self {
            waiting: VecDeque::new(),
            urgent: VecDeque::new(),
            last_shown: now,
            hurried: false,
            replay_until: now,
        }
    }

    pub(super) fn push(&mut self, update: Update) {
        self.waiting.push_back(update);
    }

    /// Queues `update` ahead of every update that is not urgent.
    pub(super) fn push_urgent(&mut self, update: Update) {
        self.urgent.push_back(update);
    }

    /// Drops the gaps until the next hand has started.
    pub(super) fn hurry(&mut self) {
        self.hurried = true;
    }

    pub(super) fn holds_next_hand(&self) -> bool {
        self.hands_held() > 0
    }

    fn hands_held(&self) -> usize {
        self.waiting
            .iter()
            .filter(|update| matches!(update, Update::Hand(HandEvent::Start(_))))
            .count()
    }

    pub(super) fn due(&self, view: &MatchView) -> Option<Instant> {
        let update = self.waiting.front()?;
        let is_short_of_time = self.waiting.iter().any(|update| {
            matches!(update, Update::Turn { until: Some(until), .. } if *until < self.last_shown + SPARE_CLOCK)
        });
        // A ring table does not wait for one who has folded or watches, so we must keep up.
        let gap = match self.hands_held() {
            _ if self.hurried || is_short_of_time || self.last_shown < self.replay_until => {
                Duration::ZERO
            }
            2.. if view.is_ring() => Duration::ZERO,
            1 if view.is_ring() && gap(update, view) < READ_RESULT => gap(update, view) / 3,
            _ => gap(update, view),
        };
        Some(self.last_shown + gap)
    }

    pub(super) fn pop(&mut self, view: &MatchView, now: Instant) -> Option<Update> {
        if let Some(update) = self.urgent.pop_front() {
            return Some(update);
        }
        self.due(view).filter(|&due| due <= now)?;
        let update = self.waiting.pop_front()?;
        if let Update::Hand(event) = &update {
            if let HandEvent::Start(terms) = event
                && view.is_ring()
                && view
                    .hand()
                    .map_or(view.start().resumed, |last| last.terms().number() == terms.number())
            {
                self.replay_until = now + REPLAY;
            }
            self.last_shown = now;
            self.hurried &= !matches!(event, HandEvent::Start(_));
        }
        Some(update)
    }
}

fn gap(update: &Update, view: &MatchView) -> Duration {
    let has_hand = view.hand().is_some();
    let all_in = view.hand().is_some_and(|hand| {
        let all_in = hand.contenders().filter(|seat| hand.is_all_in(seat));
        !all_in.is_empty() && (hand.contenders() - all_in).len() < 2
    });
    let event = match update {
        Update::Hand(event) => event,
        // They belong with the hand that follows them.
        Update::Dealt(_) | Update::Event(TableEvent::Bought { .. } | TableEvent::NewStakes(_))
            if has_hand =>
        {
            return READ_RESULT;
        }
        // Its summary covers the cards.
        Update::Ended(ended) if (ended.remark.is_some() || view.is_ring()) && has_hand => {
            return READ_RESULT;
        }
        _ => return Duration::ZERO,
    };
    match *event {
        HandEvent::Start(_) if has_hand => READ_RESULT,
        HandEvent::Board { .. } | HandEvent::End(_) if all_in => ALL_IN_STEP,
        HandEvent::Board { .. } => STEP,
        HandEvent::Acted { seat, act: Act::Fold, .. }
            if view.is_ring() && Some(seat) != view.you() =>
        {
            FOLD_STEP
        }
        HandEvent::Acted { seat, .. } | HandEvent::Show { seat, .. }
            if Some(seat) != view.you() =>
        {
            STEP
        }
        _ => Duration::ZERO,
    }
}

//! Holds news back for long enough that each step can be seen.
//!
//! A bot answers, and an all-in board is opened, within milliseconds. Gaps count from the last
//! thing shown, so an opponent who takes time to think is never delayed further.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use nodealer_poker::HandEvent;
use nodealer_table::MatchView;

use crate::tui::news::News;

const STEP: Duration = Duration::from_millis(500);
const ALL_IN_STEP: Duration = Duration::from_millis(1300);
const READ_RESULT: Duration = Duration::from_millis(2500);
/// With less than this on our clock, nothing is worth the delay.
const SPARE_CLOCK: Duration = Duration::from_secs(20);

pub(super) struct Pacing {
    waiting: VecDeque<News>,
    last_shown: Instant,
    hurried: bool,
}

impl Pacing {
    pub(super) fn new(now: Instant) -> Self {
        Self { waiting: VecDeque::new(), last_shown: now, hurried: false }
    }

    pub(super) fn push(&mut self, news: News) {
        self.waiting.push_back(news);
    }

    /// Drops the gaps until the next hand has started.
    pub(super) fn hurry(&mut self) {
        self.hurried = true;
    }

    pub(super) fn holds_next_hand(&self) -> bool {
        self.waiting.iter().any(|news| matches!(news, News::Hand(HandEvent::Start(_))))
    }

    pub(super) fn due(&self, view: &MatchView) -> Option<Instant> {
        let news = self.waiting.front()?;
        let pressed = self.waiting.iter().any(|news| {
            matches!(news, News::Turn { until: Some(until), .. } if *until < self.last_shown + SPARE_CLOCK)
        });
        Some(
            self.last_shown
                + if self.hurried || pressed { Duration::ZERO } else { gap(news, view) },
        )
    }

    pub(super) fn pop(&mut self, view: &MatchView, now: Instant) -> Option<News> {
        self.due(view).filter(|&due| due <= now)?;
        let news = self.waiting.pop_front()?;
        if let News::Hand(event) = &news {
            self.last_shown = now;
            self.hurried &= !matches!(event, HandEvent::Start(_));
        }
        Some(news)
    }
}

fn gap(news: &News, view: &MatchView) -> Duration {
    let has_hand = view.hand().is_some();
    let all_in =
        view.hand().is_some_and(|hand| hand.contenders().iter().any(|seat| hand.is_all_in(seat)));
    let event = match news {
        News::Hand(event) => event,
        // It belongs with the hand that follows it.
        News::Dealt(_) if has_hand => return READ_RESULT,
        // Its summary covers the cards.
        News::Ended(ended) if ended.remark.is_some() && has_hand => return READ_RESULT,
        _ => return Duration::ZERO,
    };
    match *event {
        HandEvent::Start(_) if has_hand => READ_RESULT,
        HandEvent::Board { .. } | HandEvent::End(_) if all_in => ALL_IN_STEP,
        HandEvent::Board { .. } => STEP,
        HandEvent::Acted { seat, .. } | HandEvent::Show { seat, .. }
            if Some(seat) != view.you() =>
        {
            STEP
        }
        _ => Duration::ZERO,
    }
}

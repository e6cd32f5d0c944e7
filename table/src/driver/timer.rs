//! The machine's clock.

use std::pin::Pin;
use std::time::Duration;

use tokio::time::{Instant, Sleep, sleep};

/// The longest sleep, so that no timeout overflows the clock.
const FAR_OFF: Duration = Duration::from_hours(24);

pub(crate) struct Timer {
    origin: Instant,
    sleep: Pin<Box<Sleep>>,
}

impl Timer {
    pub(crate) fn start() -> Self {
        Self { origin: Instant::now(), sleep: Box::pin(sleep(FAR_OFF)) }
    }

    pub(crate) fn now(&self) -> Duration {
        self.origin.elapsed()
    }

    /// It may return early, which a machine ignores. That saves moving the timer at every step.
    pub(crate) async fn no_later_than(&mut self, deadline: Option<Duration>) {
        let due = deadline.and_then(|deadline| self.origin.checked_add(deadline));
        if let Some(due) = due.filter(|&due| due < self.sleep.deadline()) {
            self.sleep.as_mut().reset(due);
        }
        self.sleep.as_mut().await;
        self.sleep.as_mut().reset(Instant::now() + FAR_OFF);
    }
}

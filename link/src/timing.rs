//! Deadlines, and the pauses between attempts.

use std::time::Duration;

use tokio::time::Instant;

/// Keeps a loop that cannot accept connections from spinning.
pub(crate) const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(10);
const FIRST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

/// The pauses between attempts, which double up to a limit.
#[derive(Default)]
pub(crate) struct Backoff(Duration);

impl Backoff {
    pub(crate) fn next(&mut self) -> Duration {
        self.0 = (self.0 * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE);
        self.0
    }
}

/// Adds a wait to an instant, capped at ten years so that no setting overflows the clock.
pub(crate) fn after(start: Instant, wait: Duration) -> Instant {
    start + wait.min(Duration::from_hours(10 * 365 * 24))
}

//! Deadlines, and the pauses between attempts.

use std::time::Duration;

use tokio::time::Instant;

/// Keeps a loop that cannot accept connections from spinning.
pub(crate) const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(10);
const FIRST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

/// The growing pauses between attempts.
#[derive(Default)]
pub(crate) struct Pauses(Duration);

impl Pauses {
    pub(crate) fn next(&mut self) -> Duration {
        self.0 = (self.0 * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE);
        self.0
    }
}

/// Adds a wait to an instant, capped at ten years so that no setting overflows the clock.
pub(crate) fn after(start: Instant, wait: Duration) -> Instant {
    start + wait.min(Duration::from_hours(10 * 365 * 24))
}

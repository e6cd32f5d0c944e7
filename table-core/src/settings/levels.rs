//! The stakes of each hand, as the blinds rise or the players agree on others.

use std::time::Duration;

use nodealer_poker::{Chips, MAX_STACK, Stakes};
use serde::{Deserialize, Serialize};

use super::Settings;

/// What the players have signed for since the terms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Amendments {
    /// How often time has doubled the blinds.
    pub(crate) level: u32,
    /// The stakes, if they have changed.
    pub(crate) stakes: Option<Stakes>,
}

impl Settings {
    /// Whether the blinds double, by hands or by time.
    pub(crate) fn blinds_rise(&self) -> bool {
        self.blinds_up.is_some() || self.level_seconds.is_some()
    }

    pub(crate) fn level_time(&self) -> Option<Duration> {
        self.level_seconds.map(|seconds| Duration::from_secs(seconds.get().into()))
    }

    /// The stakes once `played` hands are over.
    pub(crate) fn stakes_after(&self, played: u64, amendments: Amendments) -> Stakes {
        let level = self.blinds_up.map_or(amendments.level.into(), |every| played / every);
        let mut stakes = self.stakes();
        stakes.blinds = self.blinds_at(level);
        amendments.stakes.unwrap_or(stakes)
    }

    /// They stop doubling when no stack could post them.
    pub(crate) fn blinds_at(&self, level: u64) -> [Chips; 2] {
        let possible = (MAX_STACK / self.blinds[1]).ilog2();
        self.blinds.map(|blind| blind << level.min(possible.into()))
    }

    /// Whether a table of so many `seats` may go from `before` to `after` between two hands.
    pub(crate) fn allows(&self, before: Amendments, after: Amendments, seats: usize) -> bool {
        let may_rise =
            self.level_seconds.is_some() && before.level.checked_add(1) == Some(after.level);
        let may_change =
            after.stakes.is_some_and(|stakes| self.validate_change(stakes, seats).is_ok());
        (after.level == before.level || may_rise) && (after.stakes == before.stakes || may_change)
    }

    /// These settings, with any stakes that have been agreed since.
    pub(crate) fn amended(&self, amendments: Amendments) -> Self {
        self.with_stakes(amendments.stakes.unwrap_or(self.stakes()))
    }
}

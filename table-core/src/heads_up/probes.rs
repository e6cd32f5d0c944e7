//! Telling a late peer from a slow or stalled line.
//!
//! Time alone cannot: our last step may not have arrived, or the peer's answer may be on its way.
//! But the play lane keeps its order. So the peer's time starts only when it has acknowledged a
//! probe that followed all our steps, and it is late only when a second probe, sent after that time,
//! is acknowledged with no move before it. No delay can make that happen to an honest program. A
//! peer that acknowledges nothing has a dead line, which costs it no chip.

use std::time::Duration;

/// Most waits end sooner than this, and so cost no message.
const FIRST_PROBE_AFTER: Duration = Duration::from_secs(1);
/// More than an honest peer sends between two steps. Answering every probe of a peer who reads
/// nothing would fill our memory.
const MAX_PROBES_WITHOUT_A_STEP: u32 = 16;

/// The time that the peer has for its next move.
pub(super) struct PeerClock {
    stage: ProbeStage,
    allowance: Duration,
    /// How long an acknowledgement may take.
    patience: Duration,
    pub(super) deadline: Duration,
}

#[derive(Clone, Copy)]
enum ProbeStage {
    Unasked,
    AskedIfHeard { probe: u64 },
    Running,
    AskedIfMoved { probe: u64 },
}

/// What to do when a [`PeerClock`] reaches its deadline.
pub(super) enum AtDeadline {
    Probe(u64),
    Disconnect,
}

impl PeerClock {
    pub(super) fn new(allowance: Duration, patience: Duration, now: Duration) -> Self {
        let deadline = now + FIRST_PROBE_AFTER.min(patience / 4);
        Self { stage: ProbeStage::Unasked, allowance, patience, deadline }
    }

    /// `probes` counts those sent so far, so that an old acknowledgement answers no new one.
    pub(super) fn on_deadline(&mut self, probes: &mut u64, now: Duration) -> AtDeadline {
        *probes += 1;
        self.stage = match self.stage {
            ProbeStage::Unasked => ProbeStage::AskedIfHeard { probe: *probes },
            ProbeStage::Running => ProbeStage::AskedIfMoved { probe: *probes },
            ProbeStage::AskedIfHeard { .. } | ProbeStage::AskedIfMoved { .. } => {
                return AtDeadline::Disconnect;
            }
        };
        self.deadline = now.saturating_add(self.patience);
        AtDeadline::Probe(*probes)
    }

    /// Takes an acknowledgement, and says whether it shows that the peer is late.
    pub(super) fn on_ack(&mut self, number: u64, now: Duration) -> bool {
        match self.stage {
            ProbeStage::AskedIfHeard { probe } if probe == number => {
                (self.stage, self.deadline) =
                    (ProbeStage::Running, now.saturating_add(self.allowance));
                false
            }
            ProbeStage::AskedIfMoved { probe } => probe == number,
            _ => false,
        }
    }
}

/// Our side of the peer's probes.
#[derive(Default)]
pub(super) struct Acknowledger {
    unanswered: Option<u64>,
    /// How many probes have come since the match had this many steps.
    count: u32,
    steps: u64,
}

impl Acknowledger {
    pub(super) fn on_probe(&mut self, number: u64, steps: u64) {
        let earlier = if self.steps == steps { self.count } else { 0 };
        (self.count, self.steps) = (earlier.saturating_add(1), steps);
        if self.count <= MAX_PROBES_WITHOUT_A_STEP {
            self.unanswered = Some(number);
        }
    }

    pub(super) fn take_unanswered(&mut self) -> Option<u64> {
        self.unanswered.take()
    }
}

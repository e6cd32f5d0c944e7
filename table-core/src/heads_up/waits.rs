//! Deadlines. Only a move begins a new wait: chat and keepalives never extend one.

use std::time::Duration;

use nodealer_mpc::LinkError;

use super::play::Match;
use super::probes::{AtDeadline, PeerClock};
use super::signed_state::Awaited;
use super::wire::Message;
use crate::{Ending, TableEvent};

/// How long each last message may take, once a player has quit and should not be kept waiting.
pub(super) const TIMEOUT_AFTER_QUITTING: Duration = Duration::from_secs(2);
/// How long after our clock is seen to run out we act on it. An answer that was given in time, and
/// is still on its way from the player, is read meanwhile.
pub(super) const GRACE_PERIOD: Duration = Duration::from_millis(250);
/// How many timeouts an acknowledgement may take. On a slow line it queues behind a deal each way.
const TIMEOUTS_FOR_AN_ACK: u32 = 4;
/// How many timeouts a deal may take. A dead line is found sooner, by its silence.
const TIMEOUTS_FOR_A_DEAL: u32 = 20;

#[derive(Default)]
pub(super) struct Wait {
    /// The wait goes on while this and the number of steps stay the same.
    waiting_for: Option<(WaitingFor, u64)>,
    timer: Timer,
    probes_sent: u64,
    /// Whether the peer has said that its clock ran out, in this wait.
    has_timed_out: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum WaitingFor {
    OurDecision,
    OurPauseOrBreak {
        ends: Duration,
    },
    Deal,
    PeerDecision,
    /// Our own ready begins a new wait, since the peer may have been waiting for it.
    PeerReady {
        allowance: Duration,
        are_we_ready: bool,
    },
    PeerProgram,
    LastMessages,
}

#[derive(Default)]
enum Timer {
    #[default]
    Off,
    OurClock(Duration),
    Grace(Duration),
    OurPauseOrBreak(Duration),
    Deal(Duration),
    Peer(PeerClock),
}

impl Timer {
    fn deadline(&self) -> Option<Duration> {
        match self {
            Self::Off => None,
            Self::OurClock(at) | Self::Grace(at) | Self::OurPauseOrBreak(at) | Self::Deal(at) => {
                Some(*at)
            }
            Self::Peer(clock) => Some(clock.deadline),
        }
    }
}

impl Match {
    /// With no connection only the search has a deadline, so no player is timed out by the network.
    pub(super) fn deadline(&self) -> Option<Duration> {
        self.connection.deadline().or(self.wait.timer.deadline())
    }

    fn waiting_for(&mut self) -> WaitingFor {
        let has_deal = self.connection.up().is_some_and(|up| !up.deals.is_empty());
        match self.state.awaited() {
            _ if self.has_quit => WaitingFor::LastMessages,
            Awaited::OurDecision(_) => WaitingFor::OurDecision,
            Awaited::OurReady if let Some(ends) = self.between_hands.pause_or_break_ends() => {
                WaitingFor::OurPauseOrBreak { ends }
            }
            Awaited::OurReady if !has_deal => WaitingFor::Deal,
            awaited @ (Awaited::OurReady | Awaited::PeerReady) => WaitingFor::PeerReady {
                allowance: self.between_hands.peer_allowance(),
                are_we_ready: matches!(awaited, Awaited::PeerReady),
            },
            Awaited::PeerDecision => WaitingFor::PeerDecision,
            Awaited::PeerProgram => WaitingFor::PeerProgram,
        }
    }

    /// Begins a new wait if one is due.
    pub(super) fn renew_wait(&mut self) {
        let (waiting_for, steps) = (self.waiting_for(), self.state.steps());
        if self.wait.waiting_for.replace((waiting_for, steps)) == Some((waiting_for, steps)) {
            return;
        }
        let Self { now, timeout, .. } = *self;
        let settings = self.state.settings();
        let (clock, longest) = (settings.decision_time(), settings.longest_decision());
        self.wait.has_timed_out = false;
        let peer_has = |time: Duration| {
            let patience = timeout.saturating_mul(TIMEOUTS_FOR_AN_ACK);
            Timer::Peer(PeerClock::new(time.saturating_add(timeout), patience, now))
        };
        self.wait.timer = match waiting_for {
            WaitingFor::OurDecision => self.clock.deadline(now).map_or(Timer::Off, Timer::OurClock),
            WaitingFor::OurPauseOrBreak { ends } => Timer::OurPauseOrBreak(ends),
            WaitingFor::Deal => {
                Timer::Deal(now.saturating_add(timeout.saturating_mul(TIMEOUTS_FOR_A_DEAL)))
            }
            WaitingFor::PeerDecision => longest.map_or(Timer::Off, peer_has),
            WaitingFor::PeerReady { allowance, .. } => peer_has(allowance),
            WaitingFor::PeerProgram => peer_has(Duration::ZERO),
            WaitingFor::LastMessages => Timer::Peer(PeerClock::new(
                Duration::ZERO,
                timeout.min(TIMEOUT_AFTER_QUITTING),
                now,
            )),
        };
        match waiting_for {
            WaitingFor::OurDecision => {
                self.turn_id += 1;
                self.prompt();
            }
            WaitingFor::PeerDecision => {
                self.tell(TableEvent::OtherTurn { seat: self.seat.peer().into(), time_left: clock })
            }
            _ => {}
        }
    }

    /// The peer's time starts again. So does ours, but only if it ran out with no connection.
    pub(super) fn restart_wait_on_new_connection(&mut self) {
        match (&self.wait.timer, self.clock.deadline(self.now)) {
            (Timer::OurClock(at) | Timer::Grace(at), Some(deadline)) if *at <= self.now => {
                self.wait.timer = Timer::OurClock(deadline);
                self.prompt();
            }
            _ if matches!(self.wait.waiting_for, Some((WaitingFor::OurDecision, _))) => {}
            _ => self.wait.waiting_for = None,
        }
    }

    /// Tells the player of the open turn, if there is one.
    pub(super) fn prompt(&mut self) {
        let (Awaited::OurDecision(turn), false) =
            (self.state.awaited(), self.state.is_unconfirmed())
        else {
            return;
        };
        self.tell(self.clock.turn(self.turn_id, self.time_to_decide(), *turn));
    }

    /// What is left of our clock and our bank together.
    pub(super) fn time_to_decide(&self) -> Option<Duration> {
        match self.wait.timer {
            Timer::OurClock(at) => Some(at.saturating_sub(self.now)),
            Timer::Grace(_) => Some(Duration::ZERO),
            _ => None,
        }
    }

    pub(super) fn on_peer_timeout(&mut self) {
        let is_deciding = matches!(self.state.awaited(), Awaited::PeerDecision);
        if is_deciding && !std::mem::replace(&mut self.wait.has_timed_out, true) {
            self.tell(TableEvent::TimedOut { seat: self.seat.peer().into() });
        }
    }

    pub(super) fn on_timeout(&mut self) -> Result<(), Ending> {
        if self.deadline().is_none_or(|deadline| self.now < deadline) {
            return Ok(());
        }
        if let Some(search) = self.connection.search() {
            return self.search(search);
        }
        match (&mut self.wait.timer, self.state.awaited()) {
            (Timer::OurClock(_), _) => self.wait.timer = Timer::Grace(self.now + GRACE_PERIOD),
            (Timer::Grace(_), Awaited::OurDecision(turn)) => {
                self.tell(TableEvent::OutOfTime);
                self.send(&Message::TimedOut);
                self.note_timeout();
                self.state.act(turn.options.passive()).expect("the passive action is legal");
            }
            (Timer::OurPauseOrBreak(_), _) => self.end_pause_or_break(),
            (Timer::Deal(_), _) => self.lose_connection(LinkError::Stalled)?,
            (Timer::Peer(clock), _) => {
                match clock.on_deadline(&mut self.wait.probes_sent, self.now) {
                    AtDeadline::Probe(number) => self.send(&Message::Probe(number)),
                    AtDeadline::Disconnect if self.has_quit => {
                        return Err(Ending::Disconnected(LinkError::Stalled));
                    }
                    AtDeadline::Disconnect => self.lose_connection(LinkError::Stalled)?,
                }
            }
            (Timer::Off | Timer::Grace(_), _) => {}
        }
        Ok(())
    }

    pub(super) fn on_ack(&mut self, number: u64) -> Result<(), Ending> {
        match &mut self.wait.timer {
            Timer::Peer(clock) => match clock.on_ack(number, self.now) {
                true => Err(Ending::Overdue),
                false => Ok(()),
            },
            _ => Ok(()),
        }
    }

    /// Answers a probe, unless we would be called late for what we are about to do, or for a deal
    /// that has yet to reach us.
    pub(super) fn acknowledge(&mut self) {
        let must_wait = match self.wait.timer {
            Timer::OurClock(at) | Timer::OurPauseOrBreak(at) => at <= self.now,
            Timer::Grace(_) | Timer::Deal(_) => true,
            Timer::Off | Timer::Peer(_) => false,
        };
        let up = self.connection.up().filter(|_| !must_wait);
        if let Some(number) = up.and_then(|up| up.acknowledger.take_unanswered()) {
            self.send(&Message::Ack(number));
        }
    }
}

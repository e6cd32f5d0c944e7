//! Deadlines. Only a move begins a new wait: chat and keepalives never extend one.

use std::time::Duration;

use nodealer_mpc::LinkError;

use super::lateness::{Due, PeerClock};
use super::ledger::Awaited;
use super::play::Match;
use super::wire::Message;
use crate::{Ending, TableEvent};

/// How long each last message may take, once a player has quit and should not be kept waiting.
pub(super) const FAREWELL: Duration = Duration::from_secs(2);
/// How long after our clock is seen to run out we act on it. An answer that was given in time, and
/// is still on its way from the player, is read meanwhile.
pub(super) const LAST_CALL: Duration = Duration::from_millis(250);
/// How many timeouts an acknowledgement may take. On a slow line it queues behind a deal each way.
const TIMEOUTS_FOR_AN_ACK: u32 = 4;
/// How many timeouts a deal may take. A dead line is found sooner, by its silence.
const TIMEOUTS_FOR_A_DEAL: u32 = 20;

#[derive(Default)]
pub(super) struct Wait {
    /// The wait goes on while this and the number of steps stay the same.
    subject: Option<(Subject, u64)>,
    timer: Timer,
    probes_sent: u64,
    /// Whether the peer has said that its clock ran out, in this wait.
    has_timed_out: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    OurDecision,
    OurRest {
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
    Farewell,
}

#[derive(Default)]
enum Timer {
    #[default]
    Off,
    OurClock(Duration),
    LastCall(Duration),
    OurRest(Duration),
    Deal(Duration),
    Peer(PeerClock),
}

impl Timer {
    fn deadline(&self) -> Option<Duration> {
        match self {
            Self::Off => None,
            Self::OurClock(at) | Self::LastCall(at) | Self::OurRest(at) | Self::Deal(at) => {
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

    fn subject(&mut self) -> Subject {
        let has_deal = self.connection.up().is_some_and(|up| !up.stock.is_empty());
        match self.ledger.awaited() {
            _ if self.has_quit => Subject::Farewell,
            Awaited::OurDecision(_) => Subject::OurDecision,
            Awaited::OurReady if let Some(ends) = self.intermission.rest_ends() => {
                Subject::OurRest { ends }
            }
            Awaited::OurReady if !has_deal => Subject::Deal,
            awaited @ (Awaited::OurReady | Awaited::PeerReady) => Subject::PeerReady {
                allowance: self.intermission.peer_allowance(),
                are_we_ready: matches!(awaited, Awaited::PeerReady),
            },
            Awaited::PeerDecision => Subject::PeerDecision,
            Awaited::PeerProgram => Subject::PeerProgram,
        }
    }

    /// Begins a new wait if one is due.
    pub(super) fn renew_wait(&mut self) {
        let (subject, steps) = (self.subject(), self.ledger.steps());
        if self.wait.subject.replace((subject, steps)) == Some((subject, steps)) {
            return;
        }
        let Self { now, timeout, .. } = *self;
        let settings = &self.ledger.header().settings;
        let (clock, longest) = (settings.decision_time(), settings.longest_decision());
        self.wait.has_timed_out = false;
        let peer_has = |time: Duration| {
            let patience = timeout.saturating_mul(TIMEOUTS_FOR_AN_ACK);
            Timer::Peer(PeerClock::new(time.saturating_add(timeout), patience, now))
        };
        self.wait.timer = match subject {
            Subject::OurDecision => self.clock.deadline(now).map_or(Timer::Off, Timer::OurClock),
            Subject::OurRest { ends } => Timer::OurRest(ends),
            Subject::Deal => {
                Timer::Deal(now.saturating_add(timeout.saturating_mul(TIMEOUTS_FOR_A_DEAL)))
            }
            Subject::PeerDecision => longest.map_or(Timer::Off, peer_has),
            Subject::PeerReady { allowance, .. } => peer_has(allowance),
            Subject::PeerProgram => peer_has(Duration::ZERO),
            Subject::Farewell => {
                Timer::Peer(PeerClock::new(Duration::ZERO, timeout.min(FAREWELL), now))
            }
        };
        match subject {
            Subject::OurDecision => {
                self.turn_id += 1;
                self.prompt();
            }
            Subject::PeerDecision => {
                self.tell(TableEvent::OtherTurn { seat: self.seat.peer().into(), time_left: clock })
            }
            _ => {}
        }
    }

    /// The peer's time starts again. So does ours, but only if it ran out with no connection.
    pub(super) fn restart_wait_on_new_connection(&mut self) {
        match (&self.wait.timer, self.clock.deadline(self.now)) {
            (Timer::OurClock(at) | Timer::LastCall(at), Some(deadline)) if *at <= self.now => {
                self.wait.timer = Timer::OurClock(deadline);
                self.prompt();
            }
            _ if matches!(self.wait.subject, Some((Subject::OurDecision, _))) => {}
            _ => self.wait.subject = None,
        }
    }

    /// Tells the player of the open turn, if there is one.
    pub(super) fn prompt(&mut self) {
        let (Awaited::OurDecision(turn), false) =
            (self.ledger.awaited(), self.ledger.is_unconfirmed())
        else {
            return;
        };
        self.tell(self.clock.turn(self.turn_id, self.time_to_decide(), *turn));
    }

    /// What is left of our clock and our bank together.
    pub(super) fn time_to_decide(&self) -> Option<Duration> {
        match self.wait.timer {
            Timer::OurClock(at) => Some(at.saturating_sub(self.now)),
            Timer::LastCall(_) => Some(Duration::ZERO),
            _ => None,
        }
    }

    pub(super) fn on_peer_timeout(&mut self) {
        let is_deciding = matches!(self.ledger.awaited(), Awaited::PeerDecision);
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
        match (&mut self.wait.timer, self.ledger.awaited()) {
            (Timer::OurClock(_), _) => self.wait.timer = Timer::LastCall(self.now + LAST_CALL),
            (Timer::LastCall(_), Awaited::OurDecision(turn)) => {
                self.tell(TableEvent::OutOfTime);
                self.send(&Message::TimedOut);
                self.note_timeout();
                self.ledger.act(turn.options.passive()).expect("the passive action is legal");
            }
            (Timer::OurRest(_), _) => self.end_rest(),
            (Timer::Deal(_), _) => self.lose_connection(LinkError::Stalled)?,
            (Timer::Peer(clock), _) => {
                match clock.on_deadline(&mut self.wait.probes_sent, self.now) {
                    Due::Probe(number) => self.send(&Message::Probe(number)),
                    Due::DropTheLine if self.has_quit => {
                        return Err(Ending::Disconnected(LinkError::Stalled));
                    }
                    Due::DropTheLine => self.lose_connection(LinkError::Stalled)?,
                }
            }
            (Timer::Off | Timer::LastCall(_), _) => {}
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
            Timer::OurClock(at) | Timer::OurRest(at) => at <= self.now,
            Timer::LastCall(_) | Timer::Deal(_) => true,
            Timer::Off | Timer::Peer(_) => false,
        };
        let up = self.connection.up().filter(|_| !must_wait);
        if let Some(number) = up.and_then(|up| up.acknowledger.take_unanswered()) {
            self.send(&Message::Ack(number));
        }
    }
}

//! The clocks of a hand: our own decision, the others' steps, and the pause after a result.

use std::time::Duration;

use nodealer_poker::{Decision, SeatId, SeatSet, Seats};

use super::{Intent, Participant};
use crate::ring::crypto::Crypto;
use crate::ring::hand::Wait;
use crate::ring::signed::{Hash, Signed};
use crate::ring::wire::{SideMessage, Statement, TimedOut, Up};
use crate::{Ending, TableEvent};

/// After this many timeouts with no way forward, the table is adjourned.
pub(in crate::ring) const TIMEOUTS_TO_STALL: u32 = 10;

#[derive(Default)]
pub(super) struct Waits {
    /// The history and the pending roll that we wait on, and since when.
    subject: Option<(Hash, SeatSet)>,
    since: Duration,
    /// Whose time has run out, and when the first one's did.
    absent: SeatSet,
    stuck_since: Option<Duration>,
    /// When each seat was last said to have lost its connection.
    cut_off: Seats<Duration>,
    /// Counts our decisions in this run.
    pub(super) turn_id: u64,
    /// The history of the last of them.
    turn: Option<Hash>,
    /// The history of the last decision, of any seat, whose clock ran out.
    timed_out: Option<Hash>,
    pause_until: Option<Duration>,
    has_told_pause: bool,
    /// Until when we read no command.
    pub(super) quiet_until: Option<Duration>,
    /// When a player who is going stops waiting for the last result.
    pub(super) go_by: Option<Duration>,
}

impl Waits {
    /// Makes the next wait count as new, so that its clocks start again.
    pub(super) fn stop(&mut self) {
        self.subject = None;
    }

    pub(super) fn note_presence(&mut self, connected: SeatSet, now: Duration) {
        let cut_off = SeatSet::first(SeatId::COUNT) - connected;
        self.cut_off = cut_off.map(|seat| self.cut_off.get(seat).copied().unwrap_or(now));
    }

    pub(super) fn note_result(&mut self, pause_until: Duration) {
        (self.pause_until, self.has_told_pause) = (Some(pause_until), false);
    }

    pub(super) fn end_pause(&mut self) {
        self.pause_until = None;
    }

    pub(super) fn is_stuck(&self) -> bool {
        !self.absent.is_empty()
    }
}

impl<C: Crypto> Participant<C> {
    pub(super) fn watch_hand(&mut self) -> Result<(), Ending> {
        let wait = self.wait();
        let subject = wait.map(|wait| (wait.history, wait.roll));
        let is_new = std::mem::replace(&mut self.waits.subject, subject) != subject;
        let still_absent =
            wait.filter(|_| !is_new).map_or(SeatSet::EMPTY, |wait| wait.seats & self.waits.absent);
        for seat in (std::mem::replace(&mut self.waits.absent, still_absent) - still_absent).iter()
        {
            self.tell(TableEvent::Back { seat });
        }
        let Some(wait) = wait else {
            self.tell_pause();
            return Ok(());
        };
        if is_new {
            self.waits.since = self.now;
            self.announce_turn(wait);
        }
        self.watch_our_clock();
        // Without its key our own seat cannot answer, and is waited for like any other.
        let ours: SeatSet = self.hand.iter().filter_map(|hand| hand.you()).collect();
        for seat in (wait.seats - self.waits.absent - ours).iter() {
            if self.deadline_of(seat, wait).is_some_and(|deadline| self.has_come(deadline)) {
                self.note_absent(seat, wait);
            }
        }
        let stuck_since = self.waits.is_stuck().then(|| self.waits.stuck_since.unwrap_or(self.now));
        self.waits.stuck_since = stuck_since;
        let patience = self.config.timeout.saturating_mul(TIMEOUTS_TO_STALL);
        match stuck_since.is_some_and(|since| self.has_come(since.saturating_add(patience))) {
            true => Err(Ending::Stalled),
            false => Ok(()),
        }
    }

    /// Whose time has run out by our clock.
    pub(in crate::ring) fn absent(&self) -> SeatSet {
        self.waits.absent
    }

    /// The decision that the hand waits for, whoever's it is.
    fn open_decision(&self, wait: Wait) -> Option<Decision> {
        self.hand.as_ref()?.live().decision().filter(|_| wait.roll.is_empty())
    }

    /// The decision that our player has yet to make.
    pub(super) fn our_decision(&self) -> Option<Decision> {
        let (_, wait) = self.our_wait().filter(|(you, wait)| self.owes_step(*you, wait))?;
        self.open_decision(wait).filter(|_| self.waits.turn == Some(wait.history))
    }

    fn announce_turn(&mut self, wait: Wait) {
        let Some(Decision { seat, .. }) = self.open_decision(wait) else { return };
        if self.hand.as_ref().and_then(|hand| hand.you()) != Some(seat) {
            let time_left = self.table.settings().decision_time();
            return self.tell(TableEvent::OtherTurn { seat, time_left });
        }
        if self.owes_step(seat, &wait)
            && self.waits.turn.replace(wait.history) != Some(wait.history)
        {
            self.waits.turn_id += 1;
        }
        self.prompt();
    }

    fn our_deadline(&self) -> Option<Duration> {
        self.clock.deadline(self.waits.since)
    }

    /// What is left of our clock and our bank together.
    pub(super) fn time_to_decide(&self) -> Option<Duration> {
        self.our_deadline().map(|deadline| deadline.saturating_sub(self.now))
    }

    pub(super) fn prompt(&mut self) {
        if let Some(decision) = self.our_decision().filter(|_| self.intent != Intent::Leave) {
            self.tell(self.clock.turn(self.waits.turn_id, self.time_to_decide(), decision));
        }
    }

    fn watch_our_clock(&mut self) {
        let Some((decision, deadline)) = self.our_decision().zip(self.our_deadline()) else {
            return;
        };
        if !self.has_come(deadline) {
            return;
        }
        self.tell(TableEvent::OutOfTime);
        if let Some(history) = self.waits.turn {
            self.send(Up::Side(SideMessage::TimedOut(self.sign(decision.seat, history, TimedOut))));
        }
        self.play(&decision.options.passive()).ok();
        if self.clock.note_timeout() && self.intent == Intent::Play {
            self.intent = Intent::SitOut;
            self.tell(TableEvent::Idle);
        }
    }

    /// Gives `None` unless it is new, and from the seat that must decide.
    pub(super) fn on_timed_out(&mut self, said: &Signed<TimedOut>) -> Option<()> {
        let wait = self.wait().filter(|wait| wait.history == said.on)?;
        let seat = self.open_decision(wait)?.seat;
        let is_new = self.waits.timed_out != Some(said.on);
        (is_new && said.is_genuine::<C>(&self.roster.keys(seat.into()))).then_some(())?;
        self.waits.timed_out = Some(said.on);
        if self.seat() != Some(seat) {
            self.tell(TableEvent::TimedOut { seat });
        }
        Some(())
    }

    /// A seat has the timeout for any step, after the clock for a decision. One that has lost its
    /// connection has only the timeout.
    fn deadline_of(&self, seat: SeatId, wait: Wait) -> Option<Duration> {
        let since = self.waits.since;
        let thinking = match self.open_decision(wait) {
            // With no clock, a seat's consent to set the hand aside starts its timeout.
            Some(_) => self
                .table
                .settings()
                .longest_decision()
                .or(wait.consents.contains(seat).then_some(Duration::ZERO)),
            None => Some(Duration::ZERO),
        };
        let cut_off = self.waits.cut_off.get(seat).map(|&time| time.max(since));
        let start =
            thinking.map(|time| since.saturating_add(time)).into_iter().chain(cut_off).min()?;
        Some(start.saturating_add(self.config.timeout))
    }

    fn note_absent(&mut self, seat: SeatId, wait: Wait) {
        let voter = self.our_wait().map(|(you, _)| you).filter(|&you| wait.voters.contains(you));
        self.waits.absent.insert(seat);
        self.tell(TableEvent::Absent { seat, may_vote: voter.is_some() });
        let vote = Statement::Vote(seat);
        // An earlier vote of ours is sent again, since the host drops one that is not due.
        let is_willing = self.config.preferences.auto_vote || self.has_said(wait.history, &vote);
        if let Some(you) = voter.filter(|_| is_willing && (wait.in_hand - wait.roll).contains(seat))
        {
            self.say(you, wait.history, vote);
        }
    }

    fn tell_pause(&mut self) {
        let time_left =
            self.waits.pause_until.map(|until| until.saturating_sub(self.now)).unwrap_or_default();
        let plays_on = self.intent == Intent::Play && self.seating.is_some() && !self.is_over();
        if !std::mem::replace(&mut self.waits.has_told_pause, true)
            && plays_on
            && !time_left.is_zero()
        {
            self.tell(TableEvent::Pause { time_left });
        }
    }

    /// Whether our player has had time to read the last result.
    pub(in crate::ring) fn has_paused(&mut self) -> bool {
        self.waits.pause_until.is_none_or(|until| self.has_come(until))
    }
}

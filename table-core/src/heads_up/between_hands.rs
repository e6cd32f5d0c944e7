//! The time between two hands: a pause to read the result, breaks, and adjourning.
//!
//! A `Ready` cannot be taken back. So a seat with a pause, which is a person's, first says only
//! that it is `Willing`, and is ready once the peer is willing or ready too. Until then its player
//! can still take a break, or leave without paying a blind.

use std::time::Duration;

use super::play::Match;
use super::signed_state::Awaited;
use super::wire::Message;
use crate::clock::MAX_PAUSE;
use crate::{Command, Config, Ending, Fault, TableEvent};

/// The longest break. Without a limit, a peer could keep an unattended bot waiting for ever.
pub(super) const MAX_BREAK: Duration = Duration::from_mins(30);

pub(super) struct BetweenHands {
    pause: Duration,
    /// Whether our pause is over. There is none before the first hand.
    is_pause_over: bool,
    break_wanted: bool,
    /// Whether to adjourn as soon as both have signed for the last hand.
    adjourning: bool,
    pause_ends: Option<Duration>,
    /// A seat has one break between two hands, so asking again does not move this.
    break_ends: Option<Duration>,
    /// Whether our player has been told that the break has begun.
    on_break: bool,
    ours: Said,
    theirs: Said,
}

/// What a seat has said on this connection since the last hand.
#[derive(Default)]
struct Said {
    took_break: bool,
    is_willing: bool,
}

impl BetweenHands {
    pub(super) fn new(config: &Config) -> Self {
        Self {
            pause: config.pause.min(MAX_PAUSE),
            is_pause_over: true,
            break_wanted: config.start_on_break,
            adjourning: false,
            pause_ends: None,
            break_ends: None,
            on_break: false,
            ours: Said::default(),
            theirs: Said::default(),
        }
    }

    pub(super) fn hand_started(&mut self) {
        (self.pause_ends, self.break_ends, self.is_pause_over) = (None, None, self.pause.is_zero());
        self.reconnected();
    }

    pub(super) fn want_break(&mut self) {
        self.break_wanted = true;
    }

    pub(super) fn reconnected(&mut self) {
        (self.ours, self.theirs) = Default::default();
    }

    /// When our pause or break ends, if the next hand waits for one.
    pub(super) fn pause_or_break_ends(&self) -> Option<Duration> {
        match (self.break_wanted, self.is_pause_over) {
            (true, _) => self.break_ends,
            (false, false) => self.pause_ends,
            (false, true) => None,
        }
    }

    /// How long an honest peer may take to be ready.
    pub(super) fn peer_allowance(&self) -> Duration {
        if self.theirs.took_break { MAX_BREAK } else { MAX_PAUSE }
    }
}

impl Match {
    /// Pauses, takes a break, adjourns or says that we are ready, whichever is due.
    pub(super) fn go_on_to_next_hand(&mut self) -> Result<(), Ending> {
        if let Awaited::OurReady = self.state.awaited() {
            self.check_our_stack();
        }
        let Awaited::OurReady = self.state.awaited() else { return Ok(()) };
        if self.between_hands.break_wanted {
            return self.take_break();
        }
        let BetweenHands { pause, is_pause_over, pause_ends, .. } = &mut self.between_hands;
        if !*is_pause_over {
            if pause_ends.is_none() {
                let time_left = *pause;
                *pause_ends = Some(self.now + time_left);
                self.tell(TableEvent::Pause { time_left });
            }
            return Ok(());
        }
        let request = self.change_request();
        let Some(up) = self.connection.up() else { return Ok(()) };
        let BetweenHands { pause, ours, theirs, .. } = &mut self.between_hands;
        let may_commit = pause.is_zero() || theirs.is_willing || self.state.peer_is_ready();
        if may_commit && let Some((deal, cost)) = up.deals.take() {
            self.deal_cost = Some(cost);
            self.state.commit_to_deal(up.id, deal, request)?;
        } else if !pause.is_zero() && !std::mem::replace(&mut ours.is_willing, true) {
            // Said while the cards are still being dealt, it costs no round trip.
            self.send(&Message::Willing);
        }
        Ok(())
    }

    fn take_break(&mut self) -> Result<(), Ending> {
        let is_up = self.connection.is_up();
        if self.between_hands.adjourning && is_up && self.state.may_stop(self.seat) {
            self.send(&Message::Adjourn);
            return Err(Ending::Adjourned(self.seat));
        }
        if is_up && !std::mem::replace(&mut self.between_hands.ours.took_break, true) {
            self.between_hands.ours.is_willing = false;
            self.send(&Message::Break);
        }
        if !std::mem::replace(&mut self.between_hands.on_break, true) {
            let ends = *self.between_hands.break_ends.get_or_insert(self.now + MAX_BREAK);
            self.tell(TableEvent::Break {
                seat: self.seat.into(),
                time_left: ends.saturating_sub(self.now),
            });
        }
        Ok(())
    }

    /// Our pause or break has run out.
    pub(super) fn end_pause_or_break(&mut self) {
        match self.between_hands.break_wanted {
            false => self.between_hands.is_pause_over = true,
            // Playing on would only blind an absent player away.
            true if self.is_saved() && self.state.may_stop(self.seat) => {
                self.between_hands.adjourning = true;
            }
            true => self.state.leave(),
        }
    }

    /// Our clock has run out.
    pub(super) fn note_timeout(&mut self) {
        let may_break = self.preferences.break_when_idle || self.state.settings().is_cash();
        if self.clock.note_timeout() && may_break {
            self.between_hands.want_break();
            self.tell(TableEvent::Idle);
        }
    }

    /// Takes `Break`, `Next` or `Adjourn`.
    pub(super) fn on_pacing_command(&mut self, command: &Command) {
        let is_next = *command == Command::Next;
        self.between_hands.adjourning = *command == Command::Adjourn;
        // When adjourning, the break gives the peer's signature time to arrive.
        self.between_hands.break_wanted = !is_next;
        self.between_hands.on_break &= !is_next;
        self.between_hands.is_pause_over |=
            is_next && matches!(self.state.awaited(), Awaited::OurReady);
    }

    pub(super) fn on_peer_break(&mut self) -> Result<(), Fault> {
        if !self.state.may_stop(self.seat.peer()) {
            return Err(Fault::BreakInHand);
        }
        if self.between_hands.theirs.took_break {
            return Err(Fault::SecondBreak);
        }
        self.between_hands.theirs = Said { took_break: true, is_willing: false };
        self.tell(TableEvent::Break { seat: self.seat.peer().into(), time_left: MAX_BREAK });
        Ok(())
    }

    /// `Willing` commits nobody, so one that is not due does no harm.
    pub(super) fn on_peer_willing(&mut self) {
        self.between_hands.theirs.is_willing = true;
    }
}

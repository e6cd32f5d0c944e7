//! What every program at a ring table does, whether it plays, watches or hosts as well.
//!
//! An input changes the state, and [`Participant::do_what_is_due`] then does all that follows from
//! the new state. So resuming and reconnecting need no code of their own to restart play.

mod buying;
mod commands;
mod connection;
mod departure;
mod files;
mod following;
mod lineup;
mod machine;
mod resuming;
mod side_messages;
mod signing;
mod stakes;
mod trust;
mod waits;

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use nodealer_poker::{SeatId, SeatSet};
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::SeedableRng;

use super::crypto::{Crypto, DeckKey};
use super::hand::{Hand, Wait};
use super::host::Hosting;
use super::shuffling::Shuffling;
use super::signed::{Hash, Signed};
use super::standing::{Member, PlayerId, Standing};
use super::terms::Table;
use super::wire::{Announcement, Closing, Entry, Presence, Statement, Up};
use crate::clock::OurClock;
use crate::codec::encode;
use crate::machine::Outputs;
use crate::{Config, DriverData, Ending, Input, Outcome, Output, TableEvent};
use connection::HostConnection;
use files::Files;
use lineup::Reported;
use side_messages::SideMessages;
use waits::Waits;

pub(super) use machine::RingMachine;
pub(super) use waits::TIMEOUTS_TO_STALL;

pub(super) struct Participant<C: Crypto> {
    pub(super) config: Config,
    pub(super) table: Arc<Table>,
    pub(super) role: Role,
    /// Our seat and who we are in it. A watcher has none.
    pub(super) seating: Option<(SeatId, PlayerId)>,
    /// The seating that the host last gave us.
    given_seating: Option<(SeatId, PlayerId)>,
    pub(super) intent: Intent,
    /// Whether there is a loss, or a change of stakes, that we will not sign for until our player
    /// says so.
    awaits_acceptance: bool,

    /// Our record before `hand`, or all of it if there is none.
    base: Standing,
    /// Who sits here now: our record with the requests granted since.
    pub(super) roster: Standing,
    /// The hand in play, or else the last, until the next one opens.
    pub(super) hand: Option<Box<Hand<C>>>,
    /// The log of the last hand that each absent player was in, to show them when they return.
    pub(super) kept_logs: Vec<Vec<Entry>>,
    /// What we have signed in `hand`.
    said: Vec<Signed<Statement>>,
    /// Whether we have shown the cards with which we won it.
    has_revealed: bool,
    /// The signatures on the last result that no ready gives.
    pub(super) closings: Vec<Signed<Closing>>,
    /// Players whom we will not have at a table that we host.
    pub(super) barred: Vec<PlayerId>,
    /// Whether we accept a record that we cannot check. A guest does so on each connection until it
    /// signs a step or a ready. A host that has resumed does so until it calls for readies, or
    /// passes on a step with most of the voters present.
    pub(super) is_trusting: bool,

    /// The host's last line-up, until a hand opens.
    pub(super) announcement: Option<Box<Announcement>>,
    pub(super) presence: Presence,
    pub(super) shuffling: Option<Box<Shuffling<C>>>,
    /// The first history of the hand that we are ready for, with our key of its deck.
    ready: Option<(Hash, DeckKey)>,
    asked: signing::Asked,
    buying: buying::Buying,
    pub(super) stakes: stakes::StakesState,

    files: Files,
    waits: Waits,
    clock: OurClock,
    side: SideMessages,
    reported: Reported,
    player_error: Option<io::Error>,
    pub(super) rng: ChaCha20Rng,
    /// The time of the current input.
    pub(super) now: Duration,
    /// The earliest time at which something is due.
    alarm: Option<Duration>,
    pub(super) outputs: Outputs,
    /// What the host's own seat has sent, and the host has yet to take.
    pub(super) to_self: VecDeque<Up>,
}

pub(super) enum Role {
    Guest(HostConnection),
    Host(Box<Hosting>),
}

/// What our player wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Intent {
    Play,
    SitOut,
    /// To go after the hand in play, and keep the seat.
    StepAway,
    /// To go for good, folding at the next turn.
    Leave,
}

impl<C: Crypto> Participant<C> {
    fn new(
        config: Config,
        table: Arc<Table>,
        role: Role,
        save: Option<DriverData>,
        rng: ChaCha20Rng,
    ) -> Self {
        Self {
            config,
            role,
            seating: None,
            given_seating: None,
            intent: Intent::Play,
            awaits_acceptance: false,
            base: Standing::empty(&table),
            roster: Standing::empty(&table),
            clock: OurClock::new(table.settings()),
            table,
            hand: None,
            kept_logs: Vec::new(),
            said: Vec::new(),
            has_revealed: false,
            closings: Vec::new(),
            barred: Vec::new(),
            is_trusting: true,
            announcement: None,
            presence: Presence::default(),
            shuffling: None,
            ready: None,
            asked: signing::Asked::default(),
            buying: buying::Buying::default(),
            stakes: stakes::StakesState::default(),
            files: Files::new(save),
            waits: Waits::default(),
            side: SideMessages::default(),
            reported: Reported::default(),
            player_error: None,
            rng,
            now: Duration::ZERO,
            alarm: None,
            outputs: Outputs::new(),
            to_self: VecDeque::new(),
        }
    }

    /// Gives the outcome if the input ends our time at the table.
    fn handle(&mut self, input: Input, now: Duration) -> Option<Outcome> {
        self.now = now;
        let handled = self.take(input).and_then(|()| self.do_what_is_due());
        handled.err().map(|ending| self.conclude(ending))
    }

    /// Here and below, an `Err` ends our time at the table.
    fn take(&mut self, input: Input) -> Result<(), Ending> {
        match input {
            Input::Command(command) => return self.on_command(command),
            Input::Warning(text) => self.tell(TableEvent::Warning(text)),
            Input::StorageFailed(error) => return Err(Ending::Storage(error)),
            Input::PlayerFailed(error)
                if self.is_saved() && error.kind() != io::ErrorKind::BrokenPipe =>
            {
                return Err(Ending::PlayerFailed(error));
            }
            Input::PlayerFailed(error) => {
                self.player_error.get_or_insert(error);
                return self.quit();
            }
            Input::Arrived(guest, key) => self.on_arrival(guest, *key),
            Input::MessageFrom(guest, bytes) => self.on_message_from(guest, &bytes),
            Input::Gone(guest) => self.forget(guest),
            input => return self.on_connection_input(input),
        }
        Ok(())
    }

    /// Does all that needs no waiting, and sets the alarm for the rest.
    fn do_what_is_due(&mut self) -> Result<(), Ending> {
        loop {
            self.alarm = None;
            self.watch_connection()?;
            if self.is_synced() {
                self.watch_hand()?;
                self.sign_what_is_due();
            }
            let has_moved = self.run_host()?;
            if !has_moved {
                break;
            }
        }
        self.tell_lineup();
        self.resume_commands();
        self.go_if_done()
    }

    /// Says whether `time` has come. If it has not, we wake then.
    pub(super) fn has_come(&mut self, time: Duration) -> bool {
        if time > self.now {
            self.alarm = Some(self.alarm.map_or(time, |alarm| alarm.min(time)));
        }
        time <= self.now
    }

    pub(super) fn timeout_from_now(&self) -> Duration {
        self.now.saturating_add(self.config.timeout)
    }

    /// Our record of the last result.
    pub(super) fn record(&self) -> &Standing {
        self.hand.as_ref().and_then(|hand| hand.after()).unwrap_or(&self.base)
    }

    /// Our record, with the requests that any hand in play has granted.
    pub(super) fn standing_now(&self) -> &Standing {
        self.hand_in_play().map_or(self.record(), |hand| &hand.roster().standing)
    }

    /// The hand, unless it is over.
    pub(super) fn hand_in_play(&self) -> Option<&Hand<C>> {
        self.hand.as_deref().filter(|hand| hand.after().is_none())
    }

    /// What the hand in play is waiting for.
    pub(super) fn wait(&self) -> Option<Wait> {
        self.hand.as_ref()?.wait()
    }

    /// The first hand of which we may lack something.
    pub(super) fn first_open_hand(&self) -> u64 {
        self.hand.as_ref().map_or(self.base.hands + 1, |hand| hand.number())
    }

    /// The logs that we hold of `hand` and those after it, oldest first.
    pub(super) fn logs_from(&self, hand: u64) -> Vec<Entry> {
        let logs = self
            .kept_logs
            .iter()
            .map(Vec::as_slice)
            .chain(self.hand.as_ref().map(|hand| hand.log()));
        logs.filter(|log| number_of(log) >= hand).flatten().cloned().collect()
    }

    pub(super) fn seat(&self) -> Option<SeatId> {
        self.seating.map(|(seat, _)| seat)
    }

    pub(super) fn id(&self) -> Option<PlayerId> {
        self.seating.map(|(_, id)| id)
    }

    /// Our entry in the roster, if we are seated.
    fn our_member(&self) -> Option<&Member> {
        self.roster.member(&self.id()?)
    }

    /// Our seat as a set, which is empty for a watcher.
    pub(super) fn own_seats(&self) -> SeatSet {
        self.seat().into_iter().collect()
    }

    /// Sends to the host. Without a connection it does nothing: the next one repeats what matters.
    fn send(&mut self, message: Up) {
        match &self.role {
            Role::Host(_) => self.to_self.push_back(message),
            Role::Guest(connection) if connection.is_up() => {
                let output =
                    if let Up::Deck(_) = message { Output::SendDeal } else { Output::Send };
                self.queue_message(output(encode(&message)));
            }
            Role::Guest(_) => {}
        }
    }

    /// Queues a message, after the write of every record that led to it.
    pub(super) fn queue_message(&mut self, message: Output) {
        self.commit();
        self.outputs.push_back(message);
    }
}

/// The number of the hand whose log this is.
fn number_of(log: &[Entry]) -> u64 {
    if let [Entry::Opening(opening), ..] = log { opening.proposal.base.hands + 1 } else { 0 }
}

/// Erases a generator's state, which would give away every key and shuffle.
fn wipe(rng: &mut ChaCha20Rng) {
    *rng = ChaCha20Rng::from_seed([0; 32]);
    zeroize::optimization_barrier(&*rng);
}

impl<C: Crypto> Drop for Participant<C> {
    fn drop(&mut self) {
        wipe(&mut self.rng);
    }
}

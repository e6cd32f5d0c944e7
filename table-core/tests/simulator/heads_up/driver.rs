//! Runs one seat's machine as `nodealer-table` does, one output or input at a time.

use std::io;
use std::path::Path;
use std::time::Duration;

use nodealer_mpc::Seat;
use nodealer_table_core::{FileOp, HeadsUp, Input, Machine, Output, StorageError, TableEvent};

use super::Simulation;
use super::dealer::Dealer;
use super::disruptions::Disruption;
use super::message_kind::MessageKind;
use super::player::Player;

pub(super) struct Process {
    machine: HeadsUp,
    pub(super) player: Player,
    pub(super) frozen_until: Duration,
    /// The machine's time is zero here.
    started_at: Duration,
    last_input_at: Duration,
    /// Whether there may be outputs to carry out.
    is_busy: bool,
    /// Whether it has had no input yet.
    is_starting: bool,
    /// An output that the process froze before carrying out.
    interrupted: Option<Output>,
    state: ConnectionState,
}

/// What starts afresh on each connection.
#[derive(Default)]
struct ConnectionState {
    dealer: Dealer,
    has_sent: bool,
    has_received: bool,
}

#[derive(Clone, Copy)]
enum Source {
    Network,
    Player,
    Timer,
}

impl Process {
    pub(super) fn new(machine: HeadsUp, player: Player, now: Duration) -> Self {
        Self {
            machine,
            player,
            frozen_until: now,
            started_at: now,
            last_input_at: now,
            is_busy: true,
            is_starting: true,
            interrupted: None,
            state: ConnectionState::default(),
        }
    }

    fn command_due(&self) -> Option<Duration> {
        self.player.due().filter(|_| self.machine.wants_commands())
    }

    fn timeout_due(&self) -> Option<Duration> {
        self.machine.poll_timeout().map(|time| self.started_at + time)
    }

    fn handle(&mut self, input: Input, now: Duration) {
        self.machine.handle(input, now - self.started_at);
        (self.last_input_at, self.is_busy, self.is_starting) = (now, true, false);
    }
}

impl Simulation<'_> {
    /// When this seat's process next has something to do.
    pub(super) fn due(&self, seat: Seat) -> Option<Duration> {
        let process = self.processes[seat].as_ref()?;
        let is_busy = process.is_busy || process.state.dealer.is_done();
        let times = [
            is_busy.then_some(Duration::ZERO),
            self.network.due(seat.index()),
            process.command_due(),
            process.timeout_due(),
        ];
        Some(times.into_iter().flatten().min()?.max(process.frozen_until))
    }

    pub(super) fn step(&mut self, seat: Seat) {
        if let Some(output) = self.process(seat).interrupted.take() {
            return self.carry_out(seat, output);
        }
        let Some(output) = self.process(seat).machine.poll_output() else {
            // Its opponent's leaving ends a turn without an action.
            if !self.records[seat].has_heard_leave {
                self.process(seat).player.check_answer_stood();
            }
            self.process(seat).is_busy = false;
            return self.select(seat);
        };
        // A resumed match first rewrites its files, which is the worst time to stop.
        let is_resuming = self.process(seat).is_starting && self.disks[seat].has_held_a_save();
        let odds = if is_resuming { 12 } else { self.scenario.odds };
        let (disruption, now) = (self.roll(seat, odds), self.world.now);
        match (disruption, output) {
            (None, output) if self.process(seat).frozen_until > now => {
                self.process(seat).interrupted = Some(output);
            }
            (Some(Disruption::Failure), output) => self.fail(seat, output),
            (Some(crash), output) => {
                self.world.trace(format_args!("{seat:<5} stops before {}", brief(&output)));
                if let Output::File(change) = &output {
                    self.disks[seat].tear(change, self.world);
                }
                self.strike(seat, crash);
            }
            (None, output) => self.carry_out(seat, output),
        }
    }

    fn process(&mut self, seat: Seat) -> &mut Process {
        self.processes[seat].as_mut().expect("the process is running")
    }

    /// Takes any one of the inputs that are ready, as `select!` does.
    fn select(&mut self, seat: Seat) {
        let (side, now) = (seat.index(), self.world.now);
        let process = self.processes[seat].as_mut().expect("the process is running");
        let mut has_input = self.network.has_found(side, now);
        if let Some(connection) = self.network.connection(side) {
            connection.run(side, self.world);
            process.state.dealer.run(seat, connection, self.world);
            has_input = connection.has_input(side) || process.state.dealer.is_done();
        }
        let sources = [
            (has_input.then_some(now), Source::Network),
            (process.command_due(), Source::Player),
            (process.timeout_due(), Source::Timer),
        ];
        let ready = sources.map(|(due, source)| (due.filter(|due| *due <= now), source));
        let input = match self.world.advance(ready) {
            None => return,
            Some(Source::Network) => self.receive(seat),
            Some(Source::Player) => {
                let command = process.player.command(self.world);
                self.records[seat].note_command(&command, self.scenario.is_saved);
                Input::Command(command)
            }
            Some(Source::Timer) => {
                let is_race = process.player.is_racing_the_clock(now);
                self.world.count_if(is_race, "a timeout was taken before an answer in time");
                Input::Timeout
            }
        };
        match &input {
            Input::Message(_) => {}
            Input::Dealt { deals, .. } => {
                self.world.trace(format_args!("{seat:<5} <- Dealt({})", deals.len()));
            }
            Input::Connected([connection, ..]) => {
                self.world.trace(format_args!("{seat:<5} <- Connected({connection})"));
            }
            input => self.world.trace(format_args!("{seat:<5} <- {input:?}")),
        }
        self.process(seat).handle(input, now);
    }

    /// The play lane comes before the dealer.
    fn receive(&mut self, seat: Seat) -> Input {
        let Some(connection) = self.network.connection(seat.index()) else {
            let number = self.network.adopt(seat.index());
            self.roll_for_progress(seat);
            return Input::Connected([number as u8; 32]);
        };
        let received = connection.receive(seat.index());
        let state = &mut self.process(seat).state;
        match received {
            None => state.dealer.finish(seat),
            Some(Err(cause)) => Input::Disconnected(cause),
            Some(Ok(message)) => {
                let is_first = !std::mem::replace(&mut state.has_received, true);
                let (kind, is_dealing) =
                    (MessageKind::of(&message, is_first), state.dealer.is_on_first_batch());
                self.world.trace(format_args!("{seat:<5} <- {kind:?}"));
                self.world.count_if(
                    kind == MessageKind::Ready && is_dealing,
                    "a ready came before its deal",
                );
                self.world.count_if(kind == MessageKind::Willing, "a seat was willing");
                self.records[seat].note_message(kind);
                Input::Message(message)
            }
        }
    }

    fn carry_out(&mut self, seat: Seat, output: Output) {
        if !matches!(output, Output::Send(_)) {
            self.world.trace(format_args!("{seat:<5}    {}", brief(&output)));
        }
        match output {
            Output::Send(message) => self.send(seat, message),
            Output::Event(event) => {
                self.check_event(seat, &event);
                let process = self.processes[seat].as_mut().expect("the process is running");
                process.player.observe(&event, process.last_input_at, self.world);
                if let TableEvent::Turn { .. } = event {
                    self.roll_for_turn(seat);
                }
            }
            Output::File(change) => {
                self.check_change(seat, &change);
                self.disks[seat].apply(&change);
            }
            Output::Deal(circuit, count) => {
                let connection =
                    self.network.number(seat.index()).expect("a deal needs a connection");
                let key = (connection, self.process(seat).state.dealer.batches_started);
                let batch = *self.batches.entry(key).or_insert_with(|| self.deals.take(count));
                assert_eq!(batch.count, count, "the seats ordered different batches");
                self.process(seat).state.dealer.start(circuit, batch);
            }
            Output::Reconnect => {
                self.process(seat).state = ConnectionState::default();
                self.network.search(seat.index(), self.world);
            }
            Output::HangUp => self.network.hang_up(seat.index(), true, self.world),
            Output::End(outcome) => {
                self.check_outcome(seat, outcome);
                self.stop(seat);
            }
            other => panic!("{other:?} is not simulated"),
        }
    }

    fn send(&mut self, seat: Seat, message: Vec<u8>) {
        let is_first = !std::mem::replace(&mut self.process(seat).state.has_sent, true);
        let kind = MessageKind::of(&message, is_first);
        self.world.trace(format_args!("{seat:<5} -> {kind:?}"));
        let Some(connection) = self.network.connection(seat.index()) else { return };
        if kind == MessageKind::Ack && self.scenario.staller == Some(seat) {
            self.records[seat].has_stalled |=
                connection.send_out_of_order(seat.index(), message, self.world);
        } else {
            connection.send(seat.index(), message, self.world);
        }
    }

    /// Fails an output that can fail. The store takes back a write that failed half way.
    fn fail(&mut self, seat: Seat, output: Output) {
        let cause = io::Error::other("it was planned");
        let failure = match &output {
            Output::File(FileOp::DeleteSave | FileOp::BarSave(_)) => {
                return self.carry_out(seat, output);
            }
            Output::File(_) => Input::StorageFailed(StorageError::new(Path::new("disk"), cause)),
            Output::Event(_) if self.scenario.is_saved => Input::PlayerFailed(cause),
            _ => return self.carry_out(seat, output),
        };
        let now = self.world.now;
        self.world.trace(format_args!("{seat:<5} !! {} fails", brief(&output)));
        self.process(seat).handle(failure, now);
    }
}

/// An output, without a message's bytes or the terms.
fn brief(output: &Output) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| match output {
        Output::Send(_) => f.write_str("Send"),
        Output::Event(TableEvent::Start(_)) => f.write_str("Start"),
        Output::Event(event) => write!(f, "{event:?}"),
        Output::File(change) => write!(f, "{change:?}"),
        other => write!(f, "{other:?}"),
    })
}

//! Runs one person's machine as `nodealer-table` does, one output or input at a time.

use std::io;
use std::path::Path;
use std::time::Duration;

use nodealer_mpc::LinkError;

use super::disruptions::Disruption;
use super::ideal::Ideal;
use super::network::{Arrival, Port};
use super::observer::Observer;
use super::player::Player;
use super::simulation::Simulation;
use crate::codec::decode;
use crate::ring::participant::RingMachine;
use crate::ring::wire::{Down, Up};
use crate::{FileOp, Guest, Input, Lane, Machine, Output, StorageError};

pub(super) struct Process {
    pub(super) machine: RingMachine<Ideal>,
    pub(super) player: Player,
    pub(super) observer: Observer,
    /// The person whose invite it has, or its own if it hosts.
    pub(super) host: usize,
    pub(super) is_listening: bool,
    pub(super) is_searching: bool,
    /// When the search next tries its host.
    pub(super) dial_at: Option<Duration>,
    /// A guest's connection.
    pub(super) port: Option<Port>,
    pub(super) frozen_until: Duration,
    /// A disruption that comes after this many more outputs.
    pub(super) scheduled: Option<(usize, Disruption)>,
    /// The machine's time is zero here.
    pub(super) started_at: Duration,
    /// Whether there may be outputs to carry out.
    is_busy: bool,
    /// An output that the process froze before carrying out.
    interrupted: Option<Output>,
}

#[derive(Clone, Copy)]
enum Source {
    Network,
    Search,
    Player,
    Timer,
}

impl Process {
    pub(super) fn new(
        machine: RingMachine<Ideal>,
        person: usize,
        host: usize,
        is_calm: bool,
        now: Duration,
    ) -> Self {
        Self {
            machine,
            player: Player::new(is_calm),
            observer: Observer::default(),
            host,
            is_listening: host == person,
            is_searching: false,
            dial_at: None,
            port: None,
            frozen_until: now,
            scheduled: None,
            started_at: now,
            is_busy: true,
            interrupted: None,
        }
    }

    /// When it next has something to do, if the network next has something for it at `arrival`.
    pub(super) fn due(&self, arrival: Option<Duration>) -> Option<Duration> {
        let mut due = self.is_busy.then_some(Duration::ZERO);
        for (time, _) in self.sources(arrival) {
            if due.is_none() || time.is_some() && time < due {
                due = time;
            }
        }
        due.map(|due| due.max(self.frozen_until))
    }

    fn sources(&self, arrival: Option<Duration>) -> [(Option<Duration>, Source); 4] {
        [
            (arrival, Source::Network),
            (self.dial_at, Source::Search),
            (self.player.due().filter(|_| self.machine.wants_commands()), Source::Player),
            (self.machine.poll_timeout().map(|time| self.started_at + time), Source::Timer),
        ]
    }

    fn handle(&mut self, input: Input, now: Duration) {
        let now = now - self.started_at;
        let is_timeout = matches!(input, Input::Timeout);
        self.machine.handle(input, now);
        self.is_busy = true;
        let spins = is_timeout && self.machine.poll_timeout().is_some_and(|due| due <= now);
        assert!(!spins, "a timeout is due again at once");
    }
}

impl Simulation<'_> {
    /// Takes an input unless there are outputs left, and carries those out until something stops it.
    pub(super) fn step(&mut self, person: usize) {
        if let Some(output) = self.process(person).interrupted.take() {
            self.carry_out(person, output);
        } else if !self.process(person).is_busy {
            self.select(person);
        }
        while let Some(process) = &mut self.people[person].process {
            let Some(output) = process.machine.poll_output() else {
                process.is_busy = false;
                return self.note_wait(person);
            };
            let is_resuming = self.world.now == process.started_at && self.cards.has_begun();
            let is_in_trouble = is_resuming || process.observer.has_seen_a_vote;
            match self.next_disruption(person, is_in_trouble) {
                None => self.carry_out(person, output),
                Some(Disruption::Failure) => self.fail(person, output),
                Some(crash @ (Disruption::Crash | Disruption::PowerCut)) => {
                    if let Output::File(change) = &output {
                        self.people[person].disk.tear(change, self.world);
                    }
                    self.disrupt(person, crash);
                }
                Some(disruption) => {
                    self.process(person).interrupted = Some(output);
                    return self.disrupt(person, disruption);
                }
            }
        }
    }

    /// Takes any one of the inputs that are ready, as `select!` does.
    fn select(&mut self, person: usize) {
        let (now, arrival) = (self.world.now, self.network.due(person));
        let sources = self.process(person).sources(arrival);
        let ready = sources.map(|(due, source)| (due.filter(|due| *due <= now), source));
        let input = match self.world.advance(ready).expect("something is due") {
            Source::Network => self.receive(person),
            Source::Search => {
                let process = self.process(person);
                process.dial_at = None;
                let host = process.host;
                if !self.is_hosting(host) {
                    return;
                }
                let key = self.scenario.configs[host].key.public_key();
                let port = self.network.connect(person, host, self.world);
                let process = self.process(person);
                (process.port, process.is_searching) = (Some(port), false);
                process.handle(Input::HostKey(Box::new(key)), now);
                Input::Connected([0; 32])
            }
            Source::Player => {
                let command = self.process(person).player.command();
                self.note_command(person, &command);
                Input::Command(command)
            }
            Source::Timer => Input::Timeout,
        };
        self.world.trace(format_args!("p{person} <- {}", brief_input(&input)));
        self.process(person).handle(input, now);
    }

    fn receive(&mut self, person: usize) -> Input {
        let (port, arrival) = self.network.receive(person);
        let guest = Guest(port.link as u64);
        if let Arrival::Closed = arrival {
            self.network.close(port, self.world.now);
        }
        match (arrival, port.is_host) {
            (Arrival::Opened, _) => {
                let key =
                    self.scenario.configs[self.network.person_at(port.other())].key.public_key();
                Input::Arrived(guest, Box::new(key))
            }
            (Arrival::Message(bytes), true) => Input::MessageFrom(guest, bytes),
            (Arrival::Message(bytes), false) => Input::Message(bytes),
            (Arrival::Closed, true) => Input::Gone(guest),
            (Arrival::Closed, false) => Input::Disconnected(LinkError::Closed),
        }
    }

    fn carry_out(&mut self, person: usize, output: Output) {
        if !matches!(output, Output::Send(_) | Output::SendDeal(_) | Output::SendTo(..)) {
            self.world.trace(format_args!("p{person}    {output:?}"));
        }
        let host_port = |Guest(link)| Port { link: link as usize, is_host: true };
        match output {
            Output::Send(message) => self.send_up(person, Lane::Play, message),
            Output::SendDeal(message) => self.send_up(person, Lane::Deal, message),
            Output::SendTo(guest, lane, message) => {
                self.check_down(person, &message);
                self.network.send(host_port(guest), lane, message, self.world);
            }
            Output::Dismiss(guest) => self.network.close(host_port(guest), self.world.now),
            Output::Event(event) => {
                self.check_event(person, &event);
                self.schedule_disruption(person, &event);
                let process = self.people[person].process.as_mut().expect("it is running");
                process.player.observe(&event, &self.scenario, self.world);
            }
            Output::File(change) => {
                self.is_closed |=
                    matches!(change, FileOp::DeleteSave) && self.process(person).host == person;
                self.people[person].disk.apply(&change);
            }
            Output::Reconnect => {
                self.hang_up(person);
                let dial_at = self.world.now + self.world.span(if self.is_calm { 1 } else { 8 });
                let process = self.process(person);
                (process.is_searching, process.dial_at) = (true, Some(dial_at));
            }
            Output::HangUp => self.hang_up(person),
            Output::End(outcome) => {
                self.check_outcome(person, &outcome);
                self.stop(person);
            }
            Output::Deal(..) => panic!("a ring table runs no circuit"),
        }
    }

    fn send_up(&mut self, person: usize, lane: Lane, message: Vec<u8>) {
        self.check_up(person, &message);
        let port = self.process(person).port.expect("a message needs a connection");
        self.network.send(port, lane, message, self.world);
    }

    /// The last messages may be lost.
    fn hang_up(&mut self, person: usize) {
        for port in self.network.ports_of(person) {
            if !self.is_calm && self.world.one_in(8) {
                let noticed = self.world.now + self.world.span(self.scenario.timeout.as_secs());
                self.network.cut(port.other(), noticed, self.world);
            }
            self.network.close(port, self.world.now);
        }
        let process = self.process(person);
        (process.port, process.dial_at) = (None, None);
        (process.is_listening, process.is_searching) = (false, false);
    }

    /// Fails an output that can fail. The store takes back a write that failed half way.
    fn fail(&mut self, person: usize, output: Output) {
        let cause = io::Error::other("it was planned");
        let failure = match &output {
            Output::File(FileOp::DeleteSave) => return self.carry_out(person, output),
            Output::File(_) => Input::StorageFailed(StorageError::new(Path::new("disk"), cause)),
            Output::Event(event) => {
                self.check_event(person, event);
                // A program that has no save leaves.
                self.people[person].has_quit = true;
                Input::PlayerFailed(cause)
            }
            _ => return self.carry_out(person, output),
        };
        let now = self.world.now;
        self.world.trace(format_args!("p{person} !! {output:?} fails"));
        self.process(person).handle(failure, now);
    }
}

/// An input with its message decoded, and cut short.
fn brief_input(input: &Input) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| {
        let text = match input {
            Input::Message(bytes) => format!("{:?}", decode::<Down>(bytes)),
            Input::MessageFrom(guest, bytes) => format!("{guest:?} {:?}", decode::<Up>(bytes)),
            Input::Connected(_) => "Connected".to_owned(),
            input => format!("{input:?}"),
        };
        let is_hex = |word: &str| word.len() > 32 && word.bytes().all(|it| it.is_ascii_hexdigit());
        text.split_inclusive(['(', ')']).try_for_each(|part| match part.strip_suffix(')') {
            Some(word) if is_hex(word) => write!(f, "{})", &word[..4]),
            _ => f.write_str(part),
        })
    })
}

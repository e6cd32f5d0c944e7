//! Real machines of one ring table in memory and in virtual time, for the tests and the fuzz
//! targets. A cheat is an honest machine whose messages are changed on their way.

use std::collections::VecDeque;
use std::num::NonZeroU64;
use std::sync::Arc;
use std::time::Duration;

use nodealer_mpc::LinkError;
use nodealer_poker::{Action, Game, SeatId};
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::SeedableRng;

use super::crypto::Real;
use super::participant::{Participant, RingMachine};
use super::signed::{Body, Hash, Signed};
use super::wire::{Down, Up};
use super::{ResumeAs, RingSave};
use crate::codec::{decode, encode};
use crate::heads_up::harness::Disk;
use crate::{
    Command, Config, DriverData, FirstConnection, Guest, Input, Machine, MatchView, Outcome,
    Output, ReceiptsFile, Settings, SigningKey, TableEvent,
};

pub(super) const TIMEOUT: Duration = Duration::from_secs(30);

/// Player `index` sits in the seat of that index.
pub(super) fn seat_of(index: usize) -> SeatId {
    SeatId::new(index).expect("the table has that seat")
}

pub(super) fn key_of(index: usize) -> SigningKey {
    SigningKey::from_secret(&[index as u8 + 1; 32])
}

pub(super) fn signed_by<T: Body>(index: usize, on: Hash, body: T) -> Signed<T> {
    Signed::new::<Real>(&key_of(index), seat_of(index), on, body)
}

pub(super) fn settings(game: Game, hands: u64) -> Settings {
    Settings { game, hands: NonZeroU64::new(hands), clock: 0, ..Settings::default() }
}

pub(super) struct Player {
    /// `None` once it has crashed or ended.
    machine: Option<RingMachine<Real>>,
    /// The host's number for its connection, while it is connected.
    connection: Option<Guest>,
    pub(super) disk: Disk,
    pub(super) events: Vec<TableEvent>,
    pub(super) view: Option<MatchView>,
    pub(super) outcome: Option<Outcome>,
}

enum Packet {
    Up(usize, Guest, Vec<u8>),
    Down(usize, Guest, Vec<u8>),
    Cut(usize, Guest),
}

/// Replaces a message to or from the guest of this index with any number of messages.
type Tamper<M> = Box<dyn FnMut(usize, M) -> Vec<M>>;

pub(super) struct TestTable {
    pub(super) players: Vec<Player>,
    pub(super) host: usize,
    pub(super) on_up: Tamper<Up>,
    pub(super) on_down: Tamper<Down>,
    packets: VecDeque<Packet>,
    now: Duration,
    /// Numbers the connections, and seeds the machines.
    count: u64,
    /// Adjusts every player's `Config`.
    configure: fn(&mut Config),
}

impl TestTable {
    /// A table at which all have sat down, and which has not yet started.
    pub(super) fn new(settings: Settings, players: usize) -> Self {
        Self::with_config(settings, players, |_| ())
    }

    pub(super) fn with_config(
        settings: Settings,
        players: usize,
        configure: fn(&mut Config),
    ) -> Self {
        let (on_up, on_down) = (Box::new(|_, up| vec![up]), Box::new(|_, down| vec![down]));
        let (packets, now) = (VecDeque::new(), Duration::ZERO);
        let mut table = Self {
            players: Vec::new(),
            host: 0,
            on_up,
            on_down,
            packets,
            now,
            count: 0,
            configure,
        };
        let seats = settings.game.spec().max_players().min(players + 1).min(9);
        let machine = RingMachine::host(
            table.config(0),
            settings,
            seats,
            Some(DriverData::default()),
            table.rng(),
            now,
        );
        table.add(machine.expect("the settings are playable"));
        (1..players).for_each(|_| table.join(false));
        table
    }

    fn config(&self, index: usize) -> Config {
        let name = format!("p{index}").parse().expect("the name is short");
        let mut config = Config::new(name, Arc::new(key_of(index)), TIMEOUT);
        (self.configure)(&mut config);
        config
    }

    fn rng(&mut self) -> ChaCha20Rng {
        self.count += 1;
        ChaCha20Rng::seed_from_u64(self.count)
    }

    fn add(&mut self, machine: RingMachine<Real>) {
        let (disk, events) = (Disk::default(), Vec::new());
        self.players.push(Player {
            machine: Some(machine),
            connection: None,
            disk,
            events,
            view: None,
            outcome: None,
        });
        let index = self.players.len() - 1;
        if index != self.host {
            self.dial(index);
        }
        self.drain(index);
        self.deliver();
    }

    pub(super) fn join(&mut self, watches: bool) {
        let mut first = FirstConnection::new([0; 32], key_of(self.host).public_key());
        (first.can_reconnect, first.save) = (true, Some(DriverData::default()));
        let mut config = self.config(self.players.len());
        config.preferences.watch = watches;
        let machine = RingMachine::join(config, first, self.rng(), self.now);
        self.add(machine);
    }

    fn dial(&mut self, index: usize) {
        self.count += 1;
        self.players[index].connection = Some(Guest(self.count));
        self.input(
            self.host,
            Input::Arrived(Guest(self.count), Box::new(key_of(index).public_key())),
        );
    }

    /// Connects a guest that is looking for its host.
    pub(super) fn reconnect(&mut self, index: usize) {
        self.dial(index);
        self.input(index, Input::HostKey(Box::new(key_of(self.host).public_key())));
        self.input(index, Input::Connected([0; 32]));
        self.deliver();
    }

    pub(super) fn cut(&mut self, index: usize) {
        if let Some(guest) = self.players[index].connection.take() {
            self.input(self.host, Input::Gone(guest));
            self.input(index, Input::Disconnected(LinkError::Closed));
        }
    }

    pub(super) fn crash(&mut self, index: usize) {
        self.players[index].machine = None;
        let guests = if index == self.host { 0..self.players.len() } else { index..index + 1 };
        guests.for_each(|guest| self.cut(guest));
        self.deliver();
    }

    /// Starts a player's program again, from what a power cut would leave of its save.
    pub(super) fn resume(&mut self, index: usize, hosts: bool) {
        let (rng, config, player) = (self.rng(), self.config(index), &mut self.players[index]);
        player.disk.save = player.disk.synced.clone();
        let save =
            RingSave::read([&player.disk.save[0], &player.disk.save[1]]).expect("it was saved");
        let receipts = ReceiptsFile::new("receipts".into(), player.disk.receipts.clone());
        let resume_as = if hosts { ResumeAs::Host } else { ResumeAs::Guest { patience: TIMEOUT } };
        let machine = RingMachine::resume(config, save, Some(receipts), resume_as, rng, self.now);
        (player.machine, player.outcome) = (Some(machine.expect("the save is whole")), None);
        self.drain(index);
        if hosts { self.host = index } else { self.reconnect(index) }
    }

    pub(super) fn participant(&self, index: usize) -> Option<&Participant<Real>> {
        self.players[index].machine.as_ref()?.participant()
    }

    pub(super) fn command(&mut self, index: usize, command: Command) {
        self.input(index, Input::Command(command));
        self.deliver();
    }

    /// Gives the host these bytes from guest `index`, or with `to_guest` the other way.
    pub(super) fn inject(&mut self, index: usize, to_guest: bool, bytes: Vec<u8>) {
        match self.players[index].connection {
            Some(_) if to_guest => self.input(index, Input::Message(bytes)),
            Some(guest) => self.input(self.host, Input::MessageFrom(guest, bytes)),
            None => {}
        }
        self.deliver();
    }

    pub(super) fn wait(&mut self, time: Duration) {
        self.now += time;
        (0..self.players.len()).for_each(|index| self.input(index, Input::Timeout));
        self.deliver();
    }

    /// The running player whose turn it is.
    pub(super) fn actor(&self) -> Option<usize> {
        let has_turn =
            |player: &Player| player.view.as_ref().is_some_and(|view| view.turn().is_some());
        self.players.iter().position(|player| player.machine.is_some() && has_turn(player))
    }

    /// Says whether a decision was due.
    pub(super) fn act(&mut self, action: Action) -> bool {
        self.actor().map(|index| self.command(index, Command::Act { id: None, action })).is_some()
    }

    /// Checks, calls, draws two or shows, and says whether a decision was due.
    pub(super) fn stay_in(&mut self) -> bool {
        let Some(view) = self.actor().and_then(|index| self.players[index].view.as_ref()) else {
            return false;
        };
        let Some(((_, decision), hand)) = view.turn().zip(view.hand()) else { return false };
        self.act(match decision.options {
            options if options.draw => Action::Draw { discard: hand.cards()[..2].to_vec() },
            options if options.call.is_some() => Action::Call,
            options => options.passive(),
        })
    }

    /// Plays on until no decision is due, or many have been made.
    pub(super) fn play_on(&mut self) {
        (0..300).take_while(|_| self.stay_in()).for_each(drop);
    }

    fn input(&mut self, index: usize, input: Input) {
        if let Some(machine) = &mut self.players[index].machine {
            machine.handle(input, self.now);
            self.drain(index);
        }
    }

    fn drain(&mut self, index: usize) {
        while let Some(output) =
            self.players[index].machine.as_mut().and_then(RingMachine::poll_output)
        {
            let at =
                |guest| self.players.iter().position(|player| player.connection == Some(guest));
            let connection = self.players[index].connection;
            match output {
                Output::Send(bytes) | Output::SendDeal(bytes) => {
                    self.packets.extend(connection.map(|guest| Packet::Up(index, guest, bytes)));
                }
                Output::SendTo(guest, _, bytes) => {
                    self.packets.extend(at(guest).map(|to| Packet::Down(to, guest, bytes)))
                }
                Output::Dismiss(guest) => {
                    self.packets.extend(at(guest).map(|to| Packet::Cut(to, guest)))
                }
                Output::HangUp | Output::Reconnect => {
                    let guests = self
                        .players
                        .iter()
                        .enumerate()
                        .filter(|(other, _)| index == self.host || *other == index);
                    self.packets.extend(guests.filter_map(|(other, player)| {
                        Some(Packet::Cut(other, player.connection?))
                    }));
                }
                Output::Event(event) => {
                    MatchView::follow(&mut self.players[index].view, &event);
                    self.players[index].events.push(event);
                }
                Output::File(change) => self.players[index].disk.apply(&change),
                Output::End(outcome) => {
                    (self.players[index].outcome, self.players[index].machine) =
                        (Some(outcome), None)
                }
                Output::Deal(..) => unreachable!("a ring table garbles nothing"),
            }
        }
    }

    fn deliver(&mut self) {
        while let Some(packet) = self.packets.pop_front() {
            let (Packet::Up(index, guest, _)
            | Packet::Down(index, guest, _)
            | Packet::Cut(index, guest)) = packet;
            match packet {
                _ if self.players[index].connection != Some(guest) => {}
                Packet::Up(_, _, bytes) => {
                    for message in (self.on_up)(index, decode(&bytes).expect("our own message")) {
                        self.input(self.host, Input::MessageFrom(guest, encode(&message)));
                    }
                }
                Packet::Down(_, _, bytes) => {
                    for message in (self.on_down)(index, decode(&bytes).expect("our own message")) {
                        self.input(index, Input::Message(encode(&message)));
                    }
                }
                Packet::Cut(..) => self.cut(index),
            }
        }
    }
}

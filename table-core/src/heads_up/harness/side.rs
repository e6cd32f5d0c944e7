//! One machine, with a driver that keeps all that it puts out.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use nodealer_mpc::Seat;
use nodealer_poker::{self as poker, Action, Card, Decision, Move};

use super::{Disk, deal};
use crate::codec::{decode, encode};
use crate::heads_up::Stage;
use crate::heads_up::play::Match;
use crate::heads_up::signed_state::Awaited;
use crate::heads_up::wire::{Message, Step};
use crate::receipts::{Chain, DecisionLine, Header, Receipt};
use crate::score::Change;
use crate::{
    Command, Config, DriverData, FirstConnection, HeadsUp, Input, Machine, Outcome, Output,
    ReceiptsFile, SavedMatchError, Settings, SigningKey, StorageError, TableEvent,
};

pub(crate) fn key(seat: Seat) -> SigningKey {
    SigningKey::from_secret(&[seat as u8; 32])
}

#[derive(Clone)]
pub(crate) struct Setup {
    pub(crate) settings: Settings,
    /// A match that is not saved cannot reconnect either.
    pub(crate) is_saved: bool,
    pub(crate) pause: Duration,
    /// Whether a batch is done as soon as it is ordered, or waits for [`Side::finish_batch`].
    pub(crate) deals_at_once: bool,
    /// The first connection's, and so the match's.
    pub(crate) id: [u8; 32],
    /// Makes each player's other choices.
    pub(crate) choose: fn(&mut Config),
}

impl Default for Setup {
    fn default() -> Self {
        Settings::default().into()
    }
}

impl From<Settings> for Setup {
    fn from(settings: Settings) -> Self {
        Self {
            settings,
            is_saved: true,
            pause: Duration::ZERO,
            deals_at_once: true,
            id: [0; 32],
            choose: |_| (),
        }
    }
}

impl Setup {
    pub(crate) const TIMEOUT: Duration = Duration::from_secs(30);

    fn config(&self, seat: Seat) -> Config {
        let name = seat.to_string().parse().expect("it is a name");
        let mut config =
            Config { pause: self.pause, ..Config::new(name, Arc::new(key(seat)), Self::TIMEOUT) };
        (self.choose)(&mut config);
        config
    }
}

pub(crate) struct Side {
    pub(crate) seat: Seat,
    pub(crate) setup: Setup,
    pub(crate) now: Duration,
    pub(crate) disk: Disk,
    /// Every output that was carried out but the last, in this run and those before it.
    pub(crate) done: Vec<Output>,
    pub(crate) outcome: Option<Outcome>,
    /// What it has sent and the peer has not received.
    pub(crate) in_flight: VecDeque<Vec<u8>>,
    /// How many changes to its files succeed before the disk is full.
    pub(crate) writes_left: usize,
    /// A check that fails just as the connection is next dropped.
    pub(crate) late_failure: Option<nodealer_mpc::Error>,
    machine: HeadsUp,
    batch: Option<usize>,
    next_deal: usize,
}

impl Side {
    pub(crate) fn new(seat: Seat, setup: &Setup) -> Self {
        let mut first = FirstConnection::new(setup.id, key(seat.peer()).public_key());
        (first.can_reconnect, first.save) =
            (setup.is_saved, setup.is_saved.then(DriverData::default));
        let (config, now) = (setup.config(seat), Duration::ZERO);
        let machine = match seat {
            Seat::Host => HeadsUp::host(config, setup.settings.clone(), first, now)
                .expect("the settings are valid"),
            Seat::Guest => HeadsUp::join(config, first, now),
        };
        let mut side = Self {
            seat,
            setup: setup.clone(),
            now,
            disk: Disk::default(),
            done: Vec::new(),
            outcome: None,
            in_flight: VecDeque::new(),
            writes_left: usize::MAX,
            late_failure: None,
            machine,
            batch: None,
            next_deal: 0,
        };
        side.carry_out();
        side
    }

    /// Starts the program again on `disk`.
    pub(crate) fn resume(&mut self, disk: Disk) -> Result<(), SavedMatchError> {
        let (config, save) = (self.setup.config(self.seat), disk.read_save()?);
        let receipts = ReceiptsFile::new("receipts".into(), disk.receipts.clone());
        self.machine = HeadsUp::resume(config, save, Some(receipts), Setup::TIMEOUT, self.now)?;
        (self.disk, self.outcome, self.batch) = (disk, None, None);
        self.in_flight.clear();
        self.carry_out();
        Ok(())
    }

    pub(crate) fn give(&mut self, input: Input) {
        self.machine.handle(input, self.now);
        self.carry_out();
    }

    pub(crate) fn hear(&mut self, message: Message) {
        self.give(Input::Message(encode(&message)));
    }

    pub(crate) fn command(&mut self, command: Command) {
        if self.machine.wants_commands() {
            self.give(Input::Command(command));
        }
    }

    pub(crate) fn act(&mut self, action: Action) {
        self.command(Command::Act { id: None, action });
    }

    /// Loses any connection, and finds this one. Each has other deals than the last.
    pub(crate) fn connect(&mut self, number: u8) {
        if self.is_connected() {
            self.give(Input::Disconnected(nodealer_mpc::LinkError::Closed));
        }
        self.in_flight.clear();
        self.next_deal = 5 * usize::from(number);
        self.give(Input::Connected([number; 32]));
    }

    /// Answers the order for a batch, and says whether there was one.
    pub(crate) fn finish_batch(&mut self) -> bool {
        let Some(count) = self.batch.take() else { return false };
        let numbers = self.next_deal..self.next_deal + count;
        self.next_deal = numbers.end;
        let settings = &self.setup.settings;
        let game = if settings.may_change_stakes() { poker::Game::Draw } else { settings.game };
        let deals = numbers.map(|n| deal(game, self.seat, n)).collect();
        self.give(Input::Dealt { deals, bytes: 0, time: Duration::ZERO });
        true
    }

    fn carry_out(&mut self) {
        while let Some(output) = self.machine.poll_output() {
            match &output {
                Output::Send(bytes) => self.in_flight.push_back(bytes.clone()),
                Output::File(change) if self.writes_left == 0 => {
                    self.writes_left = usize::MAX;
                    let cause = io::Error::other(format!("no room for {change:?}"));
                    let error = StorageError::new("disk".as_ref(), cause);
                    self.machine.handle(Input::StorageFailed(error), self.now);
                }
                Output::File(change) => {
                    self.writes_left -= 1;
                    self.disk.apply(change);
                }
                Output::Deal(_, count) => assert_eq!(self.batch.replace(*count), None),
                Output::Reconnect | Output::HangUp => {
                    self.batch = None;
                    if let Some(error) = self.late_failure.take() {
                        self.machine.handle(Input::DealFailed(error), self.now);
                    }
                }
                Output::Event(_) | Output::End(_) => {}
                Output::SendDeal(_) | Output::SendTo(..) | Output::Dismiss(_) => {
                    unreachable!("{output:?}")
                }
            }
            match output {
                Output::End(outcome) => self.outcome = Some(outcome),
                output => self.done.push(output),
            }
        }
        if self.setup.deals_at_once {
            self.finish_batch();
        }
    }

    pub(crate) fn deadline(&self) -> Option<Duration> {
        self.machine.poll_timeout()
    }

    pub(in crate::heads_up) fn played(&self) -> Option<&Match> {
        if let Stage::Playing(played) = &self.machine.stage { Some(played) } else { None }
    }

    /// Whether it has a connection, even one on which the peer has yet to rejoin.
    fn is_connected(&self) -> bool {
        use crate::heads_up::connection::Connection::Searching;
        self.played().is_some_and(|played| !matches!(played.connection, Searching(_)))
    }

    pub(crate) fn is_up(&self) -> bool {
        self.played().is_some_and(|played| played.connection.is_up())
    }

    pub(crate) fn turn(&self) -> Option<Decision> {
        let state = &self.played().filter(|played| !played.state.is_unconfirmed())?.state;
        if let Awaited::OurDecision(turn) = state.awaited() { Some(*turn) } else { None }
    }

    /// Makes a legal decision from any two bytes, and says whether one was due.
    pub(crate) fn decide(&mut self, [kind, amount]: [u8; 2]) -> bool {
        let Some(Decision { options, .. }) = self.turn() else { return false };
        self.act(match (kind % 8, options.raise) {
            (1, _) if options.fold => Action::Fold,
            (1, _) if options.muck => Action::Muck,
            (2, Some(range)) => Action::Raise { to: range.max },
            (3, Some(range)) => Action::Raise { to: range.max.min(range.min + u64::from(amount)) },
            _ if options.call.is_some() => Action::Call,
            _ if options.draw => {
                let held = self.cards().iter().enumerate();
                let chosen = held.filter(|(place, _)| amount >> place & 1 == 1);
                Action::Draw { discard: chosen.map(|(_, &card)| card).collect() }
            }
            _ => options.passive(),
        });
        true
    }

    /// Checks, calls, stands pat or shows, and says whether a decision was due.
    pub(crate) fn check_or_call(&mut self) -> bool {
        self.decide([0, 0])
    }

    fn cards(&self) -> &[Card] {
        let held = self.hand_events().filter_map(|event| match event {
            poker::HandEvent::Dealt { cards, .. } => cards.as_deref(),
            _ => None,
        });
        held.last().unwrap_or_default()
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = &TableEvent> {
        self.done.iter().filter_map(|output| match output {
            Output::Event(event) => Some(event),
            _ => None,
        })
    }

    pub(crate) fn hand_events(&self) -> impl Iterator<Item = &poker::HandEvent> {
        self.events().filter_map(|event| match event {
            TableEvent::Hand(event) => Some(event),
            _ => None,
        })
    }

    /// All that it has sent but greetings and rejoins.
    pub(crate) fn sent(&self) -> impl Iterator<Item = Message> {
        self.done.iter().filter_map(|output| match output {
            Output::Send(bytes) => decode(bytes),
            _ => None,
        })
    }

    /// The hash of the lines in its receipts.
    pub(crate) fn chain(&self) -> Chain {
        let mut chain = Chain::default();
        for line in String::from_utf8_lossy(&self.disk.receipts).lines().skip(1) {
            let object = &line[..=line.rfind('}').expect("a line begins with an object")];
            if let Ok(header) = serde_json::from_str::<Header>(object) {
                chain.add(&header);
            } else if let Ok(decision) = serde_json::from_str::<DecisionLine>(object) {
                chain.add(&decision);
            } else if let Ok(change) = serde_json::from_str::<Change>(object) {
                chain.add(&change);
            } else {
                chain.add(&serde_json::from_str::<Receipt>(object).expect("it is a receipt"));
            }
        }
        chain
    }

    /// Any move, legal or not, with the signature that this seat expects of its peer.
    pub(crate) fn peer_decision(&self, chosen: Move) -> Message {
        let hand = self.played().map_or(0, |played| played.state.score().hands) + 1;
        let line = self.chain().add(&DecisionLine::new(hand, self.seat.peer(), chosen));
        Message::Step(Step::Decision(chosen, line.sign(&key(self.seat.peer()))))
    }
}

//! A match whose terms are agreed: the signed state, with a connection, files, a clock and a player.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use nodealer_mpc::{LinkError, Seat};
use nodealer_poker::{HandEvent, PerSeat};

use super::between_hands::BetweenHands;
use super::change_requests::PendingChanges;
use super::conclusion::Conclusion;
use super::connection::{Connection, Drops, OpenConnection, Search};
use super::signed_state::{Effect, Entry, SignedState};
use super::waits::Wait;
use super::wire::Message;
use super::{DealCircuit, Stage, is_closed_pipe};
use crate::chat::ChatLimit;
use crate::clock::OurClock;
use crate::codec::encode;
use crate::machine::Outputs;
use crate::receipts::{Header, ReceiptsWriter};
use crate::save::{FORMAT, Journal, Snapshot};
use crate::{
    Config, Ending, File, FileOp, FirstConnection, Input, Output, Preferences, ReceiptsFile, Save,
    SavedMatchError, TableEvent, TableStart,
};

pub(super) struct Match {
    pub(super) seat: Seat,
    pub(super) timeout: Duration,
    pub(super) preferences: Preferences,
    pub(super) circuit: Arc<DealCircuit>,
    pub(super) state: SignedState,
    journal: Option<Journal<Snapshot, Entry>>,
    receipts: ReceiptsWriter,
    pub(super) connection: Connection,
    pub(super) can_reconnect: bool,
    pub(super) drops: Drops,
    pub(super) between_hands: BetweenHands,
    pub(super) pending: PendingChanges,
    pub(super) wait: Wait,
    pub(super) clock: OurClock,
    /// Counts our decisions in this run.
    pub(super) turn_id: u64,
    /// The [`TableEvent::Dealt`] of the deal that we are ready for.
    pub(super) deal_cost: Option<TableEvent>,
    pub(super) our_chat: ChatLimit,
    pub(super) peer_chat: ChatLimit,
    /// Whether our player has asked to go, and should not be kept waiting.
    pub(super) has_quit: bool,
    pub(super) player_error: Option<io::Error>,
    /// The time of the input that is being handled.
    pub(super) now: Duration,
    /// What that input has led to.
    pub(super) outputs: Outputs,
}

impl Match {
    pub(super) fn begin(
        config: Config,
        seat: Seat,
        header: Header,
        circuit: Arc<DealCircuit>,
        FirstConnection { id, can_reconnect, save, .. }: FirstConnection,
        outputs: &mut Outputs,
    ) -> Self {
        let name = save.as_ref().map(|_| format!("{}-{seat}", &header.id[..8]));
        outputs.push_back(Output::File(FileOp::Create { name }));
        let snapshot = |driver| Snapshot { seat, header: header.clone(), driver, checkpoint: None };
        let journal = save.map(|driver| Journal::create(FORMAT, snapshot(driver), &[], outputs));
        let state = SignedState::new(seat, config.key.clone(), header);
        let connection = Connection::Up(Box::new(OpenConnection::new(id, 0)));
        let begun = Self::new(&config, seat, circuit, state, connection);
        outputs.push_back(begun.start_event(false));
        Self { journal, can_reconnect, ..begun }
    }

    pub(super) fn resume(
        config: Config,
        Save(save): Save,
        receipts: Option<ReceiptsFile>,
        patience: Duration,
        now: Duration,
        outputs: &mut Outputs,
    ) -> Result<Self, SavedMatchError> {
        let Snapshot { seat, header, checkpoint, .. } = &save.snapshot;
        if header.keys[*seat] != config.key.public_key() {
            return Err(SavedMatchError::OtherKey);
        }
        let mut state =
            SignedState::restore(*seat, config.key.clone(), header.clone(), checkpoint.clone());
        for (count, entry) in (1..).zip(&save.entries) {
            state.replay(entry.clone()).map_err(|fault| match entry {
                Entry::Heard(_) if count == save.entries.len() => {
                    SavedMatchError::Barred(fault.to_string())
                }
                _ => SavedMatchError::Damaged,
            })?;
        }
        let signed = checkpoint.as_ref().map(|point| point.score.hands);
        let resumed = receipts.map(|file| ReceiptsWriter::resume(file, header, signed, outputs));
        let (mut receipts, warning) = resumed.transpose()?.unwrap_or_default();
        outputs
            .extend(warning.map(|warning| Output::Event(TableEvent::Warning(warning.to_string()))));
        let journal = Some(Journal::reopen(FORMAT, &save, outputs));
        // A crash may have torn or lost these, and the peer may never be found.
        for line in state.take_receipt_lines() {
            receipts.append(line, outputs)?;
        }
        let search = Search { until: now.saturating_add(patience), cause: LinkError::Silent };
        if !state.is_closed() {
            let searching = Output::Event(TableEvent::Reconnecting { time_left: patience });
            outputs.extend([Output::Reconnect, searching]);
        }
        let circuit = Arc::new(DealCircuit::new(&header.settings));
        let resumed = Self::new(&config, *seat, circuit, state, Connection::Searching(search));
        Ok(Self { journal, receipts, can_reconnect: true, ..resumed })
    }

    fn new(
        config: &Config,
        seat: Seat,
        circuit: Arc<DealCircuit>,
        state: SignedState,
        connection: Connection,
    ) -> Self {
        Self {
            seat,
            timeout: config.timeout,
            preferences: config.preferences,
            circuit,
            clock: OurClock::new(state.settings()),
            state,
            journal: None,
            receipts: ReceiptsWriter::default(),
            connection,
            can_reconnect: false,
            drops: Drops::default(),
            between_hands: BetweenHands::new(config),
            pending: PendingChanges::default(),
            wait: Wait::default(),
            turn_id: 0,
            deal_cost: None,
            our_chat: ChatLimit::for_us(),
            peer_chat: ChatLimit::for_peer(),
            has_quit: false,
            player_error: None,
            now: Duration::ZERO,
            outputs: Outputs::new(),
        }
    }

    pub(super) fn handle(
        mut self: Box<Self>,
        input: Input,
        now: Duration,
        outputs: &mut Outputs,
    ) -> Stage {
        self.now = now;
        let handled = self.on_input(input).and_then(|()| self.catch_up());
        let conclusion = handled.err().map(|ending| self.conclude(ending));
        outputs.append(&mut self.outputs);
        match conclusion {
            Some(end) => Stage::Ending(Box::new(Conclusion { played: Some(self), ..end })),
            None => Stage::Playing(self),
        }
    }

    /// Here and below, an `Err` ends the match.
    fn on_input(&mut self, input: Input) -> Result<(), Ending> {
        match input {
            Input::Command(command) => self.on_command(command),
            Input::Message(bytes) => self.on_message(&bytes),
            Input::Dealt { deals, bytes, time } => {
                self.on_dealt(deals, bytes, time);
                Ok(())
            }
            Input::DealFailed(error) => match error.into() {
                // The play lane reports this too, after any last steps.
                Ending::Disconnected(_) => Ok(()),
                ending => Err(ending),
            },
            Input::Disconnected(cause) => match cause.into() {
                Ending::Disconnected(cause) => self.lose_connection(cause),
                ending => Err(ending),
            },
            Input::Connected(id) => {
                self.on_connected(id);
                Ok(())
            }
            Input::Arrived(..) | Input::MessageFrom(..) | Input::Gone(_) | Input::HostKey(_) => {
                Ok(())
            }
            Input::Refused(reason) => Err(Ending::Refused(reason)),
            Input::Path(path) => {
                self.on_path(path);
                Ok(())
            }
            Input::Warning(text) => {
                self.tell(TableEvent::Warning(text));
                Ok(())
            }
            Input::Timeout => self.on_timeout(),
            Input::StorageFailed(error) => Err(Ending::Storage(error)),
            Input::PlayerFailed(error) if self.is_saved() && !is_closed_pipe(&error) => {
                Err(Ending::PlayerFailed(error))
            }
            Input::PlayerFailed(error) => {
                self.player_error.get_or_insert(error);
                self.quit()
            }
        }
    }

    /// Does all that needs no waiting.
    fn catch_up(&mut self) -> Result<(), Ending> {
        if let Some(ending) = self.state.result().filter(|_| self.state.is_closed()) {
            return Err(ending);
        }
        // A saved match may turn out to be outdated, so its player is told nothing until then.
        if self.state.is_unconfirmed() {
            return Ok(());
        }
        self.flush()?;
        self.go_on_to_next_hand()?;
        self.flush()?;
        self.order_deals();
        self.renew_wait();
        self.acknowledge();
        Ok(())
    }

    /// Passes on the signed state's effects. Each input is on the disk before anything that it caused.
    pub(super) fn flush(&mut self) -> Result<(), Ending> {
        loop {
            let effect = self.state.next_effect();
            if let (Some(journal), false) =
                (&mut self.journal, matches!(effect, Some(Effect::Log(_))))
            {
                journal.commit(&mut self.outputs);
            }
            match (effect, &mut self.journal) {
                (None, _) => return Ok(()),
                (Some(Effect::Log(entry)), Some(journal)) => journal.log(entry),
                (Some(Effect::Log(_)), None) => {}
                (Some(Effect::Checkpoint(point, kept)), journal) => {
                    self.outputs.push_back(Output::File(FileOp::Sync(File::Receipts)));
                    if let Some(journal) = journal {
                        journal.checkpoint(
                            |saved| saved.checkpoint = Some(point),
                            &kept,
                            &mut self.outputs,
                        );
                    }
                }
                (Some(Effect::Send(message)), _) => self.send(&message),
                (Some(Effect::ReceiptLine(line)), _) => {
                    self.receipts.append(line, &mut self.outputs)?
                }
                (Some(Effect::Event(event)), _) => self.report(event),
            }
        }
    }

    fn report(&mut self, event: TableEvent) {
        let has_started = matches!(event, TableEvent::Hand(HandEvent::Start(_)));
        if has_started {
            self.between_hands.hand_started();
            self.outputs.extend(self.deal_cost.take().map(Output::Event));
        }
        let is_settled = matches!(event, TableEvent::Hand(HandEvent::End(_)));
        self.pending.note(&event, self.seat);
        self.tell(event);
        if has_started {
            self.tell_level();
        }
        if is_settled && self.state.may_reveal() && self.state.result().is_none() {
            self.tell(TableEvent::MayReveal);
        }
    }

    /// Without a connection it sends nothing. The next one repeats whatever matters.
    pub(super) fn send(&mut self, message: &Message) {
        if self.connection.is_up() {
            self.outputs.push_back(Output::Send(encode(message)));
        }
    }

    pub(super) fn tell(&mut self, event: TableEvent) {
        self.outputs.push_back(Output::Event(event));
    }

    pub(super) fn start_event(&self, resumed: bool) -> Output {
        let Header { id, keys, names, settings } = self.state.header().clone();
        let score = self.state.score();
        Output::Event(TableEvent::Start(TableStart {
            you: Some(self.seat.into()),
            id,
            resumed,
            seats: 2,
            keys: Box::new(keys.into()),
            bought: PerSeat::from_fn(|seat| score.bought(&settings, seat)).into(),
            names: names.into(),
            settings: settings.amended(score.amendments),
            shuffle: Some(self.circuit.shuffle().kind()),
        }))
    }

    pub(super) fn is_saved(&self) -> bool {
        self.journal.is_some()
    }
}

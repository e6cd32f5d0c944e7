//! A seat from its first message to its last output.

use std::sync::Arc;
use std::time::Duration;

use nodealer_mpc::LinkError;
use nodealer_poker::{SeatId, Seats};
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::SeedableRng;

use super::connection::HostConnection;
use super::{Participant, Role, wipe};
use crate::codec::{decode, encode};
use crate::machine::Outputs;
use crate::ring::crypto::Crypto;
use crate::ring::host::Hosting;
use crate::ring::signed::Hash;
use crate::ring::terms::{Table, Terms};
use crate::ring::wire::{Down, Hello, Up};
use crate::ring::{ResumeAs, RingSave};
use crate::{
    Config, DriverData, Ending, Fault, FileOp, FirstConnection, Input, Machine, Outcome, Output,
    ReceiptsFile, SavedMatchError, Settings, SettingsError,
};

pub(in crate::ring) struct RingMachine<C: Crypto> {
    stage: Stage<C>,
    outputs: Outputs,
}

enum Stage<C: Crypto> {
    /// A new guest awaits the terms.
    Joining(Box<Joining>),
    Seated(Box<Participant<C>>),
    /// The last outputs are being taken, and a failure of one can still change the ending.
    Ending(Box<Outcome>),
    Over,
}

struct Joining {
    config: Config,
    connection: FirstConnection,
    rng: ChaCha20Rng,
    deadline: Duration,
}

impl<C: Crypto> RingMachine<C> {
    pub(in crate::ring) fn host(
        config: Config,
        settings: Settings,
        seats: usize,
        save: Option<DriverData>,
        mut rng: ChaCha20Rng,
        now: Duration,
    ) -> Result<Self, SettingsError> {
        let table = Table::new(Terms { nonce: Hash::random(&mut rng), seats, settings })?;
        let role = Role::Host(Box::new(Hosting::new(Vec::new(), now)));
        let mut participant = Participant::new(config, Arc::new(table), role, save, rng);
        participant.take_seat(Some((SeatId::FIRST, 0)));
        participant.is_trusting = false;
        Ok(Self::seated(participant, now))
    }

    pub(in crate::ring) fn join(
        config: Config,
        connection: FirstConnection,
        rng: ChaCha20Rng,
        now: Duration,
    ) -> Self {
        let watches = config.preferences.watch;
        let hello = Up::Hello(Hello { watches, table: None, copy: None, hand: None });
        let deadline = now.saturating_add(config.timeout);
        let stage = Stage::Joining(Box::new(Joining { config, connection, rng, deadline }));
        Self { stage, outputs: [Output::Send(encode(&hello))].into() }
    }

    pub(in crate::ring) fn resume(
        config: Config,
        save: RingSave,
        receipts: Option<ReceiptsFile>,
        resume_as: ResumeAs,
        rng: ChaCha20Rng,
        now: Duration,
    ) -> Result<Self, SavedMatchError> {
        Participant::resume(config, save, receipts, resume_as, rng, now)
            .map(|participant| Self::seated(participant, now))
    }

    fn seated(participant: Participant<C>, now: Duration) -> Self {
        let mut machine =
            Self { stage: Stage::Seated(Box::new(participant)), outputs: Outputs::new() };
        machine.handle(Input::Timeout, now);
        machine
    }

    #[cfg(any(test, fuzzing))]
    pub(in crate::ring) fn participant(&self) -> Option<&Participant<C>> {
        if let Stage::Seated(participant) = &self.stage { Some(participant) } else { None }
    }

    fn await_terms(&mut self, mut joining: Box<Joining>, input: Input, now: Duration) -> Stage<C> {
        let ending = match input {
            Input::Message(bytes) => match decode(&bytes) {
                Some(Down::Welcome(welcome)) => match Table::new(welcome.terms) {
                    Ok(table) => {
                        // The seat's generator is a new one, so that none is left behind in the box.
                        let rng = ChaCha20Rng::from_rng(&mut joining.rng);
                        wipe(&mut joining.rng);
                        let Joining { config, connection, deadline, .. } = *joining;
                        let role = Role::Guest(HostConnection::first(&connection, deadline));
                        let participant =
                            Participant::new(config, Arc::new(table), role, connection.save, rng);
                        return self.run(Box::new(participant), Input::Message(bytes), now);
                    }
                    Err(error) => Fault::Settings(error).into(),
                },
                Some(Down::Refusal(refusal)) => Ending::TurnedAway(refusal.to_string()),
                _ => Fault::Malformed.into(),
            },
            Input::Disconnected(cause) => Ending::Disconnected(cause),
            Input::Timeout if now >= joining.deadline => Ending::Disconnected(LinkError::Stalled),
            _ => return Stage::Joining(joining),
        };
        self.outputs.push_back(Output::HangUp);
        let (stacks, net, places) = (Seats::default(), Seats::default(), Seats::default());
        Stage::Ending(Box::new(Outcome {
            you: None,
            ending,
            hands: 0,
            signed_hands: 0,
            stacks,
            net,
            places,
        }))
    }

    fn run(
        &mut self,
        mut participant: Box<Participant<C>>,
        input: Input,
        now: Duration,
    ) -> Stage<C> {
        let outcome = participant.handle(input, now);
        self.outputs.append(&mut participant.outputs);
        outcome.map_or(Stage::Seated(participant), |outcome| Stage::Ending(Box::new(outcome)))
    }
}

impl<C: Crypto> Machine for RingMachine<C> {
    fn handle(&mut self, input: Input, now: Duration) {
        // Nothing that depended on a failed write may be sent, and the save must stay.
        if let Input::StorageFailed(_) = input {
            self.outputs.retain(|output| matches!(output, Output::HangUp));
        }
        self.stage = match (std::mem::replace(&mut self.stage, Stage::Over), input) {
            (Stage::Joining(joining), input) => self.await_terms(joining, input, now),
            (Stage::Seated(participant), input) => self.run(participant, input, now),
            (Stage::Ending(mut outcome), Input::StorageFailed(error)) => {
                outcome.ending = Ending::Storage(error);
                Stage::Ending(outcome)
            }
            (Stage::Ending(mut outcome), Input::PlayerFailed(error)) => {
                if error.kind() != std::io::ErrorKind::BrokenPipe {
                    self.outputs
                        .retain(|output| !matches!(output, Output::File(FileOp::DeleteSave)));
                }
                outcome.ending = Ending::PlayerFailed(error);
                Stage::Ending(outcome)
            }
            (stage, _) => stage,
        };
    }

    fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front().or_else(|| match std::mem::replace(&mut self.stage, Stage::Over) {
            Stage::Ending(outcome) => Some(Output::End(*outcome)),
            stage => {
                self.stage = stage;
                None
            }
        })
    }

    fn poll_timeout(&self) -> Option<Duration> {
        match &self.stage {
            Stage::Joining(joining) => Some(joining.deadline),
            Stage::Seated(participant) => participant.alarm,
            Stage::Ending(_) | Stage::Over => None,
        }
    }

    fn wants_commands(&self) -> bool {
        matches!(&self.stage, Stage::Seated(participant) if participant.wants_commands())
    }
}

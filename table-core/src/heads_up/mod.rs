//! One seat of a heads-up match.
//!
//! After the [`greeting`], a [`Match`] holds the [`signed_state`], which is all that is signed and
//! saved, and adds what is not: the [`connection`], the deadlines of [`waits`], and the time
//! [`between_hands`]. [`conclusion`] says what each way of ending counts for.

mod between_hands;
mod change_requests;
mod commands;
mod conclusion;
mod connection;
mod dealing;
#[cfg(any(test, fuzzing))]
#[cfg_attr(not(fuzzing), allow(unreachable_pub, reason = "only a fuzzing build exports it"))]
pub(crate) mod fuzzing;
mod greeting;
#[cfg(any(test, fuzzing))]
pub(crate) mod harness;
mod messages;
mod play;
mod probes;
mod signed_state;
mod terms;
#[cfg(test)]
mod tests;
mod waits;
mod wire;

use std::time::Duration;
use std::{fmt, io};

use crate::machine::Outputs;
use crate::{
    Config, FileOp, FirstConnection, Input, Machine, Output, ReceiptsFile, Save, SavedMatchError,
    Settings, SettingsError,
};
use conclusion::Conclusion;
use greeting::AwaitingGreeting;
use play::Match;

pub(crate) use signed_state::{Checkpoint, Entry};
pub use terms::DealCircuit;
pub use wire::MAX_MESSAGE_BYTES;
pub(crate) use wire::{ChangeRequest, Claim, Ready, Step};

/// One seat of a heads-up match.
pub struct HeadsUp {
    stage: Stage,
    outputs: Outputs,
}

/// Where this run of the program is. The phase of the match itself is in the signed state.
enum Stage {
    /// The peer's greeting is awaited.
    Greeting(Box<AwaitingGreeting>),
    Playing(Box<Match>),
    /// The last outputs are being taken, and a failure of one can still change the ending.
    Ending(Box<Conclusion>),
    Over,
}

impl HeadsUp {
    /// The host's seat of a new match on `settings`.
    ///
    /// # Errors
    ///
    /// If the settings fail [`Settings::validate`].
    pub fn host(
        config: Config,
        settings: Settings,
        connection: FirstConnection,
        now: Duration,
    ) -> Result<Self, SettingsError> {
        settings.validate()?;
        Ok(Self::open(config, Some(settings), connection, now))
    }

    /// The guest's seat of a new match, on the host's terms.
    pub fn join(config: Config, connection: FirstConnection, now: Duration) -> Self {
        Self::open(config, None, connection, now)
    }

    fn open(
        config: Config,
        offer: Option<Settings>,
        connection: FirstConnection,
        now: Duration,
    ) -> Self {
        let mut outputs = Outputs::new();
        let awaiting = AwaitingGreeting::new(config, offer, connection, now, &mut outputs);
        Self { stage: Stage::Greeting(Box::new(awaiting)), outputs }
    }

    /// A saved match, which looks for its opponent for up to `patience`. The player then gets
    /// [`TableEvent::Start`](crate::TableEvent::Start), and the events of the last hand again.
    ///
    /// # Errors
    ///
    /// If the match cannot go on. [`SavedMatchError::Barred`] means that the last run stopped before
    /// it could carry out [`FileOp::BarSave`], which the driver must now do.
    pub fn resume(
        config: Config,
        save: Save,
        receipts: Option<ReceiptsFile>,
        patience: Duration,
        now: Duration,
    ) -> Result<Self, SavedMatchError> {
        let mut outputs = Outputs::new();
        let resumed = Match::resume(config, save, receipts, patience, now, &mut outputs)?;
        let mut machine = Self { stage: Stage::Playing(Box::new(resumed)), outputs };
        machine.handle(Input::Timeout, now);
        Ok(machine)
    }

    fn is_saved(&self) -> bool {
        match &self.stage {
            Stage::Playing(played) => played.is_saved(),
            Stage::Ending(conclusion) => conclusion.is_saved,
            Stage::Greeting(_) | Stage::Over => false,
        }
    }
}

impl Machine for HeadsUp {
    fn handle(&mut self, input: Input, now: Duration) {
        let stops_outputs = match &input {
            Input::StorageFailed(_) => true,
            // The player has missed something, such as a hand for its history. A resumed match
            // tells it again, but only if we stop before the next checkpoint.
            Input::PlayerFailed(error) => self.is_saved() && !is_closed_pipe(error),
            _ => false,
        };
        if stops_outputs {
            self.outputs.retain(|output| matches!(output, Output::File(FileOp::BarSave(_))));
        }
        let outputs = &mut self.outputs;
        self.stage = match std::mem::replace(&mut self.stage, Stage::Over) {
            Stage::Greeting(awaiting) => awaiting.handle(input, now, outputs),
            Stage::Playing(played) => played.handle(input, now, outputs),
            Stage::Ending(mut conclusion) => {
                conclusion.note_failure(input, outputs);
                conclusion.deletes_save &= !stops_outputs;
                Stage::Ending(conclusion)
            }
            Stage::Over => Stage::Over,
        };
    }

    fn poll_output(&mut self) -> Option<Output> {
        if let Some(output) = self.outputs.pop_front() {
            return Some(output);
        }
        let Stage::Ending(conclusion) = &mut self.stage else { return None };
        if !std::mem::replace(&mut conclusion.has_hung_up, true) {
            return Some(Output::HangUp);
        }
        // Only now, so that a crash cannot lose our last messages together with the save.
        if std::mem::take(&mut conclusion.deletes_save) {
            return Some(Output::File(FileOp::DeleteSave));
        }
        match std::mem::replace(&mut self.stage, Stage::Over) {
            Stage::Ending(conclusion) => Some(Output::End(conclusion.outcome)),
            _ => None,
        }
    }

    fn poll_timeout(&self) -> Option<Duration> {
        match &self.stage {
            Stage::Greeting(awaiting) => Some(awaiting.deadline),
            Stage::Playing(played) => played.deadline(),
            Stage::Ending(_) | Stage::Over => None,
        }
    }

    /// Commands wait until the terms are agreed, and none counts once the player has quit.
    fn wants_commands(&self) -> bool {
        matches!(&self.stage, Stage::Playing(played) if !played.has_quit)
    }
}

/// Whether the reader of our events has closed its pipe, which counts as leaving the match.
fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

impl fmt::Debug for HeadsUp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("HeadsUp(..)")
    }
}

//! One seat of a table of three to nine, dealt by verifiable shuffle. `docs/ring.md` has the rules
//! of order that this follows.
//!
//! Every program, the host's too, is a [`participant`] that takes the host's messages, checks them
//! and answers. A [`hand`] is its replica of the hand in play, and [`shuffling`] makes the next
//! deck. The [`host`] adds only what guests cannot do: it passes messages on, and proposes each
//! line-up.

mod crypto;
#[cfg(any(test, fuzzing))]
#[cfg_attr(not(fuzzing), allow(unreachable_pub, reason = "only a fuzzing build exports it"))]
pub(crate) mod fuzzing;
mod hand;
#[cfg(any(test, fuzzing))]
#[cfg_attr(not(test), allow(dead_code, reason = "the fuzz targets use only a part"))]
mod harness;
mod host;
mod participant;
mod receipts;
mod requests;
mod save;
mod shuffling;
mod signed;
#[cfg(test)]
mod simulator;
mod standing;
mod terms;
#[cfg(test)]
mod tests;
mod wire;

use std::fmt;
use std::time::Duration;

use rand_chacha::ChaCha20Rng;

use crate::{
    Config, DriverData, FirstConnection, Input, Machine, Output, ReceiptsFile, SavedMatchError,
    Settings, SettingsError,
};
use crypto::Real;
use participant::RingMachine;

pub(crate) use receipts::{TITLE as RECEIPTS_TITLE, verify_real as verify_receipts};
pub use save::RingSave;
pub use wire::MAX_RING_MESSAGE_BYTES;

/// One seat of a ring table, or a watcher.
///
/// # Security
///
/// Each constructor's `rng` makes the seat's secrets. It must be freshly seeded by the operating
/// system.
pub struct Ring(RingMachine<Real>);

/// How a saved ring table goes on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ResumeAs {
    /// We host it, as before or in place of its host.
    Host,
    /// We look for its host.
    Guest {
        /// For how long.
        patience: Duration,
    },
}

impl Ring {
    /// The host's seat of a new table. With `save`, the table is saved from its first hand on.
    ///
    /// # Errors
    ///
    /// If the settings cannot be played at that many seats.
    pub fn host(
        config: Config,
        settings: Settings,
        seats: usize,
        save: Option<DriverData>,
        rng: ChaCha20Rng,
        now: Duration,
    ) -> Result<Self, SettingsError> {
        RingMachine::host(config, settings, seats, save, rng, now).map(Self)
    }

    /// A guest's seat, on the host's terms.
    pub fn join(
        config: Config,
        connection: FirstConnection,
        rng: ChaCha20Rng,
        now: Duration,
    ) -> Self {
        Self(RingMachine::join(config, connection, rng, now))
    }

    /// A saved table. The player gets [`TableEvent::Start`](crate::TableEvent::Start), and the
    /// events of the last hand again.
    ///
    /// # Errors
    ///
    /// If the save or its receipts cannot be used.
    pub fn resume(
        config: Config,
        save: RingSave,
        receipts: Option<ReceiptsFile>,
        resume_as: ResumeAs,
        rng: ChaCha20Rng,
        now: Duration,
    ) -> Result<Self, SavedMatchError> {
        RingMachine::resume(config, save, receipts, resume_as, rng, now).map(Self)
    }
}

impl Machine for Ring {
    fn handle(&mut self, input: Input, now: Duration) {
        self.0.handle(input, now);
    }

    fn poll_output(&mut self) -> Option<Output> {
        self.0.poll_output()
    }

    fn poll_timeout(&self) -> Option<Duration> {
        self.0.poll_timeout()
    }

    fn wants_commands(&self) -> bool {
        self.0.wants_commands()
    }
}

impl fmt::Debug for Ring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Ring(..)")
    }
}

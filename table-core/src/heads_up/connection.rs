//! Losing a connection, and finding the next.

use std::time::Duration;

use nodealer_mpc::{LinkError, Seat};

use super::dealing::DealQueue;
use super::play::Match;
use super::probes::Acknowledger;
use super::waits::TIMEOUT_AFTER_QUITTING;
use super::wire::Rejoin;
use crate::codec::{decode, encode};
use crate::{Ending, Fault, Output, Path, TableEvent};

/// A new connection restarts the peer's clock, so it could stall for ever by dropping each in turn.
const MAX_DROPS_WITHOUT_A_STEP: u32 = 20;

pub(super) enum Connection {
    Up(Box<OpenConnection>),
    Searching(Search),
    /// A new connection has our progress, and the peer's is due by `until`.
    Rejoining {
        id: [u8; 32],
        until: Duration,
        search: Search,
    },
}

/// What is dropped with the connection.
pub(super) struct OpenConnection {
    pub(super) id: [u8; 32],
    pub(super) deals: DealQueue,
    pub(super) acknowledger: Acknowledger,
    /// What our player was last told of it.
    path: Option<Path>,
}

#[derive(Clone, Copy)]
pub(super) struct Search {
    pub(super) until: Duration,
    /// Why the last connection ended.
    pub(super) cause: LinkError,
}

/// The connections that were lost since the peer's last step.
#[derive(Default)]
pub(super) struct Drops {
    count: u32,
    steps_heard: u64,
}

impl OpenConnection {
    /// It deals the hands after the first `dealt`.
    pub(super) fn new(id: [u8; 32], dealt: u64) -> Self {
        Self {
            id,
            deals: DealQueue::after(dealt),
            acknowledger: Acknowledger::default(),
            path: None,
        }
    }
}

impl Connection {
    pub(super) fn is_up(&self) -> bool {
        matches!(self, Self::Up(_))
    }

    pub(super) fn up(&mut self) -> Option<&mut OpenConnection> {
        if let Self::Up(up) = self { Some(up) } else { None }
    }

    pub(super) fn search(&self) -> Option<Search> {
        match *self {
            Self::Up(_) => None,
            Self::Searching(search) | Self::Rejoining { search, .. } => Some(search),
        }
    }

    /// When to stop waiting for a connection.
    pub(super) fn deadline(&self) -> Option<Duration> {
        match *self {
            Self::Up(_) => None,
            Self::Searching(Search { until, .. }) | Self::Rejoining { until, .. } => Some(until),
        }
    }
}

impl Match {
    /// Drops the connection and looks for another, unless that cannot help.
    pub(super) fn lose_connection(&mut self, cause: LinkError) -> Result<(), Ending> {
        if let Some(search) = self.connection.search() {
            return self.search(search);
        }
        let steps_heard = self.state.progress().heard;
        let earlier = if self.drops.steps_heard == steps_heard { self.drops.count } else { 0 };
        self.drops = Drops { count: earlier + 1, steps_heard };
        if !self.can_reconnect || self.drops.count > MAX_DROPS_WITHOUT_A_STEP {
            return Err(Ending::Disconnected(cause));
        }
        let time_left = match self.state.leaver().is_some() || self.has_quit {
            true => self.timeout.min(TIMEOUT_AFTER_QUITTING),
            false => self.timeout,
        };
        self.search(Search { until: self.now.saturating_add(time_left), cause })?;
        self.tell(TableEvent::Reconnecting { time_left });
        Ok(())
    }

    /// Starts a search, or goes back to one after a connection that came to nothing.
    pub(super) fn search(&mut self, search: Search) -> Result<(), Ending> {
        self.connection = Connection::Searching(search);
        if self.now >= search.until {
            return Err(Ending::Disconnected(search.cause));
        }
        self.outputs.push_back(Output::Reconnect);
        Ok(())
    }

    pub(super) fn on_path(&mut self, path: Path) {
        let Some(up) = self.connection.up() else { return };
        if up.path.is_none_or(|told| path.differs_from(&told)) {
            up.path = Some(path);
            self.tell(TableEvent::Path(path));
        }
    }

    pub(super) fn on_connected(&mut self, id: [u8; 32]) {
        let Connection::Searching(search) = self.connection else { return };
        let until = self.now.saturating_add(self.timeout);
        self.connection = Connection::Rejoining { id, until, search };
        let terms = self.circuit.terms(self.state.settings());
        let ours = Rejoin { progress: self.state.progress(), terms };
        self.outputs.push_back(Output::Send(encode(&ours)));
    }

    pub(super) fn on_rejoin(&mut self, id: [u8; 32], bytes: &[u8]) -> Result<(), Ending> {
        let theirs: Rejoin = decode(bytes).ok_or(Fault::Malformed)?;
        // One of the programs has been updated since. That is not cheating, and can be mended.
        if theirs.terms != self.circuit.terms(self.state.settings()) {
            let reason = "the two programs no longer build the same shuffle; update both";
            return Err(Ending::Refused(reason.to_owned()));
        }
        let was_resumed = self.state.is_unconfirmed();
        let reconciled = self.state.reconcile(theirs.progress);
        if was_resumed && !self.state.is_unconfirmed() {
            self.outputs.push_back(self.start_event(true));
        }
        reconciled?;
        self.connection =
            Connection::Up(Box::new(OpenConnection::new(id, self.state.progress().dealt)));
        self.tell(TableEvent::Reconnected);
        // Either side may have missed an answer, or forgotten the offer.
        self.drop_offer(Seat::Host);
        self.between_hands.reconnected();
        self.restart_wait_on_new_connection();
        Ok(())
    }
}

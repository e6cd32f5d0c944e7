//! What carries a match at the moment: a connection with its dealer, or the search for a new one.

use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;
use std::{future, mem};

use nodealer_link::{
    Connection, Identity, Lane, Latecomers, Line, MeetError, Notice, Refusal, Ticket, Traffic,
};
use nodealer_mpc::Link;
use nodealer_table_core::{DealCircuit, Input, MAX_MESSAGE_BYTES};
use tokio::sync::mpsc;
use tokio::time::{Instant, Sleep, sleep};

use crate::dealer::Dealer;
use crate::{Path, Seating};

/// When to look at the path of a new connection, and how often after that.
const FIRST_LOOK: Duration = Duration::from_millis(100);
const BETWEEN_LOOKS: Duration = Duration::from_millis(500);

pub(super) struct Network {
    ticket: Ticket,
    identity: Arc<Identity>,
    timeout: Duration,
    state: State,
    /// Of the connections that have ended.
    traffic: Traffic,
}

enum State {
    Idle,
    Connected {
        play: Lane,
        dealer: Dealer,
        line: Line,
        next_look: Pin<Box<Sleep>>,
        _latecomers: Latecomers,
    },
    Searching {
        search: Search,
        notices: mpsc::UnboundedReceiver<Notice>,
    },
}

type Search = Pin<Box<dyn Future<Output = Result<Connection, MeetError>> + Send>>;

impl Network {
    pub(super) fn new(ticket: Ticket, seating: &Seating) -> Self {
        let (identity, timeout) = (seating.identity.clone(), seating.timeout);
        Self { ticket, identity, timeout, state: State::Idle, traffic: Traffic::default() }
    }

    pub(super) fn adopt(&mut self, connection: Connection) {
        let Connection { id, seat, deal, mut play, line, .. } = connection;
        play.set_patience(None);
        self.state = State::Connected {
            play,
            dealer: Dealer::new(deal, seat, id),
            line,
            next_look: Box::pin(sleep(FIRST_LOOK)),
            _latecomers: self.ticket.turn_away_latecomers(Refusal::Full),
        };
    }

    /// A dead line is reported by [`Network::next`], after the messages that came before it died.
    pub(super) async fn send(&mut self, message: Vec<u8>) {
        if let State::Connected { play, .. } = &mut self.state {
            play.send(message).await.ok();
        }
    }

    pub(super) fn deal(&mut self, circuit: Arc<DealCircuit>, count: usize) {
        if let State::Connected { dealer, .. } = &mut self.state {
            dealer.start(circuit, count);
        }
    }

    pub(super) fn reconnect(&mut self) {
        if let Some(line) = self.take_line() {
            self.count(Traffic { sent: line.bytes_sent(), received: line.bytes_received() });
        }
        let (ticket, identity, timeout) =
            (self.ticket.clone(), self.identity.clone(), self.timeout);
        let (sender, notices) = mpsc::unbounded_channel();
        let tell = move |notice| _ = sender.send(notice);
        let search = async move { ticket.meet_with_notices(&identity, timeout, tell).await };
        self.state = State::Searching { search: Box::pin(search), notices };
    }

    pub(super) async fn hang_up(&mut self) {
        if let Some(line) = self.take_line() {
            self.count(line.close().await);
        }
    }

    pub(super) fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// It is cancel-safe.
    pub(super) async fn next(&mut self) -> Input {
        let found = match &mut self.state {
            State::Idle => return future::pending().await,
            State::Connected { play, dealer, line, next_look, .. } => {
                return tokio::select! {
                    biased;
                    path = look(line, next_look) => Input::Path(path),
                    bytes = play.receive(MAX_MESSAGE_BYTES) => {
                        bytes.map_or_else(Input::Disconnected, Input::Message)
                    }
                    dealt = dealer.next() => dealt,
                };
            }
            State::Searching { search, notices } => tokio::select! {
                found = search => found,
                Some(notice) = notices.recv() => return Input::Warning(notice.to_string()),
            },
        };
        self.state = State::Idle;
        match found {
            Ok(connection) => {
                let id = connection.id;
                self.adopt(connection);
                Input::Connected(id)
            }
            Err(error) => Input::Refused(error.to_string()),
        }
    }

    /// Ends any search, and drops any dealer with its keys.
    fn take_line(&mut self) -> Option<Line> {
        match mem::replace(&mut self.state, State::Idle) {
            State::Connected { line, .. } => Some(line),
            State::Idle | State::Searching { .. } => None,
        }
    }

    fn count(&mut self, traffic: Traffic) {
        self.traffic.sent += traffic.sent;
        self.traffic.received += traffic.received;
    }
}

async fn look(line: &Line, next_look: &mut Pin<Box<Sleep>>) -> Path {
    loop {
        next_look.as_mut().await;
        next_look.as_mut().reset(Instant::now() + BETWEEN_LOOKS);
        if let Some(path) = line.path() {
            return path;
        }
    }
}

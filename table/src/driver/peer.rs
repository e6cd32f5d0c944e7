//! The one connection of a heads-up player or a ring table's guest, or the search for a new one.

use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;
use std::{future, mem};

use nodealer_link::{
    Connection, Identity, Lane, Latecomers, Line, MeetError, MergedLanes, Notice, Refusal, Ticket,
    Traffic,
};
use nodealer_mpc::{Link, LinkError};
use nodealer_table_core::{DealCircuit, Input, MAX_MESSAGE_BYTES, MAX_RING_MESSAGE_BYTES};
use tokio::sync::mpsc;
use tokio::task::yield_now;
use tokio::time::{Instant, Sleep, sleep};

use super::{MAX_UNSENT_BYTES, add_traffic, traffic_of};
use crate::dealer::Dealer;
use crate::post_match::Rendezvous;
use crate::{Path, Seating};

/// When to look at the path of a new connection, and how often after that.
const FIRST_PATH_CHECK: Duration = Duration::from_millis(100);
const PATH_CHECK_INTERVAL: Duration = Duration::from_millis(500);

pub(crate) struct Peer {
    ticket: Ticket,
    identity: Arc<Identity>,
    timeout: Duration,
    state: State,
    /// What the next search finds at once.
    ready: Option<Connection>,
    /// The id for the [`Input::Connected`] that must follow an [`Input::HostKey`].
    pending_id: Option<[u8; 32]>,
    /// The bytes of the connections that have ended.
    traffic: Traffic,
}

enum State {
    Idle,
    HeadsUp {
        play: Lane,
        dealer: Dealer,
        line: Line,
        path_check: Pin<Box<Sleep>>,
        _latecomers: Latecomers,
    },
    Ring {
        lanes: MergedLanes,
        path_check: Pin<Box<Sleep>>,
    },
    Searching {
        search: Search,
        notices: mpsc::UnboundedReceiver<Notice>,
    },
}

type Search = Pin<Box<dyn Future<Output = Result<Connection, MeetError>> + Send>>;

impl Peer {
    pub(crate) fn new(ticket: Ticket, seating: &Seating) -> Self {
        let (identity, timeout) = (seating.identity.clone(), seating.timeout);
        Self {
            ticket,
            identity,
            timeout,
            state: State::Idle,
            ready: None,
            pending_id: None,
            traffic: Traffic::default(),
        }
    }

    /// For a machine that begins on this connection.
    pub(crate) fn connected(connection: Connection, seating: &Seating) -> Self {
        let mut peer = Self::new(connection.ticket.clone(), seating);
        peer.adopt(connection);
        peer
    }

    /// For a machine that begins by asking for a connection, and is to get this one.
    pub(crate) fn ready(connection: Connection, seating: &Seating) -> Self {
        let ticket = connection.ticket.clone();
        Self { ready: Some(connection), ..Self::new(ticket, seating) }
    }

    fn adopt(&mut self, connection: Connection) {
        if self.ticket.is_for_table() {
            let path_check = Box::pin(sleep(FIRST_PATH_CHECK));
            self.state = State::Ring { lanes: connection.into(), path_check };
            return;
        }
        let Connection { id, seat, deal, mut play, line, .. } = connection;
        play.set_patience(None);
        self.state = State::HeadsUp {
            play,
            dealer: Dealer::new(deal, seat, id),
            line,
            path_check: Box::pin(sleep(FIRST_PATH_CHECK)),
            _latecomers: self.ticket.turn_away_latecomers(Refusal::Full),
        };
    }

    /// A dead line is reported by [`Peer::next`], after the messages that came before it died.
    pub(super) async fn send(&mut self, message: Vec<u8>) {
        match &mut self.state {
            State::HeadsUp { play, .. } => drop(play.send(message).await),
            State::Ring { lanes, .. } => lanes.send_play(message),
            State::Idle | State::Searching { .. } => {}
        }
    }

    pub(super) fn send_deal(&mut self, message: Vec<u8>) {
        if let State::Ring { lanes, .. } = &self.state {
            lanes.send_deal(message);
        }
    }

    pub(super) fn deal(&mut self, circuit: Arc<DealCircuit>, count: usize) {
        if let State::HeadsUp { dealer, .. } = &mut self.state {
            dealer.order(circuit, count);
        }
    }

    /// Gives any failed check that the old connection had yet to report.
    pub(super) async fn reconnect(&mut self) -> Option<Input> {
        let failed_check = self.cut().await;
        let (ticket, identity, timeout) =
            (self.ticket.clone(), self.identity.clone(), self.timeout);
        let (sender, notices) = mpsc::unbounded_channel();
        let tell = move |notice| _ = sender.send(notice);
        let ready = self.ready.take();
        let search = async move {
            match ready {
                Some(connection) => Ok(connection),
                None => ticket.meet_with_notices(&identity, timeout, tell).await,
            }
        };
        self.state = State::Searching { search: Box::pin(search), notices };
        failed_check
    }

    /// Gives any failed check that had yet to be reported.
    pub(super) async fn hang_up(&mut self) -> Option<Input> {
        let (traffic, failed_check) = match self.take_state() {
            State::HeadsUp { line, dealer, _latecomers, .. } => {
                drop(_latecomers);
                match dealer.stop().await {
                    None => (line.close().await, None),
                    // A cheater could drag out a graceful close, and so delay the barring of the match.
                    failed_check => (traffic_of(&line), failed_check),
                }
            }
            State::Ring { lanes, .. } => (lanes.close().await, None),
            State::Idle | State::Searching { .. } => return None,
        };
        add_traffic(&mut self.traffic, traffic);
        failed_check
    }

    pub(super) fn rendezvous(&self) -> Option<Rendezvous> {
        self.ticket.can_meet().then(|| Rendezvous::Ticket(Box::new(self.ticket.clone())))
    }

    pub(super) fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// It is cancel-safe.
    pub(super) async fn next(&mut self) -> Input {
        if let Some(id) = self.pending_id.take() {
            return Input::Connected(id);
        }
        let found = match &mut self.state {
            State::Idle => return future::pending().await,
            State::HeadsUp { play, dealer, line, path_check, .. } => {
                return tokio::select! {
                    biased;
                    path = next_path(line, path_check) => Input::Path(path),
                    bytes = play.receive(MAX_MESSAGE_BYTES) => match bytes {
                        Ok(bytes) => Input::Message(bytes),
                        // Stops a cheater from cutting the line to hide a failed check. The lane
                        // gives its error again next time.
                        Err(cause) => dealer.finish().await.unwrap_or(Input::Disconnected(cause)),
                    },
                    dealt = dealer.next() => dealt,
                };
            }
            State::Ring { lanes, .. } if lanes.unsent() > MAX_UNSENT_BYTES => {
                self.cut().await;
                return Input::Disconnected(LinkError::Stalled);
            }
            State::Ring { lanes, path_check } => {
                // What we have queued goes out before the machine computes again.
                yield_now().await;
                let input = tokio::select! {
                    biased;
                    path = next_path(lanes.line(), path_check) => Input::Path(path),
                    bytes = lanes.receive(MAX_RING_MESSAGE_BYTES) => {
                        bytes.map_or_else(Input::Disconnected, Input::Message)
                    }
                };
                if let Input::Disconnected(_) = input {
                    self.cut().await;
                }
                return input;
            }
            State::Searching { search, notices } => tokio::select! {
                found = search => found,
                Some(notice) = notices.recv() => return Input::Warning(notice.to_string()),
            },
        };
        self.state = State::Idle;
        match found {
            Ok(connection) => {
                let (id, key) = (connection.id, connection.peer_key);
                self.adopt(connection);
                if !self.ticket.is_for_table() {
                    return Input::Connected(id);
                }
                self.pending_id = Some(id);
                Input::HostKey(Box::new(key))
            }
            Err(error) => Input::Refused(error.to_string()),
        }
    }

    /// Ends any search or connection. It waits only for a dealer, which may give a failed check.
    async fn cut(&mut self) -> Option<Input> {
        let (traffic, failed_check) = match self.take_state() {
            State::HeadsUp { line, dealer, .. } => (traffic_of(&line), dealer.stop().await),
            State::Ring { lanes, .. } => (traffic_of(lanes.line()), None),
            State::Idle | State::Searching { .. } => return None,
        };
        add_traffic(&mut self.traffic, traffic);
        failed_check
    }

    fn take_state(&mut self) -> State {
        self.pending_id = None;
        mem::replace(&mut self.state, State::Idle)
    }
}

async fn next_path(line: &Line, path_check: &mut Pin<Box<Sleep>>) -> Path {
    loop {
        path_check.as_mut().await;
        path_check.as_mut().reset(Instant::now() + PATH_CHECK_INTERVAL);
        if let Some(path) = line.path() {
            return path;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::pin::pin;
    use std::task::{Context, Waker};

    use nodealer_link::local_pair;
    use nodealer_mpc::{Error, Message};
    use tokio::runtime::Builder;
    use tokio::task::spawn_blocking;

    use super::*;

    #[test]
    fn a_check_that_fails_as_we_drop_the_connection_is_reported() {
        let runtime = Builder::new_current_thread().enable_all().max_blocking_threads(1).build();
        runtime.unwrap().block_on(async {
            for hangs_up in [false, true] {
                let [ours, theirs] = [(); 2].map(|()| Arc::new(Identity::generate()));
                let (timeout, (first, second)) = (Duration::from_secs(600), local_pair());
                let (connection, mut cheater) = tokio::try_join!(
                    first.connect(&ours, timeout),
                    second.connect(&theirs, timeout)
                )
                .unwrap();
                let seating = Seating::new("honest".parse().unwrap(), ours, timeout);
                let mut peer = Peer::connected(connection, &seating);

                // A false flight arrives, and its check queues for the one thread, which we hold.
                tokio::select! {
                    input = peer.next() => panic!("{input:?} came of nothing"),
                    _ = cheater.deal.receive(usize::MAX) => {}
                }
                spawn_blocking(|| ()).await.unwrap();
                let (release, held) = std::sync::mpsc::channel::<()>();
                spawn_blocking(move || held.recv());
                cheater.deal.send(vec![0; 100]).await.unwrap();
                let State::HeadsUp { play, dealer, .. } = &mut peer.state else { unreachable!() };
                yield_now().await;
                cheater.play.send(Vec::new()).await.unwrap();
                play.receive(0).await.unwrap();
                let context = &mut Context::from_waker(Waker::noop());
                assert!(pin!(dealer.next()).poll(context).is_pending());
                drop(release);

                let failed = if hangs_up { peer.hang_up().await } else { peer.reconnect().await };
                let expected = Error::Malformed(Message::BaseOt);
                assert!(matches!(failed, Some(Input::DealFailed(error)) if error == expected));
            }
        });
    }
}

//! The many connections of a ring table's host.
//!
//! No guest is ever waited for. Each is heard in turn, and one that reads too little or sends too
//! much loses its connection.

use std::collections::VecDeque;
use std::future::pending;
use std::sync::Arc;
use std::time::Duration;

use nodealer_link::{Connection, Identity, ListenerEvent, MergedLanes, TableListener, Traffic};
use nodealer_table_core::{Guest, Input, Lane, MAX_RING_MESSAGE_BYTES};
use tokio::task::{JoinSet, yield_now};

use super::{MAX_UNSENT_BYTES, add_traffic, first_ready, traffic_of};
use crate::Seating;
use crate::post_match::Rendezvous;

/// More than the machine keeps, so that a player who comes back always finds room.
const MAX_CONNECTIONS: usize = 48;
/// Connections that are sending their last messages. Any more are cut at once.
const MAX_CLOSING: usize = 16;

pub(crate) struct Guests {
    listener: Option<TableListener>,
    /// Where the listener was, once it is closed.
    rendezvous: Option<Rendezvous>,
    identity: Arc<Identity>,
    timeout: Duration,
    /// Whoever was heard last is at the back.
    connections: VecDeque<Connected>,
    /// Those whom we have cut off, of which the machine has yet to be told.
    gone: Vec<Guest>,
    closing: JoinSet<Traffic>,
    arrivals: u64,
    /// The bytes of the connections that have ended.
    traffic: Traffic,
}

struct Connected {
    guest: Guest,
    lanes: MergedLanes,
    has_spoken: bool,
}

impl Guests {
    pub(crate) fn new(listener: TableListener, seating: &Seating) -> Self {
        Self {
            listener: Some(listener),
            rendezvous: None,
            identity: seating.identity.clone(),
            timeout: seating.timeout,
            connections: VecDeque::new(),
            gone: Vec::new(),
            closing: JoinSet::new(),
            arrivals: 0,
            traffic: Traffic::default(),
        }
    }

    pub(super) fn send(&mut self, guest: Guest, lane: Lane, message: Vec<u8>) {
        let Some(index) = self.find(guest) else { return };
        let lanes = &self.connections[index].lanes;
        match lane {
            Lane::Play => lanes.send_play(message),
            Lane::Deal => lanes.send_deal(message),
        }
        if lanes.unsent() > MAX_UNSENT_BYTES {
            self.cut(index);
        }
    }

    pub(super) fn dismiss(&mut self, guest: Guest) {
        self.gone.retain(|&gone| gone != guest);
        while let Some(closed) = self.closing.try_join_next() {
            add_traffic(&mut self.traffic, closed.unwrap_or_default());
        }
        match self.find(guest).and_then(|index| self.connections.remove(index)) {
            Some(it) if self.closing.len() < MAX_CLOSING => {
                drop(self.closing.spawn(it.lanes.close()))
            }
            Some(it) => add_traffic(&mut self.traffic, traffic_of(it.lanes.line())),
            None => {}
        }
    }

    pub(super) async fn hang_up(&mut self) {
        if let Some(listener) = self.listener.take() {
            let (saved, is_withdrawn) = (listener.saved().cloned(), listener.is_withdrawn());
            self.rendezvous =
                saved.map(Box::new).map(|saved| Rendezvous::Table { saved, is_withdrawn });
        }
        self.gone.clear();
        for connected in self.connections.drain(..) {
            self.closing.spawn(connected.lanes.close());
        }
        while let Some(closed) = self.closing.join_next().await {
            add_traffic(&mut self.traffic, closed.unwrap_or_default());
        }
    }

    pub(super) fn rendezvous(&self) -> Option<Rendezvous> {
        self.rendezvous.clone()
    }

    pub(super) fn traffic(&self) -> Traffic {
        self.traffic
    }

    pub(super) fn is_invite_withdrawn(&self) -> bool {
        self.listener.as_ref().is_some_and(TableListener::is_withdrawn)
    }

    /// It is cancel-safe.
    pub(super) async fn next(&mut self) -> Input {
        // What we have queued goes out before the machine computes again.
        yield_now().await;
        loop {
            if let Some(guest) = self.gone.pop() {
                return Input::Gone(guest);
            }
            let Self { listener: Some(listener), identity, timeout, connections, .. } = self else {
                return pending().await;
            };
            let messages = connections.iter().map(|it| it.lanes.receive(MAX_RING_MESSAGE_BYTES));
            tokio::select! {
                (index, heard) = first_ready(messages) => match heard {
                    Ok(message) => return self.hear(index, message),
                    Err(_) => self.cut(index),
                },
                caller = listener.next(identity, *timeout) => match caller {
                    ListenerEvent::Admitted(connection) => {
                        if let Some(arrival) = self.admit(*connection) {
                            return arrival;
                        }
                    }
                    ListenerEvent::Notice(notice) => return Input::Warning(notice.to_string()),
                    _ => {}
                },
            }
        }
    }

    fn hear(&mut self, index: usize, message: Vec<u8>) -> Input {
        let speaker = self.connections.remove(index).expect("it was there when it spoke");
        let guest = speaker.guest;
        self.connections.push_back(Connected { has_spoken: true, ..speaker });
        Input::MessageFrom(guest, message)
    }

    /// With no room, the oldest connection that has said nothing makes way.
    fn admit(&mut self, connection: Connection) -> Option<Input> {
        if self.connections.len() >= MAX_CONNECTIONS {
            self.cut(self.connections.iter().position(|it| !it.has_spoken)?);
        }
        let (guest, key) = (Guest(self.arrivals), Box::new(connection.peer_key));
        self.arrivals += 1;
        self.connections.push_back(Connected {
            guest,
            lanes: connection.into(),
            has_spoken: false,
        });
        Some(Input::Arrived(guest, key))
    }

    fn cut(&mut self, index: usize) {
        if let Some(Connected { guest, lanes, .. }) = self.connections.remove(index) {
            add_traffic(&mut self.traffic, traffic_of(lanes.line()));
            self.gone.push(guest);
        }
    }

    fn find(&self, guest: Guest) -> Option<usize> {
        self.connections.iter().position(|it| it.guest == guest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TIMEOUT: Duration = Duration::from_secs(30);

    fn host() -> Guests {
        let seating = Seating::new("host".parse().unwrap(), Identity::generate().into(), TIMEOUT);
        Guests::new(TableListener::local(), &seating)
    }

    async fn arrive(host: &mut Guests) -> (Guest, MergedLanes) {
        let (end, me) = (host.listener.as_ref().unwrap().local_end(), Identity::generate());
        let (connection, input) = tokio::join!(end.connect(&me, TIMEOUT), host.next());
        let Input::Arrived(guest, key) = input else { panic!("{input:?}") };
        assert_eq!(*key, me.public_key());
        (guest, connection.unwrap().into())
    }

    #[tokio::test]
    async fn a_guest_who_floods_takes_turns_with_the_others() {
        let mut host = host();
        let ((_, loud), (quiet_guest, quiet)) = (arrive(&mut host).await, arrive(&mut host).await);
        (0..10_000).for_each(|_| loud.send_play(vec![0]));
        host.next().await;
        quiet.send_deal(vec![1]);
        let mut before = 0;
        while !matches!(host.next().await, Input::MessageFrom(guest, _) if guest == quiet_guest) {
            before += 1;
        }
        assert!(before < 5, "{before}");
    }

    #[tokio::test]
    async fn a_guest_who_falls_too_far_behind_is_cut_off_alone() {
        let mut host = host();
        let ((slow_guest, _slow), (other_guest, other)) =
            (arrive(&mut host).await, arrive(&mut host).await);
        for _ in 0..MAX_UNSENT_BYTES / MAX_RING_MESSAGE_BYTES {
            host.send(slow_guest, Lane::Play, vec![0; MAX_RING_MESSAGE_BYTES]);
        }
        assert_eq!(host.connections.len(), 1);
        host.send(other_guest, Lane::Play, vec![1]);
        assert!(matches!(host.next().await, Input::Gone(guest) if guest == slow_guest));
        assert_eq!(other.receive(1).await.unwrap(), [1]);
    }

    #[tokio::test]
    async fn mute_guests_make_way_and_those_who_have_spoken_stay() {
        let mut host = host();
        let mut held = Vec::new();
        for _ in 0..MAX_CONNECTIONS {
            held.push(arrive(&mut host).await);
        }
        held[0].1.send_play(vec![0]);
        host.next().await;
        let _newcomer = arrive(&mut host).await;
        assert!(matches!(host.next().await, Input::Gone(guest) if guest == held[1].0));
        assert_eq!(host.connections.len(), MAX_CONNECTIONS);
    }
}

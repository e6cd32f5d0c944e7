//! The network between two players: one [`Connection`] after another, and the search for the next.

use std::time::Duration;

use crate::connection::{Connection, Quality};
use crate::world::World;

/// After this many connections the network is good, so that a run needs only so many deals.
const MAX_FAULTY_CONNECTIONS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Port {
    Idle,
    Searching,
    /// This side's handshake on this connection will end at this time.
    Found(usize, Duration),
    Connected(usize),
}

pub(crate) struct Network {
    connections: Vec<Connection>,
    ports: [Port; 2],
    timeouts: [Duration; 2],
    /// `None` for a good network.
    quality: Option<Quality>,
    meeting: Option<Duration>,
}

impl Network {
    /// Both sides are connected, by connection 0.
    pub(crate) fn new(quality: Quality, timeouts: [Duration; 2], now: Duration) -> Self {
        let (connections, ports) =
            (vec![Connection::new(quality, timeouts, now)], [Port::Connected(0); 2]);
        Self { connections, ports, timeouts, quality: Some(quality), meeting: None }
    }

    pub(crate) fn is_faulty(&self) -> bool {
        self.quality.is_some()
    }

    pub(crate) fn end_faults(&mut self) {
        self.quality = None;
    }

    /// The number of the connection that this side is on.
    pub(crate) fn number(&self, side: usize) -> Option<usize> {
        if let Port::Connected(number) = self.ports[side] { Some(number) } else { None }
    }

    pub(crate) fn connection(&mut self, side: usize) -> Option<&mut Connection> {
        self.number(side).map(|number| &mut self.connections[number])
    }

    pub(crate) fn due(&self, side: usize) -> Option<Duration> {
        match self.ports[side] {
            Port::Idle | Port::Searching => None,
            Port::Found(_, at) => Some(at),
            Port::Connected(number) => Some(self.connections[number].due(side)),
        }
    }

    pub(crate) fn has_found(&self, side: usize, now: Duration) -> bool {
        matches!(self.ports[side], Port::Found(_, at) if at <= now)
    }

    /// Takes up the connection that was found, and gives its number.
    pub(crate) fn adopt(&mut self, side: usize) -> usize {
        let Port::Found(number, _) = self.ports[side] else { panic!("no connection was found") };
        self.ports[side] = Port::Connected(number);
        number
    }

    /// Ends any search, and closes any connection. Unless that is done gently, the last frames may be lost.
    pub(crate) fn hang_up(&mut self, side: usize, is_gentle: bool, world: &mut World) {
        if let Port::Found(number, _) | Port::Connected(number) = self.ports[side] {
            if self.is_faulty() && world.one_in(if is_gentle { 6 } else { 2 }) {
                let noticed = world.one_in(2).then_some(world.now);
                self.connections[number].cut(side, noticed, world);
            }
            self.connections[number].close(side, world.now);
        }
        (self.ports[side], self.meeting) = (Port::Idle, None);
    }

    pub(crate) fn search(&mut self, side: usize, world: &mut World) {
        self.hang_up(side, false, world);
        self.ports[side] = Port::Searching;
        if self.ports == [Port::Searching; 2] {
            let wait = if self.is_faulty() { world.span(12) } else { Duration::ZERO };
            self.meeting = Some(world.now + wait);
        }
    }

    /// When [`Network::meet`] is due.
    pub(crate) fn meeting(&self) -> Option<Duration> {
        self.meeting
    }

    pub(crate) fn meet(&mut self, world: &mut World) {
        let number = self.connections.len();
        if number >= MAX_FAULTY_CONNECTIONS {
            self.end_faults();
        }
        let quality = self.quality.unwrap_or_default();
        self.connections.push(Connection::new(quality, self.timeouts, world.now));
        self.ports = quality.delays.map(|delay| Port::Found(number, world.now + delay));
        self.meeting = None;
        if self.is_faulty() && world.one_in(6) {
            let side = world.up_to(1);
            world.trace(format_args!("connection {number} is half made: side {side} searches on"));
            world.count("a connection was half made");
            self.search(side, world);
        }
    }
}

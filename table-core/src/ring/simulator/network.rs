//! The connections between guests and hosts, each with two lanes that can overtake each other.
//!
//! Keepalives are left out: whoever cuts a link says when its silence is noticed.

use std::collections::VecDeque;
use std::time::Duration;

use super::world::World;
use crate::Lane;

/// One end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Port {
    pub(super) link: usize,
    pub(super) is_host: bool,
}

impl Port {
    pub(super) fn other(self) -> Self {
        Self { is_host: !self.is_host, ..self }
    }
}

pub(super) enum Arrival {
    Opened,
    Message(Vec<u8>),
    Closed,
}

struct End {
    person: usize,
    is_open: bool,
    /// Whether nothing more arrives here, except [`Arrival::Closed`].
    is_cut: bool,
    /// When the last message of each lane arrives here.
    busy_until: [Duration; 2],
}

pub(super) struct Network {
    links: Vec<[End; 2]>,
    /// What is on its way to each person, in the order of arrival.
    inboxes: Vec<VecDeque<(Duration, Port, Arrival)>>,
    /// The most milliseconds that a message to or from each person takes.
    delays: Vec<u64>,
}

impl Network {
    pub(super) fn new(delays: Vec<u64>) -> Self {
        Self {
            links: Vec::new(),
            inboxes: delays.iter().map(|_| VecDeque::new()).collect(),
            delays,
        }
    }

    /// Gives the guest's end, which it may use at once.
    pub(super) fn connect(&mut self, guest: usize, host: usize, world: &mut World) -> Port {
        let opened = world.now + Duration::from_millis(world.within(0..=self.delays[guest]));
        let end = |person| End { person, is_open: true, is_cut: false, busy_until: [opened; 2] };
        let port = Port { link: self.links.len(), is_host: false };
        self.links.push([guest, host].map(end));
        self.post(port.other(), opened, Arrival::Opened);
        port
    }

    pub(super) fn person_at(&self, port: Port) -> usize {
        self.links[port.link][usize::from(port.is_host)].person
    }

    /// The ends that a person holds.
    pub(super) fn ports_of(&self, person: usize) -> Vec<Port> {
        let mut ports = Vec::new();
        for (link, ends) in self.links.iter().enumerate() {
            let side = ends.iter().position(|end| end.person == person && end.is_open);
            ports.extend(side.map(|side| Port { link, is_host: side == 1 }));
        }
        ports
    }

    pub(super) fn due(&self, person: usize) -> Option<Duration> {
        self.inboxes[person].front().map(|(at, ..)| *at)
    }

    pub(super) fn receive(&mut self, person: usize) -> (Port, Arrival) {
        let (_, port, arrival) = self.inboxes[person].pop_front().expect("something is due");
        (port, arrival)
    }

    pub(super) fn send(&mut self, from: Port, lane: Lane, message: Vec<u8>, world: &mut World) {
        let most = self.delays[self.person_at(Port { is_host: false, ..from })];
        let is_open = self.end(from).is_open;
        let to = self.end(from.other());
        if is_open && !to.is_cut {
            let at = world.now + Duration::from_millis(world.within(0..=most));
            let at = at.max(to.busy_until[lane as usize]);
            to.busy_until[lane as usize] = at;
            if at < to.busy_until[1 - lane as usize] {
                world.count(["play overtook deal", "deal overtook play"][lane as usize]);
            }
            self.post(from.other(), at, Arrival::Message(message));
        }
    }

    /// Nothing that is sent on this lane from now on arrives at `to` until then.
    pub(super) fn hold(&mut self, to: Port, lane: Lane, until: Duration) {
        let busy_until = &mut self.end(to).busy_until[lane as usize];
        *busy_until = until.max(*busy_until);
    }

    /// Loses some of what is on its way to `to`, and all that follows, which it notices then.
    pub(super) fn cut(&mut self, to: Port, noticed: Duration, world: &mut World) {
        if self.end(to).is_cut {
            return;
        }
        let person = self.person_at(to);
        let inbox = &mut self.inboxes[person];
        let mut spared = world.up_to(inbox.iter().filter(|(_, port, _)| *port == to).count());
        let mut last = noticed;
        inbox.retain(|(at, port, arrival)| {
            let is_kept = *port != to || spared > 0 || matches!(arrival, Arrival::Opened);
            if *port == to && is_kept {
                (spared, last) = (spared.saturating_sub(1), last.max(*at));
            }
            is_kept
        });
        self.end(to).is_cut = true;
        self.post(to, last, Arrival::Closed);
    }

    /// The other end is told after all that was sent.
    pub(super) fn close(&mut self, port: Port, now: Duration) {
        let person = self.person_at(port);
        self.end(port).is_open = false;
        self.inboxes[person].retain(|(_, to, _)| *to != port);
        let other = self.end(port.other());
        if !std::mem::replace(&mut other.is_cut, true) {
            let at = other.busy_until.into_iter().fold(now, Duration::max);
            self.post(port.other(), at, Arrival::Closed);
        }
    }

    fn end(&mut self, port: Port) -> &mut End {
        &mut self.links[port.link][usize::from(port.is_host)]
    }

    fn post(&mut self, to: Port, at: Duration, arrival: Arrival) {
        let End { person, is_open, .. } = *self.end(to);
        if is_open {
            let inbox = &mut self.inboxes[person];
            inbox.insert(inbox.partition_point(|(earlier, ..)| *earlier <= at), (at, to, arrival));
        }
    }
}

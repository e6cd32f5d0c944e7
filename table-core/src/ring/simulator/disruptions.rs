//! What goes wrong, and when.

use std::time::Duration;

use nodealer_poker::HandEvent;

use super::simulation::Simulation;
use crate::{Lane, TableEvent};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Disruption {
    /// One connection dies, and its ends notice at different times.
    Cut,
    /// A lane of one connection is slow, in one direction.
    Hold(Lane),
    /// The machine stands still, while its connections stay alive.
    Slowness,
    /// The whole process stands still.
    Freeze,
    Crash,
    PowerCut,
    /// A write fails, or the player's program does.
    Failure,
}

impl Disruption {
    pub(super) const ALL: [Self; 8] = [
        Self::Cut,
        Self::Hold(Lane::Play),
        Self::Hold(Lane::Deal),
        Self::Slowness,
        Self::Freeze,
        Self::Crash,
        Self::PowerCut,
        Self::Failure,
    ];
}

impl Simulation<'_> {
    /// Schedules a disruption for just after an event at which the order of messages matters most.
    pub(super) fn schedule_disruption(&mut self, person: usize, event: &TableEvent) {
        let is_host = self.is_hosting(person);
        let seats = self.scenario.seats;
        // The odds for a guest, and for a host.
        let odds = match event {
            TableEvent::Voted { votes, needed, .. } if votes == needed => [2 * seats, 2],
            TableEvent::Hand(HandEvent::FreshStub) => [seats - 2, 6],
            TableEvent::Hand(HandEvent::Dealt { .. } | HandEvent::Out(_)) => [2 * seats, 12],
            TableEvent::Hand(HandEvent::Start(_) | HandEvent::End(_)) => [6 * seats, 8],
            TableEvent::WouldSetAside { .. } => [6 * seats, 6],
            _ => return,
        };
        let role = usize::from(is_host);
        if self.scenario.aims_at_events[role] && self.world.one_in(odds[role] as u64) {
            let outputs = self.world.pick(&[2, 8, 24]) * if is_host { seats / 2 } else { 1 };
            let disruption = self.world.pick(&self.scenario.disruptions);
            let disruption = self.world.pick(&[disruption, Disruption::Crash]);
            self.process(person).scheduled = Some((self.world.up_to(outputs), disruption));
        }
    }

    /// The disruption that comes before a person's next output, if any.
    pub(super) fn next_disruption(
        &mut self,
        person: usize,
        is_in_trouble: bool,
    ) -> Option<Disruption> {
        if self.is_calm {
            return None;
        }
        let scheduled = &mut self.process(person).scheduled;
        match scheduled {
            Some((0, _)) => return scheduled.take().map(|(_, disruption)| disruption),
            Some((outputs, _)) => *outputs -= 1,
            None => {}
        }
        if self.disruptions_left == 0 {
            return None;
        }
        if self.quiet_outputs > 0 {
            self.quiet_outputs -= 1;
            return None;
        }
        let odds = if is_in_trouble { self.scenario.odds_in_trouble } else { self.scenario.odds };
        self.world.one_in(odds).then(|| {
            self.disruptions_left -= 1;
            self.world.pick(&self.scenario.disruptions)
        })
    }

    /// A time that is often about as long as it takes to be voted out.
    pub(super) fn outage(&mut self) -> Duration {
        let (timeout, clock) =
            (self.scenario.timeout.as_secs(), u64::from(self.scenario.settings.clock));
        Duration::from_secs(self.world.pick(&[
            0,
            0,
            timeout,
            timeout,
            timeout + clock,
            3 * timeout,
        ])) + self.world.span(timeout)
    }

    pub(super) fn disrupt(&mut self, person: usize, disruption: Disruption) {
        let (now, ports) = (self.world.now, self.network.ports_of(person));
        let (until, silent_at) = (now + self.outage(), now + self.scenario.timeout);
        self.world.trace(format_args!("p{person} !! {disruption:?} (until {until:?})"));
        let port = (!ports.is_empty()).then(|| {
            let port = self.world.pick(&ports);
            self.world.pick(&[port, port.other()])
        });
        match (disruption, port) {
            (Disruption::Cut, Some(port)) => {
                self.world.count("a connection was cut");
                let noticed = self.world.pick(&[now, silent_at]);
                self.network.cut(port, noticed, self.world);
                if self.world.one_in(2) {
                    self.network.cut(port.other(), silent_at, self.world);
                }
            }
            (Disruption::Hold(lane), Some(port)) => {
                self.network.hold(port, lane, until);
                self.troubled_until = self.troubled_until.max(until);
            }
            (Disruption::Cut | Disruption::Hold(_) | Disruption::Failure, _) => {}
            (Disruption::Slowness | Disruption::Freeze, _) => {
                self.world.count("a process froze");
                self.process(person).frozen_until = until;
                self.troubled_until = self.troubled_until.max(until);
                for port in
                    ports.iter().filter(|_| disruption == Disruption::Freeze && until > silent_at)
                {
                    self.network.cut(port.other(), silent_at, self.world);
                }
            }
            (Disruption::Crash | Disruption::PowerCut, _) => {
                let is_host = self.process(person).host == person;
                self.world.count(if is_host { "a host crashed" } else { "a guest crashed" });
                if disruption == Disruption::PowerCut {
                    self.people[person].disk.lose_power(self.world);
                }
                let noticed = if disruption == Disruption::Crash { now } else { silent_at };
                for port in ports {
                    self.network.cut(port.other(), noticed, self.world);
                }
                self.stop(person);
            }
        }
    }
}

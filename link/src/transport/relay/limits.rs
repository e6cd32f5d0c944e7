//! A relay's limits, and its count of connections against them.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use crate::transport::origin::{Origin, origin};

/// What a [`Relay`](crate::Relay) allows.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RelayLimits {
    /// Hosts waiting at once.
    pub rooms: usize,
    /// Connections in all: one for a waiting host, and two for a game.
    pub connections: usize,
    /// Connections from one IPv4 address or IPv6 /64. A game counts against its guest alone.
    pub per_address: usize,
    /// Whether the relay's own machine is free of `per_address`.
    pub exempt_loopback: bool,
    /// How long a connection may be silent, or refuse to read. Players pause 15 seconds at most.
    pub idle: Duration,
}

impl Default for RelayLimits {
    fn default() -> RelayLimits {
        RelayLimits {
            rooms: 4096,
            connections: 8192,
            per_address: 32,
            exempt_loopback: true,
            idle: Duration::from_secs(120),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct ConnectionCounter(Arc<Mutex<Counts>>);

#[derive(Default)]
struct Counts {
    total: usize,
    by_origin: HashMap<Origin, usize>,
}

/// Counts one connection until it is dropped.
pub(super) struct Permit {
    counter: ConnectionCounter,
    charged_to: Option<Origin>,
}

impl ConnectionCounter {
    pub(super) fn admit(&self, ip: IpAddr, limits: &RelayLimits) -> Option<Permit> {
        let is_exempt = limits.exempt_loopback && ip.to_canonical().is_loopback();
        let charged_to = (!is_exempt).then(|| origin(ip));
        let mut counts = self.counts();
        let held = charged_to.and_then(|origin| counts.by_origin.get(&origin));
        if counts.total >= limits.connections || held >= Some(&limits.per_address) {
            return None;
        }
        counts.total += 1;
        if let Some(origin) = charged_to {
            *counts.by_origin.entry(origin).or_default() += 1;
        }
        Some(Permit { counter: self.clone(), charged_to })
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().expect("counting does not panic")
    }
}

impl Permit {
    /// Stops counting this connection against its address.
    pub(super) fn release_origin(&mut self) {
        let Some(origin) = self.charged_to.take() else { return };
        let by_origin = &mut self.counter.counts().by_origin;
        if let Some(held @ 2..) = by_origin.remove(&origin) {
            by_origin.insert(origin, held - 1);
        }
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        self.release_origin();
        self.counter.counts().total -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_and_the_total_are_bounded_and_freed() {
        let limits = RelayLimits { connections: 5, per_address: 1, ..RelayLimits::default() };
        let counter = ConnectionCounter::default();
        let admit = |ip: &str| counter.admit(ip.parse().unwrap(), &limits);
        let mut held = ["192.0.2.1", "2001:db8::1", "127.0.0.1"].map(|ip| admit(ip).unwrap());
        assert!(admit("::ffff:192.0.2.1").is_none() && admit("2001:db8::2").is_none());
        held[0].release_origin();
        let more = ["192.0.2.1", "::ffff:127.0.0.1"].map(|ip| admit(ip).unwrap());
        assert!(admit("192.0.2.2").is_none() && admit("127.0.0.1").is_none());
        drop((held, more));
        let counts = counter.counts();
        assert_eq!((counts.total, counts.by_origin.len()), (0, 0));
    }
}

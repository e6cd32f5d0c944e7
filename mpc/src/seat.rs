//! The two roles of the protocol.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One of the two players.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Seat {
    /// Player A, who garbles, and whose input wires come first.
    Host,
    /// Player B, who evaluates.
    Guest,
}

impl Seat {
    /// Both seats, the host first.
    pub const BOTH: [Seat; 2] = [Seat::Host, Seat::Guest];

    /// The other seat.
    pub fn peer(self) -> Seat {
        match self {
            Seat::Host => Seat::Guest,
            Seat::Guest => Seat::Host,
        }
    }

    /// 0 for the host and 1 for the guest.
    pub fn index(self) -> usize {
        self as usize
    }
}

impl fmt::Display for Seat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Seat::Host => "host",
            Seat::Guest => "guest",
        })
    }
}

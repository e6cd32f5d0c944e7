//! A server that connects two players who can both dial out, but cannot dial each other.
//!
//! Every connection to a relay opens with a preface and one [`Request`](wire::Request), and gets
//! a preface and one [`Reply`](wire::Reply).
//!
//! 1. The host opens a room, and keeps that connection to be told of callers.
//! 2. A guest calls the room by its name. The relay tells the host, with a random number.
//! 3. The host dials again and answers that number. From then on the relay copies bytes between
//!    the two, who run the same handshake as on a direct connection.
//!
//! Each caller thus has a connection of their own to the host, who limits idle callers and
//! guesses just as at a port. The relay is trusted only to stay available.

mod client;
mod limits;
pub(crate) mod room_key;
mod server;
mod splice;
mod wire;

pub(crate) use client::{Call, OpenRoom, Room, call};
pub use limits::RelayLimits;
pub use server::Relay;

pub(crate) const DEFAULT_PORT: u16 = 7453;

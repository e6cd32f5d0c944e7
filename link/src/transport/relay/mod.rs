//! A meeting point for two players who can both dial out, but cannot dial each other.
//!
//! Every connection to a relay opens with a preface and one [`Request`](wire::Request), and gets
//! a preface and one [`Reply`](wire::Reply).
//!
//! 1. The host opens a room, and keeps that connection to be told of callers.
//! 2. A guest calls the room by its name. The relay tells the host, with a random number.
//! 3. The host dials again and answers that number. From then on the relay copies bytes between
//!    the two, who run the same handshake as on a direct connection.
//!
//! Each caller thus has a connection of their own to the host, whose lobby deals with idlers and
//! guessers as it does at a port. The relay is trusted with nothing but staying up.

mod census;
mod client;
pub(crate) mod room_key;
mod server;
mod splice;
mod wire;

pub use census::RelayLimits;
pub(crate) use client::{Call, OpenRoom, Room, call};
pub use server::Relay;

pub(crate) const DEFAULT_PORT: u16 = 7453;

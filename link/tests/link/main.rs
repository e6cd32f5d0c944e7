//! The crate as its users see it, on loopback and in memory.

mod identity;
mod invites;
mod joining;
mod lanes;
mod latecomers;
mod pins;
mod reconnecting;
mod relaying;
mod routes;
mod signatures;
mod tables;
mod versions;

use std::time::Duration;

const TIMEOUT: Duration = Duration::from_secs(30);

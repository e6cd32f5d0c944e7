//! Maliciously secure two-party computation by authenticated garbling.

mod link;
mod seat;

pub use link::{Link, LinkError};
pub use seat::Seat;

//! The crate through its public interface, with every deal made by the real protocol.

mod cheating;
mod deck;
mod formats;
mod play;
mod ranking;
mod table;

//! The crate through its public interface, with every deal made by the real protocol.

mod cheating;
mod deck;
mod formats;
mod history_files;
mod history_hands;
mod history_ring;
mod play;
mod properties;
mod ranking;
mod table;

//! The protocol through its public interface.

mod dealing;
mod table;

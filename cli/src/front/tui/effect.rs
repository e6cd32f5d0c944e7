//! The only way in which the screen acts on anything outside itself.

use nodealer_table::{Command, PostMatchCommand};

use crate::commands::play::PlayCommand;

pub(super) enum Effect {
    Launch(Box<PlayCommand>),
    Send(Command),
    PostMatch(PostMatchCommand),
    /// End the match, and stay in the program.
    Close,
    /// Fill the form with the saved matches.
    ListSaved,
    /// Read the histories that the History or Stats screen needs.
    ReadHistories,
    Bell,
    Copy(String),
    Exit,
}

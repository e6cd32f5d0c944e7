//! The only way in which the screen acts on anything outside itself.

use nodealer_table::{Command, PostMatchCommand};

use crate::commands::play::PlayCommand;

/// What the screen asks of the world.
pub(super) enum Effect {
    Launch(Box<PlayCommand>),
    Send(Command),
    PostMatch(PostMatchCommand),
    /// End the match, and stay in the program.
    Close,
    /// Fill the form with the saved matches.
    ListSaved,
    /// Read what History or Stats lacks.
    ReadHistories,
    Bell,
    Copy(String),
    Exit,
}

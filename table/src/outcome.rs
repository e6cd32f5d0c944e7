//! How a match ends.

use std::io;

use nodealer_link::Traffic;
use nodealer_mpc::{LinkError, Seat};
use nodealer_poker::{Chips, HandError, PerSeat};

use crate::file_error::StorageError;
use crate::settings::SettingsError;

/// The score when a match ended, and why it did.
#[derive(Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Why the match ended.
    pub ending: Ending,
    /// How many hands were settled.
    pub hands: u64,
    /// The stacks after the last settled hand; zero if the players never agreed on any.
    pub stacks: PerSeat<Chips>,
    /// The chips won over the whole match.
    pub net: PerSeat<i64>,
    /// The bytes that crossed the socket.
    pub traffic: Traffic,
    /// The name under which the match is saved, if it can be resumed.
    pub saved_as: Option<String>,
}

/// Why a match ended.
#[derive(Debug)]
#[non_exhaustive]
pub enum Ending {
    /// A player is broke, or the agreed hands are played.
    Finished,
    /// This seat left, folding any hand in play.
    Left(Seat),
    /// The peer stayed connected but did not move in time, which counts as leaving.
    Overdue,
    /// The connection was lost and not found again. A hand in play is not settled.
    Disconnected(LinkError),
    /// This seat put the match off, between two hands.
    Adjourned(Seat),
    /// The opponent was found, but a new connection cannot be used, for this reason.
    Refused(String),
    /// This seat came back with an older state than it had shown. It forfeits any hand in play.
    Outdated(Seat),
    /// A file of the match could not be written. Nothing that depended on it was sent.
    Storage(StorageError),
    /// The peer failed a check or broke a rule, and forfeits any hand in play.
    Cheating(Fault),
    /// Our own [`Player`](crate::Player) failed, so we left, or stopped if the match is saved.
    PlayerFailed(io::Error),
}

/// What the peer did that an honest program never does.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A message could not be decoded.
    #[error("a message was malformed")]
    Malformed,
    /// A message came when the match had no place for it.
    #[error("a message came out of order")]
    OutOfOrder,
    /// A decision, a receipt or a ready was not signed with the peer's key.
    #[error("a signature was false")]
    BadSignature,
    /// The host offered a match that cannot be played.
    #[error("the host's terms are not playable: {0}")]
    Settings(#[from] SettingsError),
    /// The two programs would not run the same circuit on the same terms.
    #[error("the two programs disagree on the terms or the shuffle circuit")]
    Terms,
    /// A check failed while dealing.
    #[error(transparent)]
    Deal(nodealer_mpc::Error),
    /// A rule was broken or a card was opened falsely.
    #[error(transparent)]
    Hand(#[from] HandError),
}

impl From<Fault> for Ending {
    fn from(fault: Fault) -> Self {
        Self::Cheating(fault)
    }
}

impl From<LinkError> for Ending {
    fn from(error: LinkError) -> Self {
        match error {
            LinkError::Stalled => Self::Overdue,
            LinkError::Violation => Self::Cheating(Fault::Deal(nodealer_mpc::Error::Link(error))),
            _ => Self::Disconnected(error),
        }
    }
}

impl From<nodealer_mpc::Error> for Ending {
    fn from(error: nodealer_mpc::Error) -> Self {
        match error {
            nodealer_mpc::Error::Link(error) => error.into(),
            _ => Self::Cheating(Fault::Deal(error)),
        }
    }
}

impl From<StorageError> for Ending {
    fn from(error: StorageError) -> Self {
        Self::Storage(error)
    }
}

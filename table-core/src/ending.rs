//! How a match ends.

use std::io;

use nodealer_mpc::{LinkError, Seat};
use nodealer_poker::{Chips, SeatId, Seats};

use crate::score::Score;
use crate::{Fault, StorageError};

/// The score when a match ended, and why it did.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Our seat, or `None` if we only watched or never sat down.
    pub you: Option<SeatId>,
    /// Why the match ended.
    pub ending: Ending,
    /// How many hands were settled.
    pub hands: u64,
    /// How many of those both players signed. The others rest on our word alone.
    pub signed_hands: u64,
    /// The stacks after the last settled hand; zero if the players never agreed on any.
    pub stacks: Seats<Chips>,
    /// The chips won over the whole match.
    pub net: Seats<i64>,
    /// Each player's final place, from 1, if a ring table was played to its end.
    pub places: Seats<usize>,
}

impl Outcome {
    pub(crate) fn new(you: Seat, ending: Ending, score: &Score, signed_hands: u64) -> Self {
        let Score { hands, stacks, net, .. } = *score;
        let (you, places) = (Some(you.into()), Seats::default());
        Self { you, ending, hands, signed_hands, stacks: stacks.into(), net: net.into(), places }
    }
}

/// Why a match ended.
#[derive(Debug)]
#[non_exhaustive]
pub enum Ending {
    /// A player is broke, or the agreed hands are played.
    Finished,
    /// This seat left, folding any hand in play.
    Left(Seat),
    /// The peer acknowledged all that it had to answer and did not move in time, which counts as
    /// leaving.
    Overdue,
    /// The connection was lost and not found again. A hand in play is not settled.
    Disconnected(LinkError),
    /// We were asked to stop at once. A hand in play is not settled.
    Suspended,
    /// This seat put the match off, between two hands.
    Adjourned(Seat),
    /// The opponent was found, but a new connection cannot be used, for this reason.
    Refused(String),
    /// This seat came back with an older state than it had shown. It forfeits any hand in play.
    Outdated(Seat),
    /// A file of the match could not be written. Nothing that depended on it was sent.
    Storage(StorageError),
    /// The peer failed a check or broke a rule, and forfeits any hand in play. At a ring table it
    /// was the host, and the table stays saved, to go on under another.
    Cheating(Fault),
    /// Our own player failed, so we left, or stopped if the match is saved.
    PlayerFailed(io::Error),
    /// We left a ring table for good.
    LeftTable,
    /// We sat out and went, and keep our seat at a ring table that plays on.
    SteppedAway,
    /// The host of a ring table stopped between two hands. It can resume, or a player take over.
    HostLeft,
    /// A ring table waited long for a seat that could not be put out, or for a second player.
    Stalled,
    /// The host of a ring table would not have us, for this reason.
    TurnedAway(String),
}

impl From<Fault> for Ending {
    fn from(fault: Fault) -> Self {
        Self::Cheating(fault)
    }
}

impl From<LinkError> for Ending {
    fn from(error: LinkError) -> Self {
        match error {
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

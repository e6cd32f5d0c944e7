//! What whoever sits in a seat may ask of a match.

use nodealer_poker::{Action, Chips, SeatId, Stakes};

/// What a player asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Answer a turn.
    Act {
        /// The turn that this answers, or `None` for whichever is open.
        id: Option<u64>,
        /// The decision.
        action: Action,
    },
    /// Say something.
    Chat(String),
    /// Take a break, once any hand in play is over.
    Break,
    /// Go on to the next hand: end our pause or break, or withdraw the request for one.
    Next,
    /// Show the cards with which we won the last hand by a fold.
    Reveal,
    /// Save the match and go, once any hand in play is over.
    Adjourn,
    /// Leave the match, folding any hand in play. With no connection, adjourn it.
    Quit,
    /// Stop at once and keep the saved match. A match that is not saved is left, as by `Quit`.
    Suspend,
    /// Be dealt no cards from the next hand on. At a table of two, this is [`Command::Break`].
    SitOut,
    /// Be dealt in again. At a table of two, this is [`Command::Next`].
    SitIn,
    /// As the host of a ring table, deal to those who are there.
    Start,
    /// As the host of a ring table, send this player away for good.
    TurnAway(SeatId),
    /// Agree to go on without this seat, whose time has run out.
    Vote(SeatId),
    /// Agree that a hand which cannot go on does not count.
    SetAside,
    /// At a cash table, add this many chips to our stack before the next hand that can take them.
    Buy(Chips),
    /// As the host of a cash table, ask the others to go on with these stakes.
    Propose(Stakes),
    /// Accept the host's [offer](crate::Offer), if it is still of these stakes. It takes effect once
    /// all have.
    Agree(Stakes),
    /// Refuse the host's offer or, as the host, withdraw it.
    Decline,
    /// The player's input made no sense. The hint comes back as [`TableEvent::Rejected`](crate::TableEvent::Rejected).
    Unreadable(String),
}

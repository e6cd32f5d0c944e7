//! What one seat sees of a hand.

use nodealer_mpc::Seat;
use serde::Serialize;

use crate::{Card, Chips, PerSeat};

/// Something that one seat sees. Screens, bots and histories all read these and nothing else, so
/// none of them can know more than the player does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Event {
    /// A hand starts, and its antes and blinds are posted.
    Hand {
        /// Which hand of the match this is.
        number: u64,
        /// Who posts the small blind.
        button: Seat,
        /// The small blind and the big blind.
        blinds: [Chips; 2],
        /// What each posts as dead money.
        ante: Chips,
        /// The stacks before anything is posted.
        stacks: PerSeat<Chips>,
    },
    /// Our cards are dealt, or the draw is over (even if we stood pat).
    Cards {
        /// Our whole hand, in the order dealt.
        cards: Vec<Card>,
    },
    /// The board grows.
    Board {
        /// The whole board.
        cards: Vec<Card>,
    },
    /// A player acts. After the action that ends a round, the bets are still on the table.
    Action {
        /// Who acted.
        seat: Seat,
        /// What they did.
        #[serde(flatten)]
        action: SeenAction,
        /// Every chip put in so far, this round's bets included.
        pot: Chips,
        /// What each has now bet in this round.
        bets: PerSeat<Chips>,
        /// What each now has left.
        stacks: PerSeat<Chips>,
    },
    /// A player shows.
    Show {
        /// Who showed.
        seat: Seat,
        /// Their cards, in the order dealt.
        cards: Vec<Card>,
    },
    /// The hand is over.
    Result {
        /// Which hand of the match this was.
        number: u64,
        /// The stacks once the pot is paid.
        stacks: PerSeat<Chips>,
        /// The chips won or split, without any uncalled bet.
        pot: Chips,
        /// Who took the pot, or `None` if it was split.
        winner: Option<Seat>,
        /// Who lost the hand by leaving, if anyone.
        left: Option<Seat>,
    },
}

/// An action as one seat sees it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub enum SeenAction {
    /// Gave up the pot.
    Fold,
    /// Passed.
    Check,
    /// Matched the bet, or went all in for less.
    Call,
    /// Bet or raised.
    Raise {
        /// The player's total for this round.
        to: Chips,
    },
    /// Discarded, or stood pat.
    Draw {
        /// How many cards.
        count: usize,
        /// Which cards, if they were ours.
        #[serde(skip_serializing_if = "Option::is_none")]
        discard: Option<Vec<Card>>,
    },
    /// Conceded the showdown unseen.
    Muck,
}

//! What a player may do, and does.

use std::{fmt, ops::Not};

use serde::{Deserialize, Serialize};

use crate::{Card, Chips};

/// A player's decision. In JSON it reads `{"action":"raise","to":6}`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub enum Action {
    /// Give up the pot.
    Fold,
    /// Pass, with nothing to call.
    Check,
    /// Match the bet, or go all in for less.
    Call,
    /// Bet or raise.
    Raise {
        /// The player's total for this round.
        to: Chips,
    },
    /// Replace some cards.
    Draw {
        /// The cards to give up, in any order; none to stand pat.
        discard: Vec<Card>,
    },
    /// Show at the showdown.
    Show,
    /// Concede the showdown unseen.
    Muck,
}

/// A decision as every player knows it, which names no card.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Move {
    /// See [`Action::Fold`].
    Fold,
    /// See [`Action::Check`].
    Check,
    /// See [`Action::Call`].
    Call,
    /// See [`Action::Raise`].
    Raise {
        /// The player's total for this round.
        to: Chips,
    },
    /// See [`Action::Draw`].
    Draw {
        /// Bit `i` discards the `i`th card in the order dealt. Any other order, such as the
        /// screen's or the one typed, would leak ranks.
        places: u8,
    },
    /// See [`Action::Show`].
    Show,
    /// See [`Action::Muck`].
    Muck,
}

/// The totals that a player may raise to, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct RaiseRange {
    /// The smallest total.
    pub min: Chips,
    /// The largest total.
    pub max: Chips,
}

impl fmt::Display for RaiseRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            RaiseRange { min, max } if min == max => write!(f, "{min}"),
            RaiseRange { min, max } => write!(f, "between {min} and {max}"),
        }
    }
}

/// The legal actions. Those that are not legal are left out of its JSON.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Options {
    /// Whether the player may fold.
    #[serde(skip_serializing_if = "Not::not")]
    pub fold: bool,
    /// Whether the player may check.
    #[serde(skip_serializing_if = "Not::not")]
    pub check: bool,
    /// The chips that a call adds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub call: Option<Chips>,
    /// The totals for this round that the player may bet or raise to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raise: Option<RaiseRange>,
    /// Whether the player is to draw.
    #[serde(skip_serializing_if = "Not::not")]
    pub draw: bool,
    /// Whether the player may show.
    #[serde(skip_serializing_if = "Not::not")]
    pub show: bool,
    /// Whether the player may muck.
    #[serde(skip_serializing_if = "Not::not")]
    pub muck: bool,
}

impl Options {
    /// What a player whose clock runs out does: check, stand pat, show or else fold.
    pub fn passive(&self) -> Action {
        match self {
            Options { check: true, .. } => Action::Check,
            Options { draw: true, .. } => Action::Draw { discard: Vec::new() },
            Options { show: true, .. } => Action::Show,
            _ => Action::Fold,
        }
    }

    /// Refuses a move that is not among these options.
    pub(crate) fn permit(&self, chosen: Move) -> Result<(), IllegalAction> {
        let (offered, verb) = match chosen {
            Move::Fold => (self.fold, "fold"),
            Move::Check => (self.check, "check"),
            Move::Call => (self.call.is_some(), "call"),
            Move::Raise { to } => match self.raise {
                Some(range) if to < range.min || to > range.max => {
                    return Err(IllegalAction::RaiseOutOfRange { to, range });
                }
                range => (range.is_some(), "raise"),
            },
            Move::Draw { .. } => (self.draw, "draw"),
            Move::Show => (self.show, "show"),
            Move::Muck => (self.muck, "muck"),
        };
        if offered { Ok(()) } else { Err(IllegalAction::NotOffered { verb, options: *self }) }
    }
}

/// Lists the options in words: "fold, call 4 or raise to between 10 and 200".
impl fmt::Display for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |legal: bool, word: &str| legal.then(|| word.to_owned());
        let phrases = [
            word(self.fold, "fold"),
            word(self.check, "check"),
            self.call.map(|chips| format!("call {chips}")),
            self.raise.map(|range| format!("raise to {range}")),
            word(self.draw, "draw"),
            word(self.show, "show"),
            word(self.muck, "muck"),
        ];
        match phrases.into_iter().flatten().collect::<Vec<_>>().as_slice() {
            [] => f.write_str("do nothing"),
            [only] => f.write_str(only),
            [others @ .., last] => write!(f, "{} or {last}", others.join(", ")),
        }
    }
}

/// Why an action was refused, with what the player could do in its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IllegalAction {
    /// The player has nothing to decide.
    #[error("it is not your turn")]
    OutOfTurn,
    /// This kind of action is not among the options.
    #[error("cannot {verb} now, only {options}")]
    NotOffered {
        /// What was tried.
        verb: &'static str,
        /// What is legal.
        options: Options,
    },
    /// The raise is too small or too large.
    #[error("cannot raise to {to}: the total for this round must be {range}")]
    RaiseOutOfRange {
        /// The total that was tried.
        to: Chips,
        /// The totals that are legal.
        range: RaiseRange,
    },
    /// A discard names a place beyond the end of the hand.
    #[error("cannot discard from beyond the {0} cards held")]
    BeyondHand(usize),
    /// A discard is not in the player's hand.
    #[error("you do not hold {0}")]
    NotHeld(Card),
    /// A discard is listed more than once.
    #[error("you can discard {0} only once")]
    DiscardedTwice(Card),
}

//! A hand from a history, once the rules have accepted it.

use super::Amount;
use crate::{Betting, Card, Game};

/// A legal hand, and its result as worked out from its actions.
///
/// A player is a place in the file's order: 0 is `p1`, and 1 is `p2`, who has the button. Every
/// pair is in that order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replay {
    /// Which poker was played.
    pub game: Game,
    /// What limited a raise.
    pub betting: Betting,
    /// The names without control characters, or `p1` and `p2` if the file has none.
    pub players: [String; 2],
    /// The player whose program wrote the hand, if the file says.
    pub writer: Option<usize>,
    /// The ante due from each player, after any trimming.
    pub antes: [Amount; 2],
    /// The blind due from each player, so the big blind is usually first.
    pub blinds: [Amount; 2],
    /// The stacks before anything was posted. `None` is an `inf` stack.
    pub starting_stacks: [Option<Amount>; 2],
    /// The stacks once the pot was paid, with no rake. `None` is an `inf` stack, and both are
    /// `None` if the ending is [`Ending::Unknown`].
    pub finishing_stacks: [Option<Amount>; 2],
    /// What each won, negative for a loss. `None` if the ending is [`Ending::Unknown`].
    pub net: Option<[Amount; 2]>,
    /// The amount contested, without any uncalled bet.
    pub pot: Amount,
    /// What happened after the forced bets, in order.
    pub steps: Vec<Step>,
    /// Who took the pot.
    pub ending: Ending,
    /// Whether both players stayed in until the showdown.
    pub showdown: bool,
}

/// Who took the pot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// This player.
    Won(usize),
    /// Both, with equal hands.
    Split,
    /// The file does not give the cards that would say.
    Unknown,
}

/// One thing that happened in a hand.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// 0 until the flop or the first discard, then one more for each later street.
    pub street: usize,
    /// Who acted or was dealt to. `None` for the board.
    pub player: Option<usize>,
    /// What happened.
    pub play: Play,
}

/// What happened in a [`Step`]. A card is `None` where the file has `??`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Play {
    /// These cards were dealt, to the player or the board.
    Deal(Vec<Option<Card>>),
    /// Gave up the pot.
    Fold,
    /// Passed.
    Check,
    /// Matched the bet, or went all in for less.
    Call {
        /// What the call added.
        amount: Amount,
        /// Whether it left the player nothing.
        all_in: bool,
    },
    /// Bet or raised.
    Raise {
        /// The player's total for this round.
        to: Amount,
        /// Whether it was the round's opening bet, with no blind or bet before it.
        opening: bool,
        /// Whether it left the player nothing.
        all_in: bool,
    },
    /// Discarded these cards, or stood pat with none.
    Discard(Vec<Option<Card>>),
    /// Showed these cards. A hand with a card missing loses to one shown whole.
    Show(Vec<Option<Card>>),
    /// Threw the hand away unseen.
    Muck,
    /// Left the table, and so lost the hand.
    Forfeit,
}

//! A hand from a history, once the rules have accepted it.

use super::{Amount, HandNotes, scale::Scale};
use crate::{Betting, Card, Game, Pot, SeatId, Seats};

/// A legal hand of two to ten players, and its result as worked out from its actions.
///
/// A player is a place in the file's order: 0 is `p1`, and the last has the button.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecordedHand {
    /// Which poker was played.
    pub game: Game,
    /// What limited a raise.
    pub betting: Betting,
    /// Who was dealt in.
    pub players: Vec<RecordedPlayer>,
    /// The player whose program wrote the hand, if the file says.
    pub writer: Option<usize>,
    /// Whether nodealer wrote the hand for someone who only watched it.
    pub is_watched: bool,
    /// What happened after the forced bets, in order.
    pub steps: Vec<Step>,
    /// The pot as each street opened, by [`Step::street`]. The first is the forced bets.
    pub street_pots: Vec<Amount>,
    /// The amount contested, without any uncalled bet.
    pub pot: Amount,
    /// How that divides into pots, main pot first. Pots that only a loser kept apart are one.
    pub pots: Vec<RecordedPot>,
    /// Whether two players or more stayed in until the showdown.
    pub showdown: bool,
    /// The players whose absence voided the hand. A void hand has no steps and no pots.
    pub voided_by: Vec<usize>,
    /// When and where it was played.
    pub notes: HandNotes,
    pub(super) all_in: Option<AllIn>,
}

/// One player of a [`RecordedHand`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecordedPlayer {
    /// The name without control characters, or `p1` and so on if the file has none.
    pub name: String,
    /// The ante due, after any trimming.
    pub ante: Amount,
    /// The blind, straddle or post due.
    pub blind: Amount,
    /// Whether that is a newcomer's post, which does not change who acts first.
    pub is_post: bool,
    /// The stack before anything was posted. `None` is an `inf` stack.
    pub starting_stack: Option<Amount>,
    /// The stack once the pots were paid, with no rake. `None` is an `inf` stack, or an unknown
    /// result.
    pub finishing_stack: Option<Amount>,
    /// What the player won, negative for a loss. `None` if the file does not give the cards that
    /// would say.
    pub net: Option<Amount>,
}

/// The main pot or a side pot of a [`RecordedHand`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecordedPot {
    /// Its chips or money.
    pub amount: Amount,
    /// Who took it or shared it. Nobody, if the hand's result is unknown.
    pub winners: Vec<usize>,
    /// What each of them took.
    pub shares: Vec<Amount>,
}

/// A hand as it stood when the betting ended, with board cards still to come.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct AllIn {
    pub(super) scale: Scale,
    pub(super) hands: Seats<Vec<Card>>,
    pub(super) board: Vec<Card>,
    pub(super) pots: Vec<Pot>,
    /// What each would have won by taking no pot.
    pub(super) net_of_losing: Seats<Amount>,
}

impl RecordedHand {
    /// Whether the file gives the cards that say who won.
    pub fn has_result(&self) -> bool {
        self.players.iter().all(|player| player.net.is_some())
    }

    /// The big blind, whatever was straddled or posted. It is zero in a game of antes alone.
    pub fn big_blind(&self) -> Amount {
        let blinds = |count| self.players.iter().take(count).filter(|player| !player.is_post);
        let largest = |count| blinds(count).map(|player| player.blind).max().unwrap_or_default();
        match largest(2) {
            none if none == Amount::default() => largest(self.players.len()),
            big => big,
        }
    }

    /// The mean of `player`'s net over the boards that could have come, which are counted or
    /// sampled as for [`GameSpec::chances`](crate::GameSpec::chances).
    ///
    /// It is `None` unless the player was still in when an all-in ended the betting with board
    /// cards to come, the file gives the cards of all who were, and none of them left.
    pub fn expected_net(&self, player: usize) -> Option<f64> {
        let AllIn { scale, hands, board, pots, net_of_losing } = self.all_in.as_ref()?;
        let seat = SeatId::new(player).filter(|&seat| hands.seats().contains(seat))?;
        let chips = self.game.spec().expected_winnings(hands, board, pots)[seat];
        Some(net_of_losing[seat].to_f64() + chips / scale.unit() as f64)
    }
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
    /// Whether this is a turn in the betting at which a bet or raise was legal.
    pub could_raise: bool,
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
    /// Was put out of the hand by the table, and so lost any pot that another player contested.
    PutOut,
}

//! What one seat sees of a hand.

use crate::{Card, ChipCounts, Chips, HandTerms, Options, Pot, SeatId, SeatSet, Seats};

/// Something that one seat, or a watcher, sees. Screens, bots and histories all read these and
/// nothing else, so none of them can know more than the player does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HandEvent {
    /// A hand starts, and its antes and blinds are posted.
    Start(HandTerms),
    /// The first cards are dealt, or those of a draw.
    #[non_exhaustive]
    Dealt {
        /// How many each player got, which is none for one who stood pat.
        counts: Seats<usize>,
        /// Our whole hand in the order dealt, if we are one of them.
        cards: Option<Vec<Card>>,
    },
    /// The board grows.
    #[non_exhaustive]
    Board {
        /// The whole board.
        cards: Vec<Card>,
    },
    /// A player acts.
    #[non_exhaustive]
    Acted {
        /// Who.
        seat: SeatId,
        /// What they did.
        act: Act,
        /// The chips afterwards. After the action that ends a round, the bets are still there.
        chips: ChipCounts,
    },
    /// A player shows.
    #[non_exhaustive]
    Show {
        /// Who.
        seat: SeatId,
        /// Their cards, in the order dealt.
        cards: Vec<Card>,
    },
    /// These players are put out of the hand. If it goes on, each folds or mucks at its next turn.
    Out(SeatSet),
    /// The cards still to come are from a new shuffle of all that are not held or face up. They
    /// may repeat those of a folded hand.
    FreshStub,
    /// The hand is over.
    End(HandResult),
}

/// An action as one seat sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Act {
    /// Gave up the pot.
    Fold,
    /// Passed.
    Check,
    /// Matched the bet, or went all in for less, by adding this much.
    Call(Chips),
    /// Opened a round that had no blind or bet, with this much.
    Bet(Chips),
    /// Raised to this total for the round.
    Raise(Chips),
    /// Discarded, or stood pat.
    Draw {
        /// How many cards.
        count: usize,
        /// Which cards, if they were ours.
        discard: Option<Vec<Card>>,
    },
    /// Conceded the showdown unseen.
    Muck,
}

/// How a hand ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HandResult {
    /// Which hand of the match it was.
    pub number: u64,
    /// The stacks of all who were dealt in, once the pots are paid.
    pub stacks: Seats<Chips>,
    /// What each gained by the hand, negative for a loss.
    pub net: Seats<i64>,
    /// Each pot with its winners, main pot first, without any uncalled bet.
    pub pots: Vec<Pot>,
    /// What each winner took from the pots.
    pub won: Seats<Chips>,
    /// Who lost a heads-up hand by leaving, if anyone.
    pub left: Option<SeatId>,
    /// If the hand does not count, the seats that pay for that. None pays if it was set aside.
    pub void: Option<SeatSet>,
}

impl HandResult {
    /// The chips in all the pots.
    pub fn pot(&self) -> Chips {
        self.pots.iter().map(|pot| pot.amount).sum()
    }

    /// The player who took every pot alone, if one did.
    pub fn sole_winner(&self) -> Option<SeatId> {
        self.won.seats().sole()
    }
}

/// A decision that a seat must make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// Whose it is.
    pub seat: SeatId,
    /// The chips as they stand.
    pub chips: ChipCounts,
    /// What is legal.
    pub options: Options,
}

impl Decision {
    /// Whether a raise would be the round's opening bet.
    pub fn would_open(&self) -> bool {
        self.chips.current_bet() == 0
    }

    /// The total for the round of a raise by `numerator / denominator` of the pot after calling.
    /// It may not be legal.
    pub fn share_of_pot(&self, numerator: Chips, denominator: Chips) -> Chips {
        let call = self.options.call.unwrap_or(0);
        let raise = (self.chips.pot + call).saturating_mul(numerator) / denominator.max(1);
        (self.chips.bets.of(self.seat) + call).saturating_add(raise)
    }
}

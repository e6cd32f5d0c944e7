//! What one of two seats sees of a hand.

use nodealer_mpc::Seat;
use serde::Serialize;

use crate::{
    Act, Card, ChipCounts, Chips, Decision, HandEvent, HandResult, HandTerms, HandView, Options,
    PerSeat, Pot, SeatId, SeatSet, Seats, Stakes,
};

/// Something that one seat sees.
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

/// A decision that our seat must make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Turn {
    /// Every chip put in so far, this round's bets included.
    pub pot: Chips,
    /// What each has bet in this round.
    pub bets: PerSeat<Chips>,
    /// What each has left.
    pub stacks: PerSeat<Chips>,
    /// What is legal.
    pub options: Options,
}

impl Turn {
    /// The same decision, which must be of a hand between `s1` and `s2`.
    #[doc(hidden)]
    pub fn narrowed(Decision { chips, options, .. }: &Decision) -> Turn {
        let (bets, stacks) = ((&chips.bets).into(), (&chips.stacks).into());
        Turn { pot: chips.pot, bets, stacks, options: *options }
    }

    pub(super) fn widened(&self, seat: Seat) -> Decision {
        let chips =
            ChipCounts { pot: self.pot, bets: self.bets.into(), stacks: self.stacks.into() };
        Decision { seat: seat.into(), chips, options: self.options }
    }
}

impl Event {
    /// The same event, which must be of a hand between `s1` and `s2`.
    #[doc(hidden)]
    pub fn narrowed(event: HandEvent) -> Option<Event> {
        Some(match event {
            HandEvent::Start(HandTerms { number, stakes, button, stacks }) => {
                let Stakes { blinds, ante, .. } = stakes;
                Event::Hand {
                    number,
                    button: button.role(),
                    blinds,
                    ante,
                    stacks: (&stacks).into(),
                }
            }
            HandEvent::Dealt { cards, .. } => Event::Cards { cards: cards? },
            HandEvent::Board { cards } => Event::Board { cards },
            HandEvent::Acted { seat, act, chips } => Event::Action {
                seat: seat.role(),
                action: match act {
                    Act::Fold => SeenAction::Fold,
                    Act::Check => SeenAction::Check,
                    Act::Call(_) => SeenAction::Call,
                    Act::Bet(to) | Act::Raise(to) => SeenAction::Raise { to },
                    Act::Draw { count, discard } => SeenAction::Draw { count, discard },
                    Act::Muck => SeenAction::Muck,
                },
                pot: chips.pot,
                bets: (&chips.bets).into(),
                stacks: (&chips.stacks).into(),
            },
            HandEvent::Show { seat, cards } => Event::Show { seat: seat.role(), cards },
            HandEvent::Out(_) | HandEvent::FreshStub => return None,
            HandEvent::End(result) => Event::Result {
                number: result.number,
                stacks: (&result.stacks).into(),
                pot: result.pot(),
                winner: result.sole_winner().map(SeatId::role),
                left: result.left.map(SeatId::role),
            },
        })
    }

    /// The same event for any number of seats, given the hand as it was before.
    pub(super) fn widened(&self, before: &HandView) -> HandEvent {
        match self.clone() {
            Event::Hand { number, button, blinds, ante, stacks } => {
                let stakes = Stakes { blinds, ante, ..before.terms().stakes };
                HandEvent::Start(HandTerms {
                    number,
                    stakes,
                    button: button.into(),
                    stacks: stacks.into(),
                })
            }
            Event::Cards { cards } => {
                let counts = SeatSet::first(2).map(|seat| before.drew(seat).unwrap_or(cards.len()));
                HandEvent::Dealt { counts, cards: Some(cards) }
            }
            Event::Board { cards } => HandEvent::Board { cards },
            Event::Action { seat, action, pot, bets, stacks } => {
                let act = match action {
                    SeenAction::Fold => Act::Fold,
                    SeenAction::Check => Act::Check,
                    SeenAction::Call => Act::Call(before.chips().owed(seat.into())),
                    SeenAction::Raise { to } if before.chips().current_bet() == 0 => Act::Bet(to),
                    SeenAction::Raise { to } => Act::Raise(to),
                    SeenAction::Draw { count, discard } => Act::Draw { count, discard },
                    SeenAction::Muck => Act::Muck,
                };
                let chips = ChipCounts { pot, bets: bets.into(), stacks: stacks.into() };
                HandEvent::Acted { seat: seat.into(), act, chips }
            }
            Event::Show { seat, cards } => HandEvent::Show { seat: seat.into(), cards },
            Event::Result { number, stacks, pot, winner, left } => {
                let (stacks, start) = (Seats::from(stacks), before.terms().stacks);
                let seats = winner.map_or(SeatSet::first(2), |seat| SeatId::from(seat).into());
                let is_button = |seat| seat == before.terms().button;
                let half = |seat| if is_button(seat) { pot / 2 } else { pot.div_ceil(2) };
                HandEvent::End(HandResult {
                    number,
                    stacks,
                    net: stacks.map(|seat, stack| stack.wrapping_sub(start[seat]).cast_signed()),
                    pots: vec![Pot { amount: pot, seats }],
                    won: seats.map(|seat| if winner.is_some() { pot } else { half(seat) }),
                    left: left.map(SeatId::from),
                    void: None,
                })
            }
        }
    }
}

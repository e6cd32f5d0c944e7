//! The lines that tell a hand.

use nodealer_poker::{Act, Betting, Card, ChipCounts, Chips, Game, HandEvent, Pot};
use serde::Serialize;

use super::naming::{BySeat, Naming, SeatName};

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(crate) enum HandLine<'a> {
    Hand {
        number: u64,
        button: SeatName,
        blinds: [Chips; 2],
        ante: Chips,
        stacks: BySeat<Chips>,
        game: Game,
        betting: Betting,
    },
    Cards {
        cards: &'a [Card],
    },
    Board {
        cards: &'a [Card],
    },
    Action {
        seat: SeatName,
        #[serde(flatten)]
        action: ActFields<'a>,
        #[serde(flatten)]
        chips: ChipFields,
    },
    Show {
        seat: SeatName,
        cards: &'a [Card],
    },
    Out {
        seats: Vec<SeatName>,
    },
    FreshStub,
    Result {
        number: u64,
        stacks: BySeat<Chips>,
        pot: Chips,
        winner: Option<SeatName>,
        left: Option<SeatName>,
        pots: Vec<PotFields>,
        /// Who pays for a hand that does not count.
        #[serde(skip_serializing_if = "Option::is_none")]
        void: Option<Vec<SeatName>>,
    },
}

#[derive(Serialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub(crate) enum ActFields<'a> {
    Fold,
    Check,
    Call,
    /// An opening bet too.
    Raise {
        to: Chips,
    },
    Draw {
        count: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        discard: Option<&'a [Card]>,
    },
    Muck,
}

#[derive(Serialize)]
pub(crate) struct ChipFields {
    pot: Chips,
    bets: BySeat<Chips>,
    stacks: BySeat<Chips>,
}

#[derive(Serialize)]
pub(crate) struct PotFields {
    amount: Chips,
    winners: Vec<SeatName>,
}

impl<'a> HandLine<'a> {
    pub(super) fn new(event: &'a HandEvent, naming: Naming) -> Option<Self> {
        Some(match event {
            HandEvent::Start(terms) => Self::Hand {
                number: terms.number(),
                button: naming.seat(terms.button()),
                blinds: terms.stakes().blinds,
                ante: terms.stakes().ante,
                stacks: naming.keyed(&terms.stacks()),
                game: terms.stakes().game,
                betting: terms.stakes().betting,
            },
            HandEvent::Dealt { cards, .. } => Self::Cards { cards: cards.as_ref()? },
            HandEvent::Board { cards, .. } => Self::Board { cards },
            HandEvent::Acted { seat, act, chips, .. } => Self::Action {
                seat: naming.seat(*seat),
                action: ActFields::new(act)?,
                chips: ChipFields::new(chips, naming),
            },
            HandEvent::Show { seat, cards, .. } => Self::Show { seat: naming.seat(*seat), cards },
            HandEvent::Out(seats) => Self::Out { seats: naming.list(*seats) },
            HandEvent::FreshStub => Self::FreshStub,
            HandEvent::End(result) => Self::Result {
                number: result.number,
                stacks: naming.keyed(&result.stacks),
                pot: result.pot(),
                winner: result.sole_winner().map(|seat| naming.seat(seat)),
                left: result.left.map(|seat| naming.seat(seat)),
                pots: result.pots.iter().map(|pot| PotFields::new(pot, naming)).collect(),
                void: result.void.map(|payers| naming.list(payers)),
            },
            _ => return None,
        })
    }
}

impl<'a> ActFields<'a> {
    fn new(act: &'a Act) -> Option<Self> {
        Some(match act {
            Act::Fold => Self::Fold,
            Act::Check => Self::Check,
            Act::Call(_) => Self::Call,
            Act::Bet(to) | Act::Raise(to) => Self::Raise { to: *to },
            Act::Draw { count, discard } => {
                Self::Draw { count: *count, discard: discard.as_deref() }
            }
            Act::Muck => Self::Muck,
            _ => return None,
        })
    }
}

impl ChipFields {
    pub(super) fn new(chips: &ChipCounts, naming: Naming) -> Self {
        Self {
            pot: chips.pot,
            bets: naming.keyed(&chips.bets),
            stacks: naming.keyed(&chips.stacks),
        }
    }
}

impl PotFields {
    fn new(pot: &Pot, naming: Naming) -> Self {
        Self { amount: pot.amount, winners: naming.list(pot.seats) }
    }
}

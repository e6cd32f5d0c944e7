//! Which positions of the deck go to whom.

use std::ops::Range;

use crate::{Card, Dealing, GameSpec, IllegalAction, SeatId, SeatSet, Seats};

/// Positions of the deck that the rules turn up, with no decision by anyone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reveal {
    /// Dealt to one player. Standing pat is a deal of no cards.
    Deal(SeatId, Range<usize>),
    /// Added to the board.
    Board(Range<usize>),
    /// Shown by the player who holds them.
    Show(SeatId, Vec<usize>),
}

impl Reveal {
    /// The positions that this lets `viewer` see for the first time. `None` is a watcher.
    pub fn positions_for(&self, viewer: Option<SeatId>) -> Vec<usize> {
        match self {
            Reveal::Deal(seat, positions) if Some(*seat) == viewer => positions.clone().collect(),
            Reveal::Show(seat, positions) if Some(*seat) != viewer => positions.clone(),
            Reveal::Board(positions) => positions.clone().collect(),
            Reveal::Deal(..) | Reveal::Show(..) => Vec::new(),
        }
    }
}

/// Where the dealt positions lie, and the cards that are known.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    spec: &'static GameSpec,
    /// The positions that each holds, in the order dealt.
    held: Seats<Vec<usize>>,
    board: Vec<usize>,
    cards: Vec<Option<Card>>,
}

impl Layout {
    pub(super) fn new(spec: &'static GameSpec, seats: SeatSet) -> Layout {
        let cards = vec![None; spec.deck_cards(seats.len())];
        Layout { spec, held: seats.map(|_| Vec::new()), board: Vec::new(), cards }
    }

    /// The positions that `seat` holds, in the order dealt.
    pub(crate) fn held(&self, seat: SeatId) -> &[usize] {
        self.held.get(seat).map_or(&[], Vec::as_slice)
    }

    /// The positions on the board.
    pub(crate) fn board(&self) -> &[usize] {
        &self.board
    }

    /// Records the card at a position that a [`Reveal`] named.
    pub(crate) fn learn(&mut self, position: usize, card: Card) {
        self.cards[position] = Some(card);
    }

    /// The card at `position`, if it is known.
    pub(crate) fn card(&self, position: usize) -> Option<Card> {
        self.cards[position]
    }

    /// The cards at `positions`, if all are known.
    pub(crate) fn cards(&self, positions: &[usize]) -> Option<Vec<Card>> {
        positions.iter().map(|&position| self.card(position)).collect()
    }

    /// Deals a street to the board, or to `players` in their order.
    pub(super) fn deal(
        &mut self,
        street: usize,
        players: impl Iterator<Item = SeatId>,
        reveals: &mut Vec<Reveal>,
    ) {
        let (seats, size) = (self.held.seats(), self.spec.hole_cards());
        let first = self.spec.first_position(street, seats.len());
        let (owned, fills_hand) = match self.spec.streets[street].cards {
            Dealing::Board(count) => {
                self.board.extend(first..first + count);
                return reveals.push(Reveal::Board(first..first + count));
            }
            Dealing::Hole(count) => (count, false),
            Dealing::Draw => (size, true),
        };
        for seat in players {
            let (held, start) = (&mut self.held[seat], first + seats.rank_of(seat) * owned);
            let dealt = start..start + if fills_hand { size - held.len() } else { owned };
            held.extend(dealt.clone());
            reveals.push(Reveal::Deal(seat, dealt));
        }
    }

    /// The positions that the board and `players` can still get, from `street` on.
    pub(crate) fn positions_from(&self, street: usize, players: SeatSet) -> Vec<usize> {
        let mut reveals = Vec::new();
        for street in street..self.spec.streets.len() {
            Layout::new(self.spec, self.held.seats()).deal(street, players.iter(), &mut reveals);
        }
        let positions = |reveal| match reveal {
            Reveal::Deal(_, positions) | Reveal::Board(positions) => positions,
            Reveal::Show(..) => 0..0,
        };
        reveals.into_iter().flat_map(positions).collect()
    }

    /// Bit `i` of `places` discards the `i`th card held.
    pub(super) fn discard(&mut self, seat: SeatId, mut places: u8) -> Result<(), IllegalAction> {
        let held = &mut self.held[seat];
        if u32::from(places) >> held.len() != 0 {
            return Err(IllegalAction::BeyondHand(held.len()));
        }
        held.retain(|_| {
            let kept = places & 1 == 0;
            places >>= 1;
            kept
        });
        Ok(())
    }

    pub(super) fn show(&self, seat: SeatId) -> Reveal {
        Reveal::Show(seat, self.held[seat].clone())
    }
}

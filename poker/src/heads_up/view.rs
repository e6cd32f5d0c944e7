//! The table as one of two seats sees it, kept up to date from that seat's events.

use std::collections::VecDeque;

use nodealer_mpc::Seat;

use crate::{
    Betting, Card, Chips, Event, Game, HandTerms, HandView, PerSeat, SeatId, SeatSet, Stakes,
};

/// How many events a view keeps for a bot to catch up on: about twenty hands.
const RECENT_EVENTS: usize = 256;

/// What one seat knows of the current hand. It is built from [`Event`]s alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct View {
    seat: Seat,
    pub(super) hand: HandView,
    /// The latest events, oldest first. A [`Bot`](crate::Bot) is shown no events but these.
    pub(super) recent: VecDeque<Event>,
    /// The hand as it was before the first of those.
    pub(super) before_recent: HandView,
    /// How many events there have been.
    pub(super) count: u64,
}

impl View {
    /// An empty table, before the first hand.
    pub fn new(seat: Seat, game: Game) -> View {
        // No event tells the betting structure, and nothing that reads this view asks for it.
        let hand = empty_table(seat, game, Betting::NoLimit);
        View { seat, before_recent: hand.clone(), hand, recent: VecDeque::new(), count: 0 }
    }

    /// Takes in this seat's next event. A hand's cards stay in view until the next one starts.
    pub fn apply(&mut self, event: &Event) {
        self.hand.apply(&event.widened(&self.hand));
        self.count += 1;
        if self.recent.len() == RECENT_EVENTS
            && let Some(oldest) = self.recent.pop_front()
        {
            self.before_recent.apply(&oldest.widened(&self.before_recent));
        }
        self.recent.push_back(event.clone());
    }

    /// Whose view this is.
    pub fn seat(&self) -> Seat {
        self.seat
    }

    /// The game being played.
    pub fn game(&self) -> Game {
        self.hand.terms().stakes.game
    }

    /// The hand's number, or 0 before the first.
    pub fn number(&self) -> u64 {
        self.hand.terms().number
    }

    /// Who has the button.
    pub fn button(&self) -> Seat {
        self.hand.terms().button.role()
    }

    /// The small blind and the big blind.
    pub fn blinds(&self) -> [Chips; 2] {
        self.hand.terms().stakes.blinds
    }

    /// The ante.
    pub fn ante(&self) -> Chips {
        self.hand.terms().stakes.ante
    }

    /// The stacks before the antes and blinds.
    pub fn starting_stacks(&self) -> PerSeat<Chips> {
        (&self.hand.terms().stacks).into()
    }

    /// What each has left.
    pub fn stacks(&self) -> PerSeat<Chips> {
        (&self.hand.chips().stacks).into()
    }

    /// What each has bet in this round.
    pub fn bets(&self) -> PerSeat<Chips> {
        (&self.hand.chips().bets).into()
    }

    /// Every chip put in, this round's bets included; 0 once the pot is paid.
    pub fn pot(&self) -> Chips {
        self.hand.chips().pot
    }

    /// The cards that we hold, in the order dealt.
    pub fn cards(&self) -> &[Card] {
        self.hand.cards()
    }

    /// The cards that we discarded.
    pub fn discards(&self) -> &[Card] {
        self.hand.discards()
    }

    /// The board so far.
    pub fn board(&self) -> &[Card] {
        self.hand.board()
    }

    /// The cards that `seat` showed, if it has.
    pub fn shown(&self, seat: Seat) -> Option<&[Card]> {
        self.hand.shown(seat.into())
    }

    /// How many cards `seat` drew, once it has.
    pub fn drew(&self, seat: Seat) -> Option<usize> {
        self.hand.drew(seat.into())
    }
}

/// The table before the first hand: number 0, with no chips.
pub(super) fn empty_table(seat: Seat, game: Game, betting: Betting) -> HandView {
    let (stakes, stacks) = (Stakes::new(game, betting, [0; 2], 0), SeatSet::first(2).map(|_| 0));
    HandView::new(HandTerms { number: 0, stakes, button: SeatId::FIRST, stacks }, Some(seat.into()))
}

//! The table as one seat sees it, kept up to date from that seat's events.

use std::mem;

use nodealer_mpc::Seat;

use crate::{Card, Chips, Event, Game, PerSeat, SeenAction, notes::Notes, old::pot::Pot};

/// What one seat knows of the current hand. It is built from [`Event`]s alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct View {
    seat: Seat,
    game: Game,
    number: u64,
    button: Seat,
    blinds: [Chips; 2],
    ante: Chips,
    starting_stacks: PerSeat<Chips>,
    pot: Pot,
    cards: Vec<Card>,
    discards: Vec<Card>,
    board: Vec<Card>,
    shown: PerSeat<Option<Vec<Card>>>,
    drew: PerSeat<Option<usize>>,
    notes: Notes,
}

impl View {
    /// An empty table, before the first hand.
    pub fn new(seat: Seat, game: Game) -> View {
        View {
            seat,
            game,
            number: 0,
            button: Seat::Host,
            blinds: [0; 2],
            ante: 0,
            starting_stacks: PerSeat::default(),
            pot: Pot::default(),
            cards: Vec::new(),
            discards: Vec::new(),
            board: Vec::new(),
            shown: PerSeat::default(),
            drew: PerSeat::default(),
            notes: Notes::default(),
        }
    }

    /// Takes in this seat's next event. A hand's cards stay in view until the next one starts.
    pub fn apply(&mut self, event: &Event) {
        self.notes.observe(self.seat, &self.pot, &self.board, event);
        match *event {
            Event::Hand { number, button, blinds, ante, stacks } => {
                *self = View {
                    number,
                    button,
                    blinds,
                    ante,
                    starting_stacks: stacks,
                    pot: Pot::post(stacks, PerSeat::from_fn(|_| ante), button, blinds),
                    notes: mem::take(&mut self.notes),
                    ..View::new(self.seat, self.game)
                };
            }
            Event::Cards { ref cards } => self.cards.clone_from(cards),
            Event::Board { ref cards } => {
                self.pot.collect();
                self.board.clone_from(cards);
            }
            Event::Action { seat, ref action, pot, bets, stacks } => {
                let middle = pot.saturating_sub(bets.host).saturating_sub(bets.guest);
                self.pot = Pot { stacks, bets, middle };
                if let SeenAction::Draw { count, discard } = action {
                    self.drew[seat] = Some(*count);
                    self.discards.extend(discard.iter().flatten());
                    self.cards.retain(|card| !self.discards.contains(card));
                }
            }
            Event::Show { seat, ref cards } => {
                self.pot.collect();
                self.shown[seat] = Some(cards.clone());
            }
            Event::Result { stacks, .. } => self.pot = Pot { stacks, ..Pot::default() },
        }
    }

    /// Whose view this is.
    pub fn seat(&self) -> Seat {
        self.seat
    }

    /// The game being played.
    pub fn game(&self) -> Game {
        self.game
    }

    /// The hand's number, or 0 before the first.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Who has the button.
    pub fn button(&self) -> Seat {
        self.button
    }

    /// The small blind and the big blind.
    pub fn blinds(&self) -> [Chips; 2] {
        self.blinds
    }

    /// The ante.
    pub fn ante(&self) -> Chips {
        self.ante
    }

    /// The stacks before the antes and blinds.
    pub fn starting_stacks(&self) -> PerSeat<Chips> {
        self.starting_stacks
    }

    /// What each has left.
    pub fn stacks(&self) -> PerSeat<Chips> {
        self.pot.stacks
    }

    /// What each has bet in this round.
    pub fn bets(&self) -> PerSeat<Chips> {
        self.pot.bets
    }

    /// Every chip put in, this round's bets included; 0 once the pot is paid.
    pub fn pot(&self) -> Chips {
        self.pot.total()
    }

    /// The cards that we hold, in the order dealt.
    pub fn cards(&self) -> &[Card] {
        &self.cards
    }

    /// The cards that we discarded.
    pub fn discards(&self) -> &[Card] {
        &self.discards
    }

    /// The board so far.
    pub fn board(&self) -> &[Card] {
        &self.board
    }

    /// The cards that `seat` showed, if it has.
    pub fn shown(&self, seat: Seat) -> Option<&[Card]> {
        self.shown[seat].as_deref()
    }

    /// How many cards `seat` drew, once it has.
    pub fn drew(&self, seat: Seat) -> Option<usize> {
        self.drew[seat]
    }

    /// What we have noticed of the opponent, in this hand and earlier ones.
    pub(crate) fn notes(&self) -> &Notes {
        &self.notes
    }
}

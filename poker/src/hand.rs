//! One seat's play of one hand: the rules, joined to the secure deck.
//!
//! Both players run the rules. After each decision the rules list every card that is turned up
//! before the next one, and each player sends at most one opening for all of them, without waiting
//! for the other's. Going first gives nothing away: no decision comes in between, and a player who
//! looks and then leaves forfeits the hand.

use std::{collections::VecDeque, fmt, mem};

use nodealer_mpc::{Deal, Opening, Seat};
use serde::{Deserialize, Serialize};

use crate::{
    Action, Card, Chips, Deck, DeckError, Event, HandSetup, IllegalAction, Move, Options, PerSeat,
    SeenAction, Turn,
    rules::{Outcome, Reveal, Rules},
};

/// What one [`Hand`] tells the other. No message's size depends on a card.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Message {
    /// The sender's decision.
    Move(Move),
    /// The sender's shares of the cards that the receiver is now due to see.
    Open(Opening),
}

/// Something for the caller of a [`Hand`] to pass on, in order.
#[derive(Clone, Debug)]
pub enum Output {
    /// For the peer's [`Hand::receive`].
    Send(Message),
    /// For our own player.
    Event(Event),
}

/// Why a hand cannot go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HandError {
    /// The peer moved when it had nothing to decide.
    #[error("the other player acted out of turn")]
    OutOfTurn,
    /// The peer moved without first opening the cards that it owed us.
    #[error("the other player acted without opening the cards that were due")]
    OpeningWithheld,
    /// The peer sent an opening that the rules did not call for.
    #[error("the other player opened cards when none were due")]
    UnexpectedOpening,
    /// The peer's move was not among its options.
    #[error("the other player broke a rule: {0}")]
    Illegal(IllegalAction),
    /// The deal does not suit the game, or an opening failed its checks.
    #[error(transparent)]
    Deck(#[from] DeckError),
    /// An earlier error stopped the hand.
    #[error("the hand was stopped by an earlier error")]
    Stopped,
}

/// One seat's play of one hand.
///
/// It does no I/O and draws no randomness: the same deal, actions and messages always give the
/// same outputs. Drain [`Hand::next_output`] after every other call.
pub struct Hand {
    seat: Seat,
    number: u64,
    rules: Rules,
    /// `None` after an error, so that nothing more can be opened.
    deck: Option<Deck>,
    /// What the rules have turned up, if we still need the peer's opening to see it.
    awaited: Vec<Reveal>,
    outputs: VecDeque<Output>,
    result: Option<PerSeat<Chips>>,
    /// Who has won by a fold, and may still choose to show.
    uncalled: Option<Seat>,
}

impl Hand {
    /// Posts the blinds and opens the peer's first cards to it. We play the seat that `deal` is
    /// for, and it must hold [`Game::cards`](crate::Game::cards) of 52 cards.
    ///
    /// # Errors
    ///
    /// If the deal has another shape, or a check has failed in its session.
    ///
    /// # Security
    ///
    /// Use a deal for one hand only, and start only once the peer holds its half.
    pub fn start(setup: HandSetup, deal: Deal) -> Result<Hand, HandError> {
        let HandSetup { number, game, button, blinds, ante, stacks, .. } = setup;
        let deck = Deck::new(deal, Card::COUNT, game.cards())?;
        let mut hand = Hand {
            seat: deck.seat(),
            number,
            rules: Rules::new(setup.into()),
            deck: Some(deck),
            awaited: Vec::new(),
            outputs: VecDeque::new(),
            result: None,
            uncalled: None,
        };
        hand.emit(Event::Hand { number, button, blinds, ante, stacks });
        hand.advance()?;
        Ok(hand)
    }

    /// Takes the oldest output that has not been taken.
    pub fn next_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// The decision that our seat must make, if any.
    pub fn turn(&self) -> Option<Turn> {
        let (_, options) = self.decision().filter(|&(seat, _)| seat == self.seat)?;
        let pot = self.rules.pot();
        Some(Turn { pot: pot.total(), bets: pot.bets, stacks: pot.stacks, options })
    }

    /// Whether the peer has a decision to make, on its clock. While we wait only for an opening,
    /// which its program sends unasked, it has none.
    pub fn peer_is_deciding(&self) -> bool {
        self.decision().is_some_and(|(seat, _)| seat != self.seat)
    }

    /// The final stacks, once the hand is over.
    pub fn result(&self) -> Option<PerSeat<Chips>> {
        self.result
    }

    /// Makes our decision.
    ///
    /// If the peer has meanwhile failed a check elsewhere in the deal's session, no card can be
    /// opened, and the hand stops as in [`Hand::receive`]. The call that ran that check has the
    /// error.
    ///
    /// # Errors
    ///
    /// If the action is not legal. Nothing changes then.
    pub fn act(&mut self, action: Action) -> Result<(), IllegalAction> {
        let Turn { options, .. } = self.turn().ok_or(IllegalAction::OutOfTurn)?;
        let held = self.cards(self.rules.held(self.seat));
        let (chosen, discard) = match action {
            Action::Fold => (Move::Fold, None),
            Action::Check => (Move::Check, None),
            Action::Call => (Move::Call, None),
            Action::Raise { to } => (Move::Raise { to }, None),
            Action::Draw { discard } => {
                // A draw at the wrong time is the likelier mistake, so name that one first.
                options.permit(Move::Draw { places: 0 })?;
                let places = places_of(&discard, &held)?;
                let in_dealt_order = held.into_iter().filter(|card| discard.contains(card));
                (Move::Draw { places }, Some(in_dealt_order.collect()))
            }
            Action::Show => (Move::Show, None),
            Action::Muck => (Move::Muck, None),
        };
        self.rules.play(self.seat, chosen)?;
        self.outputs.push_back(Output::Send(Message::Move(chosen)));
        self.emit_move(self.seat, chosen, discard);
        if self.advance().is_err() {
            self.stop();
        }
        Ok(())
    }

    /// Takes in the peer's next message.
    ///
    /// # Errors
    ///
    /// If the peer broke the protocol. The hand then stops for good: it drops its deck and any
    /// unsent message, and only [`Hand::forfeit`] can give it a result.
    pub fn receive(&mut self, message: Message) -> Result<(), HandError> {
        let received = match message {
            _ if self.deck.is_none() => Err(HandError::Stopped),
            Message::Move(chosen) => self.receive_move(chosen),
            Message::Open(opening) => self.receive_opening(&opening),
        };
        if received.is_err() {
            self.stop();
        }
        received
    }

    /// Ends the hand because `seat` left, which loses it the chips that both have put in. Does
    /// nothing if the hand is over. The peer is not told.
    pub fn forfeit(&mut self, seat: Seat) {
        if self.result.is_none() {
            self.awaited.clear();
            self.finish(self.rules.outcome_of_leaving(seat), Some(seat));
        }
    }

    /// Whether we have won by a fold and not yet shown.
    pub fn may_reveal(&self) -> bool {
        self.uncalled == Some(self.seat)
    }

    /// Shows the cards with which we won by a fold: returns them, and the opening for the peer's
    /// [`Hand::read_revealed`]. It gives `None` unless we [may](Hand::may_reveal).
    pub fn reveal(&mut self) -> Option<(Vec<Card>, Opening)> {
        let held = self.rules.held(self.uncalled.take_if(|winner| *winner == self.seat)?);
        Some((self.cards(held), self.deck.as_ref()?.reveal(held).ok()?))
    }

    /// Reads the cards that the peer shows after winning by a fold.
    ///
    /// # Errors
    ///
    /// If it did not win so, has shown already, or opens anything but the cards that it held.
    pub fn read_revealed(&mut self, opening: &Opening) -> Result<Vec<Card>, HandError> {
        let winner = self
            .uncalled
            .take_if(|winner| *winner != self.seat)
            .ok_or(HandError::UnexpectedOpening)?;
        let held = self.rules.held(winner).to_vec();
        self.learn(&held, opening)?;
        Ok(self.cards(&held))
    }

    fn learn(&mut self, positions: &[usize], opening: &Opening) -> Result<(), HandError> {
        let numbers = self.deck.as_mut().ok_or(HandError::Stopped)?.read(positions, opening)?;
        for (&position, &number) in positions.iter().zip(numbers.iter()) {
            self.rules.learn(position, Card::from_number(number).ok_or(DeckError::OutOfRange)?);
        }
        Ok(())
    }

    fn stop(&mut self) {
        self.deck = None;
        self.outputs.retain(|output| matches!(output, Output::Event(_)));
    }

    fn decision(&self) -> Option<(Seat, Options)> {
        let live = self.deck.is_some() && self.result.is_none() && self.awaited.is_empty();
        self.rules.decision().filter(|_| live)
    }

    fn receive_move(&mut self, chosen: Move) -> Result<(), HandError> {
        // Otherwise the peer could play on, having seen cards that it keeps from us.
        if !self.awaited.is_empty() {
            return Err(HandError::OpeningWithheld);
        }
        if !self.peer_is_deciding() {
            return Err(HandError::OutOfTurn);
        }
        self.rules.play(self.seat.peer(), chosen).map_err(HandError::Illegal)?;
        self.emit_move(self.seat.peer(), chosen, None);
        self.advance()
    }

    fn receive_opening(&mut self, opening: &Opening) -> Result<(), HandError> {
        if self.awaited.is_empty() {
            return Err(HandError::UnexpectedOpening);
        }
        // The positions come from our own rules, so the peer cannot show a card that it discarded.
        self.learn(&positions_for(self.seat, &self.awaited), opening)?;
        let reveals = mem::take(&mut self.awaited);
        self.emit_reveals(&reveals);
        Ok(())
    }

    /// Runs the rules on to the next decision, and opens what the peer is due on the way.
    fn advance(&mut self) -> Result<(), HandError> {
        let reveals = self.rules.advance();
        let owed = positions_for(self.seat.peer(), &reveals);
        if !owed.is_empty() {
            let opening = self.deck.as_ref().ok_or(HandError::Stopped)?.reveal(&owed)?;
            self.outputs.push_back(Output::Send(Message::Open(opening)));
        }
        if positions_for(self.seat, &reveals).is_empty() {
            self.emit_reveals(&reveals);
        } else {
            self.awaited = reveals;
        }
        Ok(())
    }

    fn emit(&mut self, event: Event) {
        self.outputs.push_back(Output::Event(event));
    }

    fn emit_move(&mut self, seat: Seat, chosen: Move, discard: Option<Vec<Card>>) {
        let action = match chosen {
            Move::Fold => {
                self.uncalled = Some(seat.peer());
                SeenAction::Fold
            }
            Move::Check => SeenAction::Check,
            Move::Call => SeenAction::Call,
            Move::Raise { to } => SeenAction::Raise { to },
            Move::Draw { places } => {
                SeenAction::Draw { count: places.count_ones() as usize, discard }
            }
            Move::Muck => SeenAction::Muck,
            // The cards themselves are the event.
            Move::Show => return,
        };
        let pot = *self.rules.pot();
        let (bets, stacks) = (pot.bets, pot.stacks);
        self.emit(Event::Action { seat, action, pot: pot.total(), bets, stacks });
    }

    /// Tells our player of cards that we can now read, and of the result if they settle the hand.
    fn emit_reveals(&mut self, reveals: &[Reveal]) {
        for reveal in reveals {
            let event = match reveal {
                Reveal::Deal(seat, _) if *seat != self.seat => continue,
                Reveal::Deal(..) => Event::Cards { cards: self.cards(self.rules.held(self.seat)) },
                Reveal::Board(new) => {
                    // When a player is all in, the rules have already dealt the later streets.
                    let board = self.rules.board();
                    let so_far = board.partition_point(|&position| position < new.end);
                    Event::Board { cards: self.cards(&board[..so_far]) }
                }
                Reveal::Show(seat, held) => Event::Show { seat: *seat, cards: self.cards(held) },
            };
            self.emit(event);
        }
        if let Some(outcome) = self.rules.outcome() {
            self.finish(outcome, None);
        }
    }

    fn finish(&mut self, Outcome { stacks, pot, winner }: Outcome, left: Option<Seat>) {
        self.result = Some(stacks);
        self.emit(Event::Result { number: self.number, stacks, pot, winner, left });
    }

    fn cards(&self, positions: &[usize]) -> Vec<Card> {
        self.rules.cards(positions).expect("cards are read before they are reported")
    }
}

impl fmt::Debug for Hand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Hand { seat, number, .. } = self;
        f.debug_struct("Hand").field("seat", seat).field("number", number).finish_non_exhaustive()
    }
}

fn positions_for(viewer: Seat, reveals: &[Reveal]) -> Vec<usize> {
    reveals.iter().flat_map(|reveal| reveal.positions_for(viewer)).collect()
}

/// Sets a bit for the place of each discard in `held`.
fn places_of(discard: &[Card], held: &[Card]) -> Result<u8, IllegalAction> {
    discard.iter().try_fold(0, |places, &card| {
        let place = held.iter().position(|&own| own == card).ok_or(IllegalAction::NotHeld(card))?;
        match places | 1 << place {
            more if more == places => Err(IllegalAction::DiscardedTwice(card)),
            more => Ok(more),
        }
    })
}

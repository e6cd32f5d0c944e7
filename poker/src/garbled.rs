//! One seat's play of a hand of two players: the rules, joined to the garbled deck.
//!
//! Both players run the rules. After each decision the rules list every card that is turned up
//! before the next one, and each player sends at most one opening for all of them, without waiting
//! for the other's. Sending first gives nothing away: no decision comes in between, and a player who
//! looks and then leaves forfeits the hand.

use std::{collections::VecDeque, fmt};

use nodealer_circuit_gen::card_bits;
use nodealer_mpc::{Deal, Opening, Seat};
use serde::{Deserialize, Serialize};

use crate::{
    Action, Card, Decision, Deck, DeckError, HandEvent, HandResult, HandSetup, IllegalAction,
    LiveHand, Move, SeatId,
};

/// What one [`GarbledHand`] tells the other. No message's size depends on a card.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Message {
    /// The sender's decision.
    Move(Move),
    /// The sender's shares of the cards that the receiver is now due to see.
    Open(Opening),
}

/// Something for the caller of a [`GarbledHand`] to pass on, in order.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "few are queued, and most are events")]
pub enum HandOutput {
    /// For the peer's [`GarbledHand::receive`].
    Send(Message),
    /// For our own player.
    Event(HandEvent),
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

/// One seat's play of one hand on a garbled deck. The host is seat `s1`, and the guest `s2`.
///
/// It does no I/O and draws no randomness: the same deal, actions and messages always give the
/// same outputs. Drain [`GarbledHand::next_output`] after every other call.
pub struct GarbledHand {
    you: SeatId,
    peer: SeatId,
    hand: LiveHand,
    /// `None` after an error, so that nothing more can be opened.
    deck: Option<Deck>,
    outputs: VecDeque<HandOutput>,
    /// Who has won by a fold, and may still choose to show.
    uncalled: Option<SeatId>,
}

impl GarbledHand {
    /// Posts the blinds and opens the peer's first cards to it. We play the seat that `deal` is
    /// for, and it must hold at least [`Game::cards`](crate::Game::cards) of 52 cards.
    ///
    /// # Errors
    ///
    /// If the deal has another shape, or a check has failed in its session.
    ///
    /// # Security
    ///
    /// Use a deal for one hand only, and start only once the peer holds its half.
    pub fn start(setup: HandSetup, deal: Deal) -> Result<GarbledHand, HandError> {
        let terms = setup.terms();
        let cards = terms.stakes.game.cards().max(deal.outputs() / card_bits(Card::COUNT.into()));
        let deck = Deck::new(deal, Card::COUNT, cards)?;
        let [you, peer] = [deck.seat(), deck.seat().peer()].map(SeatId::from);
        let hand = LiveHand::start(terms, Some(you));
        let (deck, outputs) = (Some(deck), VecDeque::new());
        let mut started = GarbledHand { you, peer, hand, deck, outputs, uncalled: None };
        started.open_due_cards()?;
        Ok(started)
    }

    /// Takes the oldest output that has not been taken.
    pub fn next_output(&mut self) -> Option<HandOutput> {
        self.outputs.pop_front()
    }

    /// The decision that our seat must make, if any.
    pub fn turn(&self) -> Option<Decision> {
        self.decision().filter(|decision| decision.seat == self.you)
    }

    /// Whether the peer has a decision to make, on its clock. While we wait only for an opening,
    /// which its program sends unasked, it has none.
    pub fn peer_is_deciding(&self) -> bool {
        self.decision().is_some_and(|decision| decision.seat == self.peer)
    }

    /// How the hand ended, once it has.
    pub fn result(&self) -> Option<&HandResult> {
        self.hand.result()
    }

    /// Makes our decision.
    ///
    /// If the peer has meanwhile failed a check elsewhere in the deal's session, no card can be
    /// opened, and the hand stops as in [`GarbledHand::receive`]. The call that ran that check has
    /// the error.
    ///
    /// # Errors
    ///
    /// If the action is not legal. Nothing changes then.
    pub fn act(&mut self, action: &Action) -> Result<(), IllegalAction> {
        self.turn().ok_or(IllegalAction::OutOfTurn)?;
        let chosen = self.hand.to_move(action)?;
        self.play(self.you, chosen)?;
        self.outputs.push_back(HandOutput::Send(Message::Move(chosen)));
        if self.open_due_cards().is_err() {
            self.stop();
        }
        Ok(())
    }

    /// Takes in the peer's next message.
    ///
    /// # Errors
    ///
    /// If the peer broke the protocol. The hand then stops for good: it drops its deck and any
    /// unsent message, and only [`GarbledHand::forfeit`] can give it a result.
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
        self.hand.forfeit(seat.into());
        self.pass_on_events();
    }

    /// Whether we have won by a fold and not yet shown.
    pub fn may_reveal(&self) -> bool {
        self.uncalled == Some(self.you)
    }

    /// Shows the cards with which we won by a fold: returns them, and the opening for the peer's
    /// [`GarbledHand::read_revealed`]. It gives `None` unless we [may](GarbledHand::may_reveal).
    pub fn reveal(&mut self) -> Option<(Vec<Card>, Opening)> {
        let held = self.hand.held(self.uncalled.take_if(|winner| *winner == self.you)?);
        Some((self.hand.cards(held)?, self.deck.as_ref()?.reveal(held).ok()?))
    }

    /// Reads the cards that the peer shows after winning by a fold.
    ///
    /// # Errors
    ///
    /// If it did not win so, has shown already, or opens anything but the cards that it held.
    pub fn read_revealed(&mut self, opening: &Opening) -> Result<Vec<Card>, HandError> {
        self.uncalled.take_if(|winner| *winner == self.peer).ok_or(HandError::UnexpectedOpening)?;
        let held = self.hand.held(self.peer).to_vec();
        self.learn(&held, opening)
    }

    fn learn(&mut self, positions: &[usize], opening: &Opening) -> Result<Vec<Card>, HandError> {
        let numbers = self.deck.as_mut().ok_or(HandError::Stopped)?.read(positions, opening)?;
        let learn = |(&position, &number)| {
            let card = Card::from_number(number).ok_or(DeckError::OutOfRange)?;
            self.hand.learn(position, card);
            Ok(card)
        };
        positions.iter().zip(numbers.iter()).map(learn).collect()
    }

    fn stop(&mut self) {
        self.deck = None;
        self.outputs.retain(|output| matches!(output, HandOutput::Event(_)));
    }

    fn decision(&self) -> Option<Decision> {
        self.hand.decision().filter(|_| self.deck.is_some())
    }

    fn play(&mut self, seat: SeatId, chosen: Move) -> Result<(), IllegalAction> {
        self.hand.play(seat, chosen)?;
        if chosen == Move::Fold {
            self.uncalled = self.hand.contenders().sole();
        }
        Ok(())
    }

    fn receive_move(&mut self, chosen: Move) -> Result<(), HandError> {
        // Otherwise the peer could play on, having seen cards that it keeps from us.
        if self.hand.due().next().is_some() {
            return Err(HandError::OpeningWithheld);
        }
        if !self.peer_is_deciding() {
            return Err(HandError::OutOfTurn);
        }
        self.play(self.peer, chosen).map_err(HandError::Illegal)?;
        self.open_due_cards()
    }

    fn receive_opening(&mut self, opening: &Opening) -> Result<(), HandError> {
        // The positions come from our own rules, so the peer cannot show a card that it discarded.
        let awaited = self.hand.due_for(Some(self.you));
        if awaited.is_empty() {
            return Err(HandError::UnexpectedOpening);
        }
        self.learn(&awaited, opening)?;
        self.hand.turn_up();
        self.pass_on_events();
        Ok(())
    }

    /// Opens to the peer what it is due, and goes on unless we are due something ourselves.
    fn open_due_cards(&mut self) -> Result<(), HandError> {
        self.pass_on_events();
        let owed = self.hand.due_for(Some(self.peer));
        if !owed.is_empty() {
            let opening = self.deck.as_ref().ok_or(HandError::Stopped)?.reveal(&owed)?;
            self.outputs.push_back(HandOutput::Send(Message::Open(opening)));
        }
        if self.hand.due_for(Some(self.you)).is_empty() {
            self.hand.turn_up();
            self.pass_on_events();
        }
        Ok(())
    }

    fn pass_on_events(&mut self) {
        self.outputs.extend(std::iter::from_fn(|| self.hand.next_event()).map(HandOutput::Event));
    }
}

impl fmt::Debug for GarbledHand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("GarbledHand").field(&self.hand).finish()
    }
}

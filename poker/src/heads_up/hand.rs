//! One seat's play of one hand, with two-seat events.

use nodealer_mpc::{Deal, Opening, Seat};

use crate::{
    Action, Card, Chips, Event, GarbledHand, HandError, HandOutput, HandSetup, IllegalAction,
    Message, PerSeat, Turn,
};

/// Something for the caller of a [`Hand`] to pass on, in order.
#[derive(Clone, Debug)]
pub enum Output {
    /// For the peer's [`Hand::receive`].
    Send(Message),
    /// For our own player.
    Event(Event),
}

/// A [`GarbledHand`] that gives out two-seat [`Event`]s. Each method has the contract of its
/// namesake there.
#[derive(Debug)]
pub struct Hand(GarbledHand);

impl Hand {
    /// See [`GarbledHand::start`].
    pub fn start(setup: HandSetup, deal: Deal) -> Result<Hand, HandError> {
        GarbledHand::start(setup, deal).map(Hand)
    }

    /// See [`GarbledHand::next_output`].
    pub fn next_output(&mut self) -> Option<Output> {
        std::iter::from_fn(|| self.0.next_output()).find_map(|output| match output {
            HandOutput::Send(message) => Some(Output::Send(message)),
            HandOutput::Event(event) => Event::narrowed(event).map(Output::Event),
        })
    }

    /// See [`GarbledHand::turn`].
    pub fn turn(&self) -> Option<Turn> {
        self.0.turn().as_ref().map(Turn::narrowed)
    }

    /// See [`GarbledHand::peer_is_deciding`].
    pub fn peer_is_deciding(&self) -> bool {
        self.0.peer_is_deciding()
    }

    /// See [`GarbledHand::result`].
    pub fn result(&self) -> Option<PerSeat<Chips>> {
        self.0.result().map(|result| (&result.stacks).into())
    }

    /// See [`GarbledHand::act`].
    pub fn act(&mut self, action: Action) -> Result<(), IllegalAction> {
        self.0.act(&action)
    }

    /// See [`GarbledHand::receive`].
    pub fn receive(&mut self, message: Message) -> Result<(), HandError> {
        self.0.receive(message)
    }

    /// See [`GarbledHand::forfeit`].
    pub fn forfeit(&mut self, seat: Seat) {
        self.0.forfeit(seat);
    }

    /// See [`GarbledHand::may_reveal`].
    pub fn may_reveal(&self) -> bool {
        self.0.may_reveal()
    }

    /// See [`GarbledHand::reveal`].
    pub fn reveal(&mut self) -> Option<(Vec<Card>, Opening)> {
        self.0.reveal()
    }

    /// See [`GarbledHand::read_revealed`].
    pub fn read_revealed(&mut self, opening: &Opening) -> Result<Vec<Card>, HandError> {
        self.0.read_revealed(opening)
    }
}

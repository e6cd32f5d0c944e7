//! An opponent whose every message the test chooses. Its methods act on the honest seat.

use std::num::NonZeroU64;
use std::time::Duration;

use nodealer_mpc::Seat;
use nodealer_poker::{Card, Deck, Game, Move};

use crate::codec::{decode, encode};
use crate::heads_up::harness::{Setup, Side, deal, key};
use crate::heads_up::terms::Terms;
use crate::heads_up::wire::{Claim, Message, Progress, Ready, Rejoin, Step};
use crate::receipts::Chain;
use crate::{DealCircuit, Input, Outcome, Output, Settings};

pub(super) const SECOND: Duration = Duration::from_secs(1);
pub(super) const TIMEOUT: Duration = Setup::TIMEOUT;

pub(super) fn terms(settings: &Settings) -> Terms {
    DealCircuit::new(settings).terms(settings)
}

/// A match of this many hands, in which nobody goes broke.
pub(super) fn of_hands(game: Game, hands: u64) -> Setup {
    Settings { game, hands: NonZeroU64::new(hands), reset_stacks: true, ..Settings::default() }
        .into()
}

pub(super) fn unsaved() -> Setup {
    Setup { is_saved: false, ..Setup::default() }
}

/// The positions in draw of a seat's first five cards, and then of its five replacements.
pub(super) fn positions(seat: Seat) -> Vec<usize> {
    let five = |first| (0..5).map(move |place| first + 5 * seat.index() + place);
    [0, 10].into_iter().flat_map(five).collect()
}

/// A seat's half of one of the first connection's deals of draw.
pub(super) fn deck(seat: Seat, number: usize) -> Deck {
    Deck::new(deal(Game::Draw, seat, number), Card::COUNT, Game::Draw.cards()).unwrap()
}

/// A seat's word that it holds this deal of the first connection, for this hand.
pub(super) fn ready(seat: Seat, hand: u64, deal: u64) -> Ready {
    Ready::sign(Claim { hand, connection: [0; 32], deal }, Default::default(), &key(seat))
}

/// The honest seat, once a rogue in `seat` has greeted it.
pub(super) fn greeted(seat: Seat, setup: &Setup) -> Side {
    let mut honest = Side::new(seat.peer(), setup);
    honest.give(Input::Message(encode(&("rogue", terms(&setup.settings)))));
    honest
}

/// The same, once the rogue has signed the terms.
pub(super) fn seated(seat: Seat, setup: &Setup) -> Side {
    let mut honest = greeted(seat, setup);
    honest.hear(honest.terms_signed_by_peer());
    honest
}

/// The same, at the rogue's first turn in a hand of draw.
pub(super) fn in_hand(seat: Seat, setup: &Setup) -> Side {
    let mut honest = seated(seat, setup);
    honest.hear(Message::Ready(ready(seat, 1, 0)));
    honest.peer_opens(&positions(seat.peer())[..5]);
    honest
}

impl Side {
    pub(super) fn end(&self) -> &Outcome {
        self.outcome.as_ref().expect("the match has ended")
    }

    pub(super) fn terms_signed_by_peer(&self) -> Message {
        let line = Chain::default().add(self.played().unwrap().state.header());
        Message::Step(Step::Receipt(line.sign(&key(self.seat.peer()))))
    }

    /// Takes in a message, and checks, calls or stands pat for as long as it may.
    pub(super) fn answer(&mut self, message: Message) {
        self.hear(message);
        while self.check_or_call() {}
    }

    pub(super) fn peer_plays(&mut self, chosen: Move) {
        self.answer(self.peer_decision(chosen));
    }

    pub(super) fn peer_opens(&mut self, positions: &[usize]) {
        let opening = deck(self.seat.peer(), 0).reveal(positions).unwrap();
        self.answer(Message::Step(Step::Open(opening)));
    }

    pub(super) fn peer_limps(&mut self) {
        self.peer_plays(if self.seat == Seat::Guest { Move::Call } else { Move::Check });
    }

    /// The progress of a peer that has missed nothing.
    pub(super) fn peer_progress(&self) -> Progress {
        let ours = self.played().unwrap().state.progress();
        Progress { heard: ours.sent, oldest: 0, sent: ours.heard, ..ours }
    }

    pub(super) fn peer_rejoins(&mut self, progress: Progress) {
        let rejoin = Rejoin { progress, terms: terms(&self.setup.settings) };
        self.give(Input::Message(encode(&rejoin)));
    }

    /// Lets time pass, or the match end, with no word from the peer.
    pub(super) fn wait_in_silence(&mut self, time: Duration) {
        self.wait(time, false);
    }

    /// Lets time pass, or the match end, with a peer who acknowledges each probe and does no more.
    pub(super) fn wait_with_acks(&mut self, time: Duration) {
        self.wait(time, true);
    }

    fn wait(&mut self, time: Duration, acknowledges: bool) {
        let until = self.now + time;
        while let Some(due) = self.deadline().filter(|&due| due <= until) {
            let before = self.done.len();
            self.now = self.now.max(due);
            self.give(Input::Timeout);
            if let ([Output::Send(bytes)], true) = (&self.done[before..], acknowledges)
                && let Some(Message::Probe(number)) = decode(bytes)
            {
                self.hear(Message::Ack(number));
            }
        }
        if self.outcome.is_none() {
            self.now = until;
        }
    }

    pub(super) fn has_save(&self) -> bool {
        self.disk.read_save().is_ok()
    }
}

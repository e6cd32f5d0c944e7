//! Leaving a match, and closing one that is over.
//!
//! Leaving takes two steps, because a decision may cross a `Leave` on the wire. After `Leave` and
//! `Goodbye` neither seat decides anything, but both still open the cards that are due. They
//! therefore stop at the same point of the hand, and agree on what the leaver forfeits.

use nodealer_mpc::Seat;
use nodealer_poker::{GarbledHand, HandError};

use super::phase::Phase;
use super::{Effect, Entry, SignedState};
use crate::heads_up::wire::Step;
use crate::{Ending, Fault, Signature};

const CLOSE_CONTEXT: &str = "nodealer 2 close";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Farewell {
    Leave,
    Goodbye,
}

impl SignedState {
    pub(crate) fn leave(&mut self) {
        if self.farewells[self.seat].is_none() {
            self.effects.push_back(Effect::Log(Entry::Left));
            self.farewells[self.seat] = Some(Farewell::Leave);
            self.send(Step::Leave);
        }
    }

    /// Who has asked to leave. If both did at once, the one whose turn it is folds.
    pub(crate) fn leaver(&self) -> Option<Seat> {
        let is_peers_turn = self.phase.hand().is_some_and(GarbledHand::peer_is_deciding);
        let first = if is_peers_turn { self.seat.peer() } else { self.seat };
        let is_leaving = |seat: &Seat| self.farewells[*seat] == Some(Farewell::Leave);
        self.left.or([first, first.peer()].into_iter().find(is_leaving))
    }

    /// How the match ended, once no hand is left to play. Signatures may still be missing.
    pub(crate) fn result(&self) -> Option<Ending> {
        self.left.map(Ending::Left).or(self.is_final().then_some(Ending::Finished))
    }

    pub(super) fn hear_farewell(&mut self, farewell: Farewell) -> Result<(), Fault> {
        if self.farewells[self.seat.peer()].is_some() {
            return Err(Fault::LeftTwice);
        }
        match (farewell, self.farewells[self.seat]) {
            (Farewell::Leave, None) => {
                self.farewells[self.seat] = Some(Farewell::Goodbye);
                self.send(Step::Goodbye);
            }
            (Farewell::Leave, Some(_)) => {}
            (Farewell::Goodbye, None) => return Err(Fault::GoodbyeNotDue),
            // All that made the opening due came before our `Leave`. This stops a peer who has
            // read our cards from keeping its own, and taking the pot when we give up.
            (Farewell::Goodbye, Some(_)) if self.peer_owes_opening() => {
                return Err(HandError::OpeningWithheld.into());
            }
            (Farewell::Goodbye, Some(_)) => {}
        }
        self.farewells[self.seat.peer()] = Some(farewell);
        Ok(())
    }

    /// Folds the leaver's hand, once both have stopped and no card is still due.
    pub(super) fn settle_leaving(&mut self) {
        let both_stopped = self.farewells[self.seat.peer()].is_some();
        if !both_stopped || self.result().is_some() || self.peer_owes_opening() {
            return;
        }
        self.left = self.leaver();
        if let (Some(leaver), Phase::Playing(playing)) = (self.left, &mut self.phase) {
            playing.hand.forfeit(leaver);
            self.sign_hand_outputs();
        }
    }

    pub(super) fn close_if_over(&mut self) {
        if matches!(self.phase, Phase::Between(_)) && self.result().is_some() {
            self.phase = Phase::Closing;
            self.send(Step::Close(self.key.sign(CLOSE_CONTEXT, &self.chain.0)));
        }
    }

    pub(super) fn hear_close(&mut self, signature: &Signature) -> Result<(), Fault> {
        if !self.is_closing() {
            return Err(Fault::CloseNotDue);
        }
        if !self.header.keys[self.seat.peer()].verify(CLOSE_CONTEXT, &self.chain.0, signature) {
            return Err(Fault::BadSignature);
        }
        self.phase = Phase::Closed;
        Ok(())
    }
}

//! A hand as a third person sees it: the moves, the board and the cards that were shown.

use std::collections::HashSet;

use nodealer_mpc::Seat;

use crate::rules::{Reveal, Rules};
use crate::{Card, Chips, HandSetup, IllegalAction, Move, PerSeat};

/// Follows a hand by the rules, knowing no hidden card.
#[derive(Clone, Debug)]
pub struct Spectator {
    rules: Rules,
    reveals: Vec<Reveal>,
}

impl Spectator {
    /// Posts the blinds.
    pub fn new(setup: HandSetup) -> Spectator {
        let mut rules = Rules::new((&setup.terms()).into());
        Spectator { reveals: rules.advance(), rules }
    }

    /// Takes in the next move.
    ///
    /// # Errors
    ///
    /// If the move is not legal. Nothing changes then.
    pub fn play(&mut self, seat: Seat, chosen: Move) -> Result<(), IllegalAction> {
        self.rules.play(seat.into(), chosen)?;
        self.reveals.extend(self.rules.advance());
        Ok(())
    }

    /// The final stacks, given the cards that were turned face up and who left, if anyone.
    ///
    /// Gives `None` if the hand is not over, or the cards are not those that its moves turn up.
    pub fn settle(
        mut self,
        board: &[Card],
        shown: &PerSeat<Vec<Card>>,
        left: Option<Seat>,
    ) -> Option<PerSeat<Chips>> {
        let mut held = PerSeat::<Vec<usize>>::default();
        for reveal in self.reveals {
            if let Reveal::Show(seat, positions) = reveal {
                held[seat.role()] = positions;
            }
        }
        let mut seen = HashSet::new();
        let face_up = [
            (&self.rules.layout.board().to_vec(), board),
            (&held.host, &shown.host),
            (&held.guest, &shown.guest),
        ];
        for (positions, cards) in face_up {
            if positions.len() != cards.len()
                || !cards.iter().all(|card| seen.insert(card.number()))
            {
                return None;
            }
            positions
                .iter()
                .zip(cards)
                .for_each(|(&position, &card)| self.rules.layout.learn(position, card));
        }
        match (self.rules.outcome(), left) {
            (Some(outcome), None) => Some((&outcome.stacks).into()),
            (None, Some(leaver)) => {
                Some((&self.rules.outcome_of_leaving(leaver.into()).stacks).into())
            }
            _ => None,
        }
    }
}

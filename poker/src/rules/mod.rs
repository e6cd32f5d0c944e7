//! The rules of poker for any number of seats, as a pure state machine.
//!
//! The machine deals *deck positions*, not cards. No card affects whose turn it is or what is
//! legal, so all players step through identical states while knowing different cards, and the
//! state alone says which positions are turned up for whom. Cards matter only to the [`Outcome`].
//!
//! Drive it by calling [`Rules::advance`] at the start and after each [`Rules::play`].

mod betting;
mod dealing;
mod forced;
mod pots;
mod showdown;
#[cfg(test)]
mod tests;

use self::betting::Round;
use self::dealing::Layout;
use crate::{Dealing, IllegalAction, Move, Options, SeatId, SeatSet};

pub(crate) use betting::NoRaise;
pub use dealing::Reveal;
pub(crate) use forced::Terms;
pub(crate) use pots::Bank;
pub use pots::{ChipCounts, Chips, Pot};
pub(crate) use showdown::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// These seats have yet to discard.
    Discarding(SeatSet),
    /// The street's cards are due.
    Dealing,
    Betting,
    /// These seats have yet to show or muck.
    Showdown(SeatSet),
    /// This seat has chosen to show, and those have yet to.
    Showing(SeatId, SeatSet),
    Over,
}

/// The state of one hand.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    terms: Terms,
    bank: Bank,
    pub(crate) layout: Layout,
    street: usize,
    phase: Phase,
    round: Round,
    /// Who has not folded or mucked. A seat that is put out stays here until its next turn.
    in_hand: SeatSet,
    /// Who has folded, mucked or been put out, in that order of time.
    exits: Vec<SeatId>,
    /// Whether the hands are face up because a player is all in.
    tabled: bool,
    reached_showdown: bool,
}

impl Rules {
    /// Posts the antes and blinds.
    pub(crate) fn new(terms: Terms) -> Rules {
        let (bank, in_hand) = (terms.post(), terms.stacks.seats());
        Rules {
            terms,
            bank,
            layout: Layout::new(terms.game.spec(), in_hand),
            street: 0,
            phase: Phase::Dealing,
            round: new_round(&terms, 0, in_hand, &bank.counts),
            in_hand,
            exits: Vec::new(),
            tabled: false,
            reached_showdown: false,
        }
    }

    pub(crate) fn chips(&self) -> &ChipCounts {
        &self.bank.counts
    }

    /// Who can still win: those who have not folded, mucked or been put out.
    pub(crate) fn contenders(&self) -> SeatSet {
        self.terms.stacks.seats() - self.exits.iter().copied().collect::<SeatSet>()
    }

    /// Whether the betting ended with more than one player in.
    pub(crate) fn reached_showdown(&self) -> bool {
        self.reached_showdown
    }

    pub(crate) fn is_over(&self) -> bool {
        self.phase == Phase::Over
    }

    /// Who must decide, and between what.
    pub(crate) fn decision(&self) -> Option<(SeatId, Options)> {
        let none = Options::default();
        match self.phase {
            Phase::Discarding(seats) => {
                Some((seats.after(self.terms.button).next()?, Options { draw: true, ..none }))
            }
            Phase::Showdown(seats) => {
                let seat = seats.starting_at(self.round.leader()).next()?;
                Some((seat, Options { show: true, muck: true, ..none }))
            }
            Phase::Betting => {
                let seat = self.round.actor()?;
                Some((seat, self.round.options(seat, self.in_hand, self.chips())))
            }
            Phase::Dealing | Phase::Showing(..) | Phase::Over => None,
        }
    }

    /// Why `seat`, whose turn it is to bet, may not raise.
    pub(crate) fn why_no_raise(&self, seat: SeatId) -> Option<NoRaise> {
        self.round.raise_range(seat, self.in_hand, self.chips()).err()
    }

    /// Makes a move for `seat`. An illegal move changes nothing.
    pub(crate) fn play(&mut self, seat: SeatId, chosen: Move) -> Result<(), IllegalAction> {
        match self.decision() {
            Some((actor, options)) if actor == seat => options.permit(chosen)?,
            _ => return Err(IllegalAction::OutOfTurn),
        }
        match (chosen, self.phase) {
            (Move::Check | Move::Call, _) => {
                self.round.pass(seat);
                self.bank.bet_to(seat, self.chips().current_bet());
            }
            (Move::Raise { to }, _) => self.round.raise(seat, to, self.in_hand, &mut self.bank),
            (Move::Draw { places }, Phase::Discarding(seats)) => {
                self.layout.discard(seat, places)?;
                self.phase = Phase::Discarding(seats - seat);
            }
            (Move::Show, Phase::Showdown(seats)) => self.phase = Phase::Showing(seat, seats - seat),
            _ => self.give_up(seat),
        }
        Ok(())
    }

    /// Folds or mucks the hand of `seat`, even where [`Rules::play`] would not offer that. Other
    /// tables allow it, and a seat that was put out must.
    pub(crate) fn give_up(&mut self, seat: SeatId) {
        self.in_hand.remove(seat);
        self.round.pass(seat);
        if let Phase::Showdown(seats) = &mut self.phase {
            seats.remove(seat);
        }
        self.put_out(seat);
    }

    /// Takes away the claim of `seat` to any pot that is still contested. If others play on, it
    /// keeps its place until its next turn, when it must [give up](Rules::give_up).
    pub(crate) fn put_out(&mut self, seat: SeatId) {
        if self.contenders().contains(seat) {
            self.exits.push(seat);
        }
        if self.contenders().len() < 2 {
            self.phase = Phase::Over;
        }
    }

    /// Ends a showdown at which all who are still in have shown, in whichever order.
    pub(crate) fn end_showdown(&mut self) {
        self.phase = Phase::Over;
    }

    /// Runs on to the next decision or the end of the hand, and returns what is turned up on the
    /// way, in order.
    pub(crate) fn advance(&mut self) -> Vec<Reveal> {
        let mut reveals = Vec::new();
        while self.decision().is_none() && !self.is_over() {
            self.phase = match self.phase {
                Phase::Discarding(_) => Phase::Dealing,
                Phase::Dealing => self.deal(&mut reveals),
                Phase::Betting => self.end_round(&mut reveals),
                Phase::Showing(seat, others) => {
                    reveals.push(self.layout.show(seat));
                    Phase::Showdown(others)
                }
                Phase::Showdown(_) | Phase::Over => Phase::Over,
            };
        }
        reveals
    }

    fn deal(&mut self, reveals: &mut Vec<Reveal>) -> Phase {
        self.layout.deal(self.street, self.in_hand.after(self.terms.button), reveals);
        self.round = new_round(&self.terms, self.street, self.in_hand, self.chips());
        Phase::Betting
    }

    fn end_round(&mut self, reveals: &mut Vec<Reveal>) -> Phase {
        let with_chips = self.in_hand.filter(|seat| self.chips().stacks[seat] > 0);
        self.bank.collect();
        let later = &self.terms.game.spec().streets[self.street + 1..];
        let hands_are_final = later.iter().all(|street| matches!(street.cards, Dealing::Board(_)));
        let betting_is_over = later.is_empty() || with_chips.len() < 2;
        let mut order = self.in_hand.starting_at(self.round.leader());
        self.reached_showdown = hands_are_final && betting_is_over;
        if self.reached_showdown && with_chips != self.in_hand && !self.tabled {
            self.tabled = true;
            reveals.extend(order.clone().map(|seat| self.layout.show(seat)));
        }
        match (later.first(), order.next()) {
            (Some(next), _) => {
                self.street += 1;
                match next.cards {
                    Dealing::Draw => Phase::Discarding(self.in_hand),
                    Dealing::Hole(_) | Dealing::Board(_) => Phase::Dealing,
                }
            }
            (None, Some(first)) if !self.tabled => Phase::Showing(first, self.in_hand - first),
            (None, _) => Phase::Over,
        }
    }
}

fn new_round(terms: &Terms, street: usize, in_hand: SeatSet, chips: &ChipCounts) -> Round {
    let bet_size = terms.bet_sizes[usize::from(terms.game.spec().streets[street].has_big_bet)];
    Round::new(terms.betting, bet_size, terms.opener(&chips.bets), in_hand, chips)
}

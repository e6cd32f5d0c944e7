//! Who wins each pot.

use super::Rules;
use super::pots::{Bank, Pot};
use crate::{Chips, SeatId, SeatSet, Seats};

/// How a hand ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub(crate) stacks: Seats<Chips>,
    /// Each pot with its winners, main pot first, without any uncalled bet.
    pub(crate) pots: Vec<Pot>,
    /// What each winner took from the pots.
    pub(crate) won: Seats<Chips>,
}

impl Rules {
    /// How the hand ended, or `None` if it goes on or turns on a card that is not known.
    pub(crate) fn outcome(&self) -> Option<Outcome> {
        self.outcome_with_chip(1)
    }

    /// As [`Rules::outcome`], where a split pot cannot be divided more finely than `chip`.
    pub(crate) fn outcome_with_chip(&self, chip: Chips) -> Option<Outcome> {
        let contenders = self.contenders();
        if !self.is_over() {
            return None;
        }
        if contenders.len() < 2 {
            // A player whom others' putting out left alone has yet to match their bets, and would.
            let mut bank = self.bank;
            if self.in_hand != contenders {
                contenders.iter().for_each(|seat| bank.bet_to(seat, self.chips().current_bet()));
            }
            return Some(self.award(bank, |_| (), chip));
        }
        let board = self.layout.cards(self.layout.board())?;
        let strength = |seat| {
            let hole = self.layout.cards(self.layout.held(seat))?;
            Some((seat, self.terms.game.spec().strength(&hole, &board)))
        };
        let strengths: Seats<_> = contenders.iter().map(strength).collect::<Option<_>>()?;
        Some(self.award(self.bank, |seat| strengths.get(seat).copied(), chip))
    }

    /// How a hand of two players ends if `leaver` leaves now: they lose the chips that both have
    /// put in, antes included.
    pub(crate) fn outcome_of_leaving(&self, leaver: SeatId) -> Outcome {
        let (mut rules, mut bank) = (self.clone(), self.bank);
        // The rules run ahead of the cards, so a fold that is not yet settled does not count.
        rules.exits = vec![leaver];
        bank.match_antes();
        rules.award(bank, |_| (), 1)
    }

    /// How the hand ends if every bet goes back, and each of `culprits` pays `fine` to the others.
    pub(crate) fn outcome_of_voiding(&self, culprits: SeatSet, fine: Chips) -> Outcome {
        let (mut stacks, seats) = (self.terms.stacks, self.contenders() - culprits);
        if culprits.is_empty() || seats.is_empty() {
            return Outcome { stacks, pots: Vec::new(), won: Seats::default() };
        }
        let fines = culprits.map(|seat| fine.min(stacks[seat]));
        let (pot, mut won) = (Pot { amount: fines.values().sum(), seats }, seats.map(|_| 0));
        self.split(pot, 1, &mut won);
        stacks = stacks.map(|seat, stack| stack + won.of(seat) - fines.of(seat));
        Outcome { stacks, pots: vec![pot], won }
    }

    /// The pots as they stand, with this round's bets, and who can win each.
    pub(crate) fn pots(&self) -> Vec<Pot> {
        let mut bank = self.bank;
        bank.collect();
        bank.pots(|paid| self.claimants(paid))
    }

    /// Who can win chips that `paid` put in. A pot that all have given up was already won by the
    /// last of them, as nobody else contested it.
    fn claimants(&self, paid: SeatSet) -> SeatSet {
        match paid & self.contenders() {
            SeatSet::EMPTY => {
                self.exits.iter().copied().rfind(|&seat| paid.contains(seat)).into_iter().collect()
            }
            contenders => contenders,
        }
    }

    fn award<S: Ord>(
        &self,
        mut bank: Bank,
        strength: impl Fn(SeatId) -> S,
        chip: Chips,
    ) -> Outcome {
        bank.collect();
        let best = |seats: SeatSet| {
            let top = seats.iter().map(&strength).max();
            seats.filter(|seat| Some(strength(seat)) == top)
        };
        let contested = bank.pots(|paid| self.claimants(paid));
        let winners = contested.iter().fold(SeatSet::EMPTY, |all, pot| all | best(pot.seats));
        // Pots that only a loser kept apart are split as one, which can move an odd chip.
        let mut pots = bank.pots(|paid| self.claimants(paid) & winners);
        let mut won = winners.map(|_| 0);
        for pot in &mut pots {
            pot.seats = best(pot.seats);
            self.split(*pot, chip, &mut won);
        }
        let stacks = bank.counts.stacks.map(|seat, &stack| stack + won.of(seat));
        Outcome { stacks, pots, won }
    }

    /// Chips that do not divide go to the first winner after the button.
    pub(crate) fn split(&self, Pot { amount, seats }: Pot, chip: Chips, won: &mut Seats<Chips>) {
        let share = amount / chip / seats.len() as Chips * chip;
        let mut odd = amount - share * seats.len() as Chips;
        for seat in seats.after(self.terms.button) {
            won[seat] += share + std::mem::take(&mut odd);
        }
    }
}

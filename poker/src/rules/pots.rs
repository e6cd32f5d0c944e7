//! Where the chips are during a hand, and which pots they make.

use crate::{SeatId, SeatSet, Seats};

/// A number of chips.
pub type Chips = u64;

/// The chips of a hand at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChipCounts {
    /// Every chip put in so far, this round's bets included.
    pub pot: Chips,
    /// What each has bet in this round.
    pub bets: Seats<Chips>,
    /// What each has left.
    pub stacks: Seats<Chips>,
}

impl ChipCounts {
    /// The bet to match.
    pub fn current_bet(&self) -> Chips {
        self.bets.values().copied().max().unwrap_or(0)
    }

    /// The chips that `seat` would add by calling.
    pub fn owed(&self, seat: SeatId) -> Chips {
        (self.current_bet() - self.bets.of(seat)).min(self.stacks.of(seat))
    }

    /// The most that `seat` can bet in this round.
    pub fn all_in_total(&self, seat: SeatId) -> Chips {
        self.bets.of(seat).saturating_add(self.stacks.of(seat))
    }
}

/// The main pot or a side pot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pot {
    /// Its chips.
    pub amount: Chips,
    /// Who can win it or, in a result, who did.
    pub seats: SeatSet,
}

/// The chips of a hand. They only move between stacks and pot, so no sum exceeds the stacks' at
/// the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bank {
    pub(crate) counts: ChipCounts,
    /// What each put in before this round, and can be matched for.
    collected: Seats<Chips>,
    /// Antes that go to the main pot whole, whoever could match them.
    dead: Seats<Chips>,
}

impl Bank {
    pub(crate) fn new(stacks: Seats<Chips>) -> Bank {
        let none = stacks.map(|_, _| 0);
        Bank { counts: ChipCounts { pot: 0, bets: none, stacks }, collected: none, dead: none }
    }

    /// A short stack posts what it has.
    pub(super) fn post_ante(&mut self, seat: SeatId, ante: Chips) {
        self.dead[seat] += self.take(seat, ante);
    }

    /// Counts the antes as bets, so that each player wins only the part that they matched.
    pub(super) fn match_antes(&mut self) {
        for seat in self.dead.seats().iter() {
            self.counts.bets[seat] += std::mem::take(&mut self.dead[seat]);
        }
    }

    /// Brings the bet of `seat` up to `total`, or as near as its stack allows.
    pub(crate) fn bet_to(&mut self, seat: SeatId, total: Chips) {
        self.counts.bets[seat] += self.take(seat, total.saturating_sub(self.counts.bets[seat]));
    }

    /// Ends a round: the bets go to the middle, and what nobody matched goes back.
    pub(crate) fn collect(&mut self) {
        let (seats, bets) = (self.collected.seats(), self.counts.bets);
        for seat in seats.iter() {
            let matched = (seats - seat).iter().map(|other| bets[other]).max().unwrap_or(0);
            let unmatched = bets[seat].saturating_sub(matched);
            self.collected[seat] += std::mem::take(&mut self.counts.bets[seat]) - unmatched;
            self.counts.stacks[seat] += unmatched;
            self.counts.pot = self.counts.pot.saturating_sub(unmatched);
        }
    }

    /// The chips in the middle, main pot first. `claimants` is given those who paid into a layer,
    /// and says who can win it. Layers that the same seats can win are one pot.
    pub(crate) fn pots(&self, claimants: impl Fn(SeatSet) -> SeatSet) -> Vec<Pot> {
        let mut levels: Vec<Chips> = self.collected.values().copied().collect();
        levels.sort_unstable();
        levels.dedup();
        let (mut pots, mut below) = (Vec::<Pot>::new(), 0);
        let mut dead: Chips = self.dead.values().sum();
        for level in levels {
            let paid = self.collected.seats().filter(|seat| self.collected[seat] >= level);
            let amount = std::mem::take(&mut dead) + (level - below) * paid.len() as Chips;
            let seats = claimants(paid);
            match pots.last_mut() {
                Some(last) if last.seats == seats || last.amount == 0 => {
                    *last = Pot { amount: last.amount + amount, seats };
                }
                _ => pots.push(Pot { amount, seats }),
            }
            below = level;
        }
        pots
    }

    fn take(&mut self, seat: SeatId, wanted: Chips) -> Chips {
        let taken = wanted.min(self.counts.stacks[seat]);
        self.counts.stacks[seat] -= taken;
        self.counts.pot += taken;
        taken
    }
}

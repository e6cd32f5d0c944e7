//! One round of betting: whose turn it is, and how much they may raise.

use super::pots::{Bank, ChipCounts};
use crate::{Betting, Chips, Options, RaiseRange, SeatId, SeatSet};

/// How many bets and raises a fixed-limit round allows. Blinds do not count.
const FIXED_LIMIT_CAP: u32 = 4;

/// Why a player whose turn it is may not raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoRaise {
    /// Nobody else could put in more.
    NobodyToRaise,
    /// A call takes all their chips.
    TooFewChips,
    /// They have acted, and face only short all-ins.
    NotReopened,
    /// The round has had its last raise.
    Capped,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Round {
    betting: Betting,
    bet_size: Chips,
    /// The last to raise, or else whoever was due to open. Turns and the showdown start here.
    leader: SeatId,
    /// Who has yet to answer the current bet.
    to_act: SeatSet,
    /// Who has acted since the last full raise.
    acted: SeatSet,
    largest_raise: Chips,
    /// The sum of the latest all-in raises, while it is less than a full raise.
    short_all_ins: Chips,
    raises: u32,
}

impl Round {
    pub(super) fn new(
        betting: Betting,
        bet_size: Chips,
        opener: SeatId,
        in_hand: SeatSet,
        chips: &ChipCounts,
    ) -> Round {
        let can_lose_more = |seat| {
            let is_covered = |other| chips.all_in_total(other) > chips.bets[seat];
            chips.stacks[seat] > 0 && (in_hand - seat).iter().any(is_covered)
        };
        let mut to_act = in_hand.filter(can_lose_more);
        if to_act.sole().is_some_and(|seat| chips.owed(seat) == 0) {
            to_act = SeatSet::EMPTY;
        }
        Round {
            betting,
            bet_size,
            leader: opener,
            to_act,
            acted: SeatSet::EMPTY,
            largest_raise: 0,
            short_all_ins: 0,
            raises: 0,
        }
    }

    pub(super) fn leader(&self) -> SeatId {
        self.leader
    }

    /// Who must decide, or `None` once the round is over.
    pub(super) fn actor(&self) -> Option<SeatId> {
        self.to_act.starting_at(self.leader).next()
    }

    pub(super) fn options(&self, seat: SeatId, in_hand: SeatSet, chips: &ChipCounts) -> Options {
        let call = Some(chips.owed(seat)).filter(|&owed| owed > 0);
        Options {
            fold: call.is_some(),
            check: call.is_none(),
            call,
            raise: self.raise_range(seat, in_hand, chips).ok(),
            ..Options::default()
        }
    }

    pub(super) fn raise_range(
        &self,
        seat: SeatId,
        in_hand: SeatSet,
        chips: &ChipCounts,
    ) -> Result<RaiseRange, NoRaise> {
        let (current, all_in) = (chips.current_bet(), chips.all_in_total(seat));
        if (in_hand - seat).iter().all(|other| chips.all_in_total(other) <= current) {
            return Err(NoRaise::NobodyToRaise);
        }
        if all_in <= current {
            return Err(NoRaise::TooFewChips);
        }
        if self.betting == Betting::FixedLimit && self.raises >= FIXED_LIMIT_CAP {
            return Err(NoRaise::Capped);
        }
        if chips.owed(seat) < self.largest_raise
            || self.short_all_ins > 0 && self.acted.contains(seat)
        {
            return Err(NoRaise::NotReopened);
        }
        let min = current.saturating_add(self.largest_raise.max(self.bet_size));
        let max = match self.betting {
            Betting::NoLimit => all_in,
            Betting::PotLimit => current.saturating_add(chips.pot + chips.owed(seat)).max(min),
            Betting::FixedLimit => min,
        };
        Ok(RaiseRange { min: min.min(all_in), max: max.min(all_in) })
    }

    /// Ends the turn of a player who folds, checks or calls.
    pub(super) fn pass(&mut self, seat: SeatId) {
        self.to_act.remove(seat);
        self.acted.insert(seat);
    }

    /// Raises to a total that [`Round::options`] offered.
    pub(super) fn raise(&mut self, seat: SeatId, to: Chips, in_hand: SeatSet, bank: &mut Bank) {
        let raise = to - bank.counts.current_bet();
        bank.bet_to(seat, to);
        let stacks = &bank.counts.stacks;
        if raise >= self.largest_raise {
            (self.largest_raise, self.acted) = (raise, SeatSet::EMPTY);
        }
        let all_ins = self.short_all_ins + raise;
        let is_short = stacks[seat] == 0 && all_ins < self.largest_raise;
        self.short_all_ins = if is_short { all_ins } else { 0 };
        self.acted.insert(seat);
        self.to_act = (in_hand - seat).filter(|other| stacks[other] > 0);
        self.leader = seat;
        self.raises = self.raises.saturating_add(1);
    }
}

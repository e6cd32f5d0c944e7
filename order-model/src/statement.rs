//! What seats sign, and sets of seats.

use crate::hand::{Hand, History};

pub(crate) const MAX_SEATS: usize = 5;

/// A set of seats, one bit each.
pub(crate) type SeatSet = u8;

pub(crate) fn only(seat: u8) -> SeatSet {
    1 << seat
}

pub(crate) fn each(seats: SeatSet) -> impl Iterator<Item = u8> {
    (0..MAX_SEATS as u8).filter(move |&seat| seats & only(seat) != 0)
}

pub(crate) fn within(part: SeatSet, whole: SeatSet) -> bool {
    part & !whole == 0
}

/// Every subset, the largest first and the empty one last.
pub(crate) fn subsets(seats: SeatSet) -> impl Iterator<Item = SeatSet> {
    std::iter::successors(Some(seats), move |&set| set.checked_sub(1).map(|less| less & seats))
}

pub(crate) fn is_majority(seats: SeatSet, voters: SeatSet) -> bool {
    2 * (seats & voters).count_ones() > voters.count_ones()
}

pub(crate) fn letters(seats: SeatSet) -> String {
    each(seats).map(|seat| char::from(b'A' + seat)).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Says {
    /// A call, shares, or on the final history the result.
    Step,
    /// A fold, or a cheat's second valid message for the same shares.
    OtherStep,
    /// A step that fails its check.
    BadStep,
    Vote {
        against: u8,
    },
    Roll {
        out: SeatSet,
    },
}

/// The same statement from each of some seats, delivered together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Statement {
    pub(crate) on: History,
    pub(crate) says: Says,
    pub(crate) by: SeatSet,
}

impl Statement {
    pub(crate) fn is_step(self) -> bool {
        matches!(self.says, Says::Step | Says::OtherStep)
    }

    pub(crate) fn describe(self, hand: &Hand) -> String {
        let what = match self.says {
            Says::Step => "a step".to_owned(),
            Says::OtherStep => "the other step".to_owned(),
            Says::BadStep => "a bad step".to_owned(),
            Says::Vote { against } => format!("a vote against {}", letters(only(against))),
            Says::Roll { out } => format!("the roll of {}", letters(out)),
        };
        format!("{what} by {} on [{}]", letters(self.by), hand.describe(self.on))
    }
}

//! The last hand, kept as it ended so that it can be looked at again.

use std::time::Instant;

use nodealer_poker::{Card, SeatId};

use super::{Focus, LogKind, Table};

#[derive(Default)]
pub(super) struct LastHand {
    /// The hand that was last opened. It stays on the screen when a newer one ends.
    opened: Option<Box<Table>>,
    newer: Option<Box<Table>>,
}

impl Table {
    /// The table to draw: that of the last hand, while we look at it.
    pub(crate) fn shown(&self) -> &Self {
        self.last_hand.opened.as_deref().filter(|_| self.focus == Focus::LastHand).unwrap_or(self)
    }

    /// A table of two keeps its last hand beside the summary.
    pub(crate) fn has_last_hand(&self) -> bool {
        (self.last_hand.opened.is_some() || self.last_hand.newer.is_some())
            && (self.ended.is_none() || self.view.is_ring())
    }

    pub(super) fn open_last_hand(&mut self) {
        let LastHand { opened, newer } = &mut self.last_hand;
        *opened = newer.take().or(opened.take());
        self.focus = Focus::LastHand;
    }

    pub(super) fn log_of_hand(&self) -> &[(LogKind, String)] {
        let start = self.log.iter().rposition(|(kind, _)| matches!(kind, LogKind::NewHand(_)));
        &self.log[start.unwrap_or(0)..]
    }

    pub(super) fn keep_hand(&mut self, now: Instant) {
        let mut kept = Self::new(self.view.start().clone(), false, now);
        (kept.view, kept.log) = (self.view.clone(), self.log_of_hand().to_vec());
        self.last_hand.newer = Some(Box::new(kept));
    }

    /// Shows the cards of a winner by a fold, also in the hand that is kept.
    pub(super) fn reveal(&mut self, number: u64, seat: SeatId, cards: &[Card], told: &str) {
        if Some(number) == self.hand_number() {
            self.hand.revealed.insert(seat, cards.to_vec());
        }
        self.write(LogKind::Play, told.to_owned());
        let LastHand { opened, newer } = &mut self.last_hand;
        let kept = [opened, newer].into_iter().flatten();
        kept.filter(|kept| kept.hand_number() == Some(number))
            .for_each(|kept| kept.reveal(number, seat, cards, told));
    }
}

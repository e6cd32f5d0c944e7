//! Keeps a batch of deals ahead of the play.
//!
//! The size of each batch follows from the terms and from how many hands came before the
//! connection, so both seats order the same batches without any message.

use std::collections::VecDeque;
use std::time::Duration;

use nodealer_mpc::Deal;

use super::play::Match;
use crate::{Output, TableEvent};

/// The deals that a connection has made ahead.
pub(super) struct DealQueue {
    /// Each with its [`TableEvent::Dealt`].
    unplayed: VecDeque<(Deal, TableEvent)>,
    /// The last hand that a deal has been ordered for.
    ordered: u64,
    /// The hand that the connection's first deal is for.
    first_hand: u64,
    is_dealing: bool,
}

impl DealQueue {
    pub(super) fn after(hands: u64) -> Self {
        Self {
            unplayed: VecDeque::new(),
            ordered: hands,
            first_hand: hands.saturating_add(1),
            is_dealing: false,
        }
    }

    pub(super) fn note_order(&mut self, size: u64) {
        (self.ordered, self.is_dealing) = (self.ordered + size, true);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.unplayed.is_empty()
    }

    pub(super) fn take(&mut self) -> Option<(Deal, TableEvent)> {
        self.unplayed.pop_front()
    }
}

impl Match {
    pub(super) fn order_deals(&mut self) {
        let Some(up) = self.connection.up().filter(|up| !up.deals.is_dealing) else { return };
        let deals = &mut up.deals;
        let [first, later] = self.circuit.batches();
        let wanted = self.state.settings().hands.map_or(u64::MAX, u64::from);
        let is_first = deals.ordered < deals.first_hand;
        let size = if is_first { first } else { later };
        // On a slow line, the first hand's cards would queue behind the next batch.
        let has_cards = self.state.hands_started() - u64::from(self.state.peer_owes_opening());
        if !is_first && has_cards < deals.first_hand {
            return;
        }
        let size = size.min(wanted.saturating_sub(deals.ordered));
        let is_due = size > 0 && self.state.result().is_none();
        if is_due && deals.ordered.saturating_sub(self.state.hands_started()) <= later {
            deals.note_order(size);
            self.outputs.push_back(Output::Deal(self.circuit.clone(), size as usize));
        }
    }

    pub(super) fn on_dealt(&mut self, deals: Vec<Deal>, bytes: u64, time: Duration) {
        let Some(up) = self.connection.up() else { return };
        let (count, and_gates) = (deals.len().max(1) as u32, self.circuit.and_gates());
        let cost =
            TableEvent::Dealt { and_gates, bytes: bytes / u64::from(count), time: time / count };
        up.deals.unplayed.extend(deals.into_iter().map(|deal| (deal, cost.clone())));
        up.deals.is_dealing = false;
    }
}

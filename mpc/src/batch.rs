//! What the steps of one batch hand on to each other.

use crate::Seat;
use crate::block::Block;
use crate::hash::{Domain, Purpose};
use crate::plan::Plan;
use crate::secret::Secrets;
use crate::setup::Keys;
use crate::share::Shares;

/// The large arrays, kept from one batch to the next. A step writes them before it reads them.
#[derive(Default)]
pub(crate) struct Workspace {
    /// The authenticated bits, laid out as [`Plan`] says.
    pub(crate) rows: Shares,
    /// S of each leaky triple.
    pub(crate) sums: Secrets<Block>,
    /// ⟨λa⟩, ⟨λb⟩ and ⟨σ⟩ of each AND gate.
    pub(crate) gates: Shares,
}

/// One batch in progress. Each state of the protocol owns it in turn.
pub(crate) struct Batch<'a> {
    pub(crate) keys: &'a Keys,
    pub(crate) plan: Plan<'a>,
    /// Counted by each player, and never taken from the peer.
    pub(crate) number: u64,
    /// The number of the batch's first deal, counted likewise.
    pub(crate) first_deal: u64,
    pub(crate) workspace: &'a mut Workspace,
}

impl Batch<'_> {
    pub(crate) fn seat(&self) -> Seat {
        self.keys.seat
    }

    pub(crate) fn peer(&self) -> Seat {
        self.keys.seat.peer()
    }

    pub(crate) fn delta(&self) -> Block {
        self.keys.delta.0
    }

    pub(crate) fn domain(&self, purpose: Purpose, seat: impl Into<Option<Seat>>) -> Domain {
        self.keys.id.domain(purpose, self.number, seat.into())
    }
}

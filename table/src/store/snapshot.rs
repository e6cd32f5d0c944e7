//! The part of a saved match that is written whole.

use std::path::Path;

use nodealer_link::Ticket;
use serde::{Deserialize, Serialize};

use crate::ledger::Checkpoint;
use crate::receipts::Header;

/// All of a saved match but the hand in play.
#[derive(Serialize, Deserialize)]
pub(super) struct Snapshot {
    pub(super) header: Header,
    pub(super) ticket: Ticket,
    pub(super) memo: String,
    /// Relative to the folder above the folder of matches, if it is within that.
    pub(super) receipts: Option<String>,
    /// How long the receipts were at the checkpoint.
    pub(super) receipt_bytes: u64,
    pub(super) checkpoint: Option<Checkpoint>,
}

impl Snapshot {
    pub(super) fn new(
        header: &Header,
        ticket: &Ticket,
        receipts: Option<&Path>,
        memo: &str,
    ) -> Self {
        let receipts = receipts.map(|path| path.to_string_lossy().into_owned());
        Self {
            header: header.clone(),
            ticket: ticket.clone(),
            memo: memo.to_owned(),
            receipts,
            receipt_bytes: 0,
            checkpoint: None,
        }
    }
}

//! A saved ring table: the standing before the hand in play, and the records since.

use std::fmt;

use nodealer_poker::{Chips, SeatId, Seats, Stakes};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use super::crypto::DeckKey;
use super::requests::Request;
use super::signed::{Hash, Signed};
use super::standing::{Member, PlayerId, Standing};
use super::terms::{Table, Terms};
use super::wire::{Entry, Statement};
use crate::save::{Format, Saved, decode_records};
use crate::{DriverData, Name, SavedMatchError, Settings};

pub(super) const FORMAT: Format = Format { title: "nodealer saved table ", version: 1 };

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Snapshot {
    /// The JSON of the [`Terms`]. Its fields have names, so it can gain more.
    pub(super) terms: String,
    pub(super) id: PlayerId,
    pub(super) seat: SeatId,
    pub(super) name: Name,
    pub(super) was_host: bool,
    /// How often the table has been resumed.
    pub(super) runs: u64,
    /// Our record before the hand in play.
    pub(super) base: Standing,
    /// The same, with the requests granted since.
    pub(super) roster: Standing,
    /// Whether our player has yet to accept a loss, or the stakes.
    pub(super) awaits_acceptance: bool,
    /// The stakes that our player has accepted or, with `awaits_acceptance`, has been asked to.
    pub(super) stakes: Option<Stakes>,
    pub(super) barred: Vec<PlayerId>,
    /// How many hands the receipts held.
    pub(super) receipts: u64,
    #[serde(with = "StoredDriverData")]
    pub(super) driver: DriverData,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "DriverData")]
struct StoredDriverData {
    ticket: Zeroizing<String>,
    memo: String,
    receipts: Option<String>,
}

/// What is saved after a snapshot. Each is on the disk before anything that follows from it is
/// sent.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Record {
    /// An entry of an earlier hand, which a player who is away may lack.
    Kept(Entry),
    /// An entry of the hand in play.
    Entry(Entry),
    /// We are ready for the hand with this first history, and this is our key of its deck.
    Ready(Hash, DeckKey),
    /// Our key of the fresh stub of this name.
    StubKey(Hash, DeckKey),
    /// We signed this in the hand in play.
    Said(Signed<Statement>),
    /// We showed the cards with which we won the hand.
    Revealed,
    /// The hand ended with these stacks. Only a list of saved tables reads this.
    Ended(Box<Seats<Chips>>),
    Barred(Box<PlayerId>),
    /// The requests that were still waiting when the host stopped.
    Requests(Vec<Request>),
}

/// A ring table that was adjourned or interrupted. [`Ring::resume`](super::Ring::resume) goes on
/// with it.
pub struct RingSave {
    pub(super) saved: Box<Saved<Snapshot, Record>>,
    pub(super) table: Table,
}

impl RingSave {
    /// Whether a file of a saved match, of which this is the start, is a ring table's.
    pub fn is_ring(file: &[u8]) -> bool {
        file.starts_with(FORMAT.title.as_bytes())
    }

    /// Reads the two files of a saved table.
    ///
    /// # Errors
    ///
    /// If neither holds a whole state, or one is damaged or from a later release.
    pub fn read(files: [&[u8]; 2]) -> Result<Self, SavedMatchError> {
        let saved: Saved<Snapshot, _> =
            Saved::read(FORMAT, files, |_, first, later| decode_records(first, later))?;
        let Snapshot { terms, base, roster, .. } = &saved.snapshot;
        let table =
            serde_json::from_str::<Terms>(terms).ok().and_then(|terms| Table::new(terms).ok());
        let table = table.filter(|table| base.is_sound(table) && roster.is_sound(table));
        Ok(Self { table: table.ok_or(SavedMatchError::Damaged)?, saved: Box::new(saved) })
    }

    /// The table's id, in hex.
    pub fn id(&self) -> String {
        self.table.id.to_hex()
    }

    /// Our seat.
    pub fn you(&self) -> SeatId {
        self.saved.snapshot.seat
    }

    /// Whether we hosted it last.
    pub fn was_host(&self) -> bool {
        self.saved.snapshot.was_host
    }

    /// The players' names.
    pub fn names(&self) -> Seats<Name> {
        self.saved.snapshot.roster.by_seat(|member| member.name.clone())
    }

    /// The terms.
    pub fn settings(&self) -> &Settings {
        self.table.settings()
    }

    /// How many hands have ended, and the stacks after them.
    pub fn standing(&self) -> (u64, Seats<Chips>) {
        let roster = &self.saved.snapshot.roster;
        let ended = self.saved.entries.iter().rev().find_map(|record| match record {
            Record::Ended(stacks) => Some(stacks),
            _ => None,
        });
        let stack = |member: &Member| {
            *ended.and_then(|stacks| stacks.get(member.seat)).unwrap_or(&member.stack)
        };
        (roster.hands + u64::from(ended.is_some()), roster.by_seat(stack))
    }

    /// What the driver asked to keep.
    pub fn driver_data(&self) -> &DriverData {
        &self.saved.snapshot.driver
    }

    /// The same, to change before resuming.
    pub fn driver_data_mut(&mut self) -> &mut DriverData {
        &mut self.saved.snapshot.driver
    }
}

impl fmt::Debug for RingSave {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RingSave").field("you", &self.you()).finish_non_exhaustive()
    }
}

//! A saved match: a snapshot, and the inputs since.
//!
//! [`framing`] gives the layout of its two files, [`journal`] writes them, and [`earlier`] reads
//! those of earlier format versions.

mod earlier;
mod framing;
mod journal;

use std::fmt;

use nodealer_mpc::Seat;
use nodealer_poker::{Chips, PerSeat};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::heads_up::{Checkpoint, Entry};
use crate::receipts::Header;
use crate::score::Score;
use crate::{Name, SavedMatchError, Settings, printable};

pub(crate) use framing::Format;
pub(crate) use journal::{Journal, Saved, decode_records};

pub(crate) const FORMAT: Format = Format { title: "nodealer saved match ", version: 3 };
const BARRED_TITLE: &str = "nodealer barred match 1";

/// What a saved match keeps for its driver.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct DriverData {
    /// What finds the opponent again, as JSON. It is secret.
    pub ticket: Zeroizing<String>,
    /// Any short text.
    pub memo: String,
    /// Where the receipts are.
    pub receipts: Option<String>,
}

/// A match that was adjourned or interrupted. [`HeadsUp::resume`](crate::HeadsUp::resume) goes on
/// with it.
pub struct Save(pub(crate) Saved<Snapshot, Entry>);

/// All of a saved match but the hand in play.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "StoredSnapshot", into = "StoredSnapshot")]
pub(crate) struct Snapshot {
    pub(crate) seat: Seat,
    pub(crate) header: Header,
    pub(crate) driver: DriverData,
    pub(crate) checkpoint: Option<Checkpoint>,
}

#[derive(Serialize, Deserialize)]
struct StoredSnapshot<Point = Checkpoint> {
    seat: Seat,
    /// The JSON that both signed. Its fields have names, so it can gain more.
    terms: String,
    ticket: Zeroizing<String>,
    memo: String,
    receipts: Option<String>,
    checkpoint: Option<Point>,
}

impl From<Snapshot> for StoredSnapshot {
    fn from(Snapshot { seat, header, driver, checkpoint }: Snapshot) -> Self {
        let DriverData { ticket, memo, receipts } = driver;
        let terms = serde_json::to_string(&header).expect("the terms are plain data");
        Self { seat, terms, ticket, memo, receipts, checkpoint }
    }
}

impl TryFrom<StoredSnapshot> for Snapshot {
    type Error = serde_json::Error;

    fn try_from(stored: StoredSnapshot) -> Result<Self, Self::Error> {
        let StoredSnapshot { seat, terms, ticket, memo, receipts, checkpoint } = stored;
        let driver = DriverData { ticket, memo, receipts };
        Ok(Self { seat, header: serde_json::from_str(&terms)?, driver, checkpoint })
    }
}

impl Save {
    /// Reads the two files of a saved match, of any format version so far.
    ///
    /// # Errors
    ///
    /// If neither holds a whole state, or one is damaged or from a later release.
    pub fn read(files: [&[u8]; 2]) -> Result<Self, SavedMatchError> {
        let decode = |version, first: &[u8], later: &[&[u8]]| {
            let records = match version {
                1 => earlier::decode_version_1(first, later),
                2 => earlier::decode_version_2(first, later),
                _ => decode_records(first, later),
            };
            records.filter(|((.., snapshot), _)| snapshot.header.settings.validate().is_ok())
        };
        Saved::read(FORMAT, files, decode).map(Self)
    }

    /// The note that takes the place of a match in which the opponent failed a check.
    pub fn barred_note(reason: &str) -> String {
        format!("{BARRED_TITLE}\n{reason}\n")
    }

    /// Why the match that this note replaced cannot be resumed.
    pub fn read_barred_note(note: &str) -> SavedMatchError {
        SavedMatchError::Barred(printable(note.lines().nth(1).unwrap_or_default()))
    }

    /// Our seat.
    pub fn seat(&self) -> Seat {
        self.0.snapshot.seat
    }

    /// Both players' names.
    pub fn names(&self) -> &PerSeat<Name> {
        &self.0.snapshot.header.names
    }

    /// The terms.
    pub fn settings(&self) -> &Settings {
        &self.0.snapshot.header.settings
    }

    /// How many hands both have signed for, and the stacks after them.
    pub fn standing(&self) -> (u64, PerSeat<Chips>) {
        let start = Score::new(self.settings().stack);
        let score = self.0.snapshot.checkpoint.as_ref().map_or(&start, |point| &point.score);
        (score.hands, score.stacks)
    }

    /// What the driver asked to keep.
    pub fn driver_data(&self) -> &DriverData {
        &self.0.snapshot.driver
    }

    /// The same, to change before resuming.
    pub fn driver_data_mut(&mut self) -> &mut DriverData {
        &mut self.0.snapshot.driver
    }
}

impl fmt::Debug for DriverData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { memo, receipts, .. } = self;
        let mut fields = f.debug_struct("DriverData");
        fields.field("memo", memo).field("receipts", receipts).finish_non_exhaustive()
    }
}

impl fmt::Debug for Save {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Save").field("seat", &self.seat()).finish_non_exhaustive()
    }
}

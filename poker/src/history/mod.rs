//! Hand histories in the Poker Hand History format (PHH).
//!
//! PHH lists a hand's players with the button last, so heads-up `p1` posts the big blind. The
//! reader seats `p1` in `s1`, and so on.
//!
//! A file is read in four stages: `sections` cuts it into hands, `record` reads a hand's fields,
//! `notation` reads each action, and `playback` puts the actions through the rules.

mod amount;
mod error;
mod events;
mod fields;
mod hand;
mod notation;
mod notes;
mod playback;
mod record;
mod scale;
mod sections;
mod writer;

use std::fmt;

pub(crate) use self::sections::read;
pub use self::{
    amount::Amount,
    error::{HistoryError, ReplayError},
    hand::{Play, RecordedHand, RecordedPlayer, RecordedPot, Step},
    notes::HandNotes,
    sections::{HandLabel, read_hands, stream_hands},
    writer::HistoryRecorder,
};
use crate::{Betting, Game, SeatId};

/// The largest file that [`read_hands`] takes: 1 GiB, or some two million hands.
/// [`stream_hands`] has no such limit.
pub const MAX_HISTORY_BYTES: usize = 1 << 30;

/// Enough for a hand of some 50,000 actions.
const MAX_HAND_BYTES: usize = 1 << 20;

/// The version of our own fields and variant codes.
const FORMAT: u32 = 1;

/// `p1`, `p2` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Player(SeatId);

impl fmt::Display for Player {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "p{}", self.0.index() + 1)
    }
}

/// PHH defines `NT`, `FT` and `PO`. The other codes are ours.
fn variant_code(game: Game, betting: Betting) -> String {
    let letter = match betting {
        Betting::NoLimit => 'N',
        Betting::PotLimit => 'P',
        Betting::FixedLimit => 'F',
    };
    format!("{letter}{}", game.spec().history_code)
}

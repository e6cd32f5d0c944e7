//! Hand histories in the Poker Hand History format (PHH).
//!
//! PHH lists a heads-up hand's players with the button second, so `p1` posts the big blind.
//!
//! A file is read in four stages: `sections` cuts it into hands, `record` reads a hand's fields,
//! `notation` reads each action, and `playback` puts the actions through the rules.

mod amount;
mod error;
mod notation;
mod playback;
mod record;
mod replay;
mod scale;
mod sections;
mod writer;

use std::fmt;

use nodealer_mpc::Seat;

pub use self::{
    amount::Amount,
    error::{HistoryError, ReplayError},
    replay::{Ending, Play, Replay, Step},
    sections::{HandLabel, read_history, stream_history},
    writer::HistoryRecorder,
};
use crate::{Betting, Game};

/// The largest file that [`read_history`] takes: 1 GiB, or some two million hands.
/// [`stream_history`] has no such limit.
pub const MAX_HISTORY_BYTES: usize = 1 << 30;

/// Enough for a hand of some 50,000 actions.
const MAX_HAND_BYTES: usize = 1 << 20;

/// The version of our own fields and variant codes.
const FORMAT: u32 = 1;

/// Where the reader seats `p1` and `p2`, so that [`Seat::index`] is a player's place in the file.
const PLAYERS: [Seat; 2] = Seat::BOTH;

/// `p1` or `p2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Player(Seat);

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

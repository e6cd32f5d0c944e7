//! Writes a record of each hand from two-seat events.

use nodealer_mpc::Seat;

use super::view::empty_table;
use crate::{Betting, Event, Game, HandView, HistoryRecorder, PerSeat, Seats};

/// Turns one seat's events into a PHH record for each hand.
#[derive(Clone, Debug)]
pub struct HistoryWriter {
    names: Seats<String>,
    view: HandView,
    recorder: HistoryRecorder,
}

impl HistoryWriter {
    /// A writer for `seat`'s events. The names may hold any text.
    pub fn new(seat: Seat, game: Game, betting: Betting, names: PerSeat<String>) -> HistoryWriter {
        let view = empty_table(seat, game, betting);
        HistoryWriter { names: names.into(), view, recorder: HistoryRecorder::default() }
    }

    /// Takes in the next event. At a hand's result, returns its record: lines of TOML, each ending
    /// in a newline, which a `.phhs` file holds under a header such as `[1]`.
    pub fn observe(&mut self, event: &Event) -> Option<String> {
        let event = event.widened(&self.view);
        self.view.apply(&event);
        self.recorder.observe(&self.view, &event, |seat| self.names[seat].clone())
    }
}

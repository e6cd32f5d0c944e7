//! One saved hand on the table screen, an event at a time.

use std::time::{Duration, Instant};

use crossterm::event::KeyCode;
use nodealer_poker::{HandEvent, HandTerms, RecordedHand, SeatId};
use nodealer_table::{Name, TableStart};

use crate::commands::histories::listing::ListedHand;
use crate::front::tui::table::Table;
use crate::front::tui::update::Update;
use crate::output::sentence;

const UNFIT: &str = "The table cannot show this hand. `nodealer replay` tells it in words.";
/// Longer than any gap of the table's pacing.
const GAP: Duration = Duration::from_secs(60);

pub(crate) struct Stepper {
    /// As it stood after the events that are shown.
    pub(crate) table: Table,
    start: TableStart,
    events: Vec<HandEvent>,
    /// How many events the first step has: it goes as far as the cards.
    first: usize,
    shown: usize,
}

impl Stepper {
    pub(super) fn new(listed: &ListedHand, now: Instant) -> Result<Self, String> {
        let hand = listed.hand.as_ref().map_err(sentence)?;
        let events = hand.events().ok_or(UNFIT)?;
        let Some(HandEvent::Start(terms)) = events.first() else { return Err(UNFIT.to_owned()) };
        let start = table_start(hand, terms);
        let first = 1 + usize::from(matches!(events.get(1), Some(HandEvent::Dealt { .. })));
        let table = table_after(&start, &events[..first], now);
        Ok(Self { table, start, events, first, shown: first })
    }

    /// The step on the screen, from 1, and how many there are.
    pub(crate) fn progress(&self) -> (usize, usize) {
        (self.shown - self.first + 1, self.events.len() - self.first + 1)
    }

    pub(super) fn key(&mut self, key: KeyCode, at: Instant) {
        let shown = match key {
            KeyCode::Right | KeyCode::Enter | KeyCode::Char(' ') => self.shown + 1,
            KeyCode::Left | KeyCode::Backspace => self.shown - 1,
            KeyCode::Home => self.first,
            KeyCode::End => self.events.len(),
            _ => return,
        };
        self.shown = shown.clamp(self.first, self.events.len());
        self.table = table_after(&self.start, &self.events[..self.shown], at);
    }
}

/// A table cannot undo an event, so each step replays the hand from its start.
fn table_after(start: &TableStart, events: &[HandEvent], mut now: Instant) -> Table {
    let mut table = Table::new(start.clone(), false, now);
    // It opens with the terms of the match, which a history does not hold.
    table.log.clear();
    for event in events {
        now += GAP;
        table.receive(Update::Hand(event.clone()));
        table.advance(now, &mut Vec::new());
    }
    table
}

/// The start of a table at which `hand` could have been dealt.
fn table_start(hand: &RecordedHand, terms: &HandTerms) -> TableStart {
    let (mut start, seats, stakes) = (TableStart::default(), &hand.notes.seats, terms.stakes());
    (start.you, start.seats) = (hand.writer.map(|writer| seats[writer]), hand.notes.seat_count);
    let named = seats.iter().zip(&hand.players);
    start.names =
        named.filter_map(|(&seat, player)| Some((seat, name(&player.name, seat)?))).collect();
    let settings = &mut start.settings;
    (settings.game, settings.betting) = (stakes.game, stakes.betting);
    (settings.blinds, settings.ante) = (stakes.blinds, stakes.ante);
    start
}

/// A file's name for a player may be empty, or longer than a table allows.
fn name(written: &str, seat: SeatId) -> Option<Name> {
    let short: String = written.chars().take(32).collect();
    short.parse().or_else(|_| seat.to_string().parse()).ok()
}

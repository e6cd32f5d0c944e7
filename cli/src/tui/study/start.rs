//! The start of a table at which a saved hand could have been dealt.

use std::io;
use std::sync::LazyLock;
use std::time::Duration;

use nodealer_link::{Identity, TableListener};
use nodealer_poker::{HandTerms, RecordedHand, SeatId};
use nodealer_table::{Command, Name, Participant, Seating, Settings, TableEvent, TableStart};

use crate::runtime::block_on;

/// Only a table can make a `TableStart`. This one has no socket and no file, and deals nothing.
static BLANK: LazyLock<Option<TableStart>> = LazyLock::new(|| {
    let name = "host".parse().ok()?;
    let seating = Seating::new(name, Identity::generate().into(), Duration::from_secs(1));
    let mut host = Leaver(None);
    block_on(seating.host_table(TableListener::local(), Settings::default(), 3, &mut host)).ok()?;
    host.0
});

/// Leaves as soon as the table is open.
struct Leaver(Option<TableStart>);

impl Participant for Leaver {
    fn observe(&mut self, event: &TableEvent) -> io::Result<()> {
        if let TableEvent::Start(start) = event {
            self.0 = Some(start.clone());
        }
        Ok(())
    }

    async fn command(&mut self) -> Command {
        Command::Quit
    }
}

pub(super) fn of(hand: &RecordedHand, terms: &HandTerms) -> Option<TableStart> {
    let (mut start, seats, stakes) = (BLANK.clone()?, &hand.notes.seats, terms.stakes());
    (start.you, start.seats) = (hand.writer.map(|writer| seats[writer]), hand.notes.seat_count);
    let named = seats.iter().zip(&hand.players);
    start.names =
        named.filter_map(|(&seat, player)| Some((seat, name(&player.name, seat)?))).collect();
    *start.keys = Default::default();
    let settings = &mut start.settings;
    (settings.game, settings.betting) = (stakes.game, stakes.betting);
    (settings.blinds, settings.ante) = (stakes.blinds, stakes.ante);
    Some(start)
}

/// A file's name for a player may be empty, or longer than a table allows.
fn name(written: &str, seat: SeatId) -> Option<Name> {
    let short: String = written.chars().take(32).collect();
    short.parse().or_else(|_| seat.to_string().parse()).ok()
}

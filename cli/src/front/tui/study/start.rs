//! The start of a table at which a saved hand could have been dealt.

use nodealer_poker::{HandTerms, RecordedHand, SeatId};
use nodealer_table::{Name, TableStart};

pub(super) fn of(hand: &RecordedHand, terms: &HandTerms) -> TableStart {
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

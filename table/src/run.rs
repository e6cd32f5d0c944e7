//! The three ways to sit down: as the host, as the guest, and again.

use std::time::Duration;

use nodealer_link::{Connection, Traffic};
use nodealer_mpc::Seat;
use nodealer_poker::{Chips, PerSeat};
use nodealer_table_core::{FirstConnection, HeadsUp, Outcome};

use crate::driver::Driver;
use crate::store::Store;
use crate::{Ending, Player, SavedMatch, SavedMatchError, Seating, Settings, SettingsError};

/// The score when a match ended, and why it did.
#[derive(Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Our seat.
    pub you: Seat,
    /// Why the match ended.
    pub ending: Ending,
    /// How many hands were settled.
    pub hands: u64,
    /// How many of those both players signed. The others rest on our word alone.
    pub signed_hands: u64,
    /// The stacks after the last settled hand; zero if the players never agreed on any.
    pub stacks: PerSeat<Chips>,
    /// The chips won over the whole match.
    pub net: PerSeat<i64>,
    /// The bytes that crossed the socket.
    pub traffic: Traffic,
    /// The name under which the match is saved, if it can be resumed. It stays saved until the
    /// opponent has signed that it is over, whatever the ending.
    pub saved_as: Option<String>,
}

impl Summary {
    pub(crate) fn new(
        you: Seat,
        outcome: Outcome,
        traffic: Traffic,
        saved_as: Option<String>,
    ) -> Self {
        let Outcome { ending, hands, signed_hands, stacks, net, .. } = outcome;
        Self { you, ending, hands, signed_hands, stacks, net, traffic, saved_as }
    }
}

/// Plays the host's seat of a match on `settings`.
///
/// # Errors
///
/// If the settings fail [`Settings::validate`]. Whatever happens later is in the [`Summary`].
///
/// # Panics
///
/// If `connection` is a guest's.
pub async fn host(
    connection: Connection,
    settings: Settings,
    seating: &Seating,
    player: &mut impl Player,
) -> Result<Summary, SettingsError> {
    assert_eq!(connection.seat, Seat::Host, "only the host sets the terms");
    let (store, first) = prepare(&connection, seating);
    let machine = HeadsUp::host(seating.config(), settings, first, Duration::ZERO)?;
    Ok(Driver::on_connection(connection, store, seating).run(machine, player).await)
}

/// Plays the guest's seat of a match, on the host's terms.
///
/// # Panics
///
/// If `connection` is a host's.
pub async fn join(connection: Connection, seating: &Seating, player: &mut impl Player) -> Summary {
    assert_eq!(connection.seat, Seat::Guest, "only the guest accepts the terms");
    let (store, first) = prepare(&connection, seating);
    let machine = HeadsUp::join(seating.config(), first, Duration::ZERO);
    Driver::on_connection(connection, store, seating).run(machine, player).await
}

/// Waits up to `patience` for the same opponent, and goes on from where the match stopped. The
/// player then gets [`Event::Start`](crate::Event::Start), and the events of the last hand again.
///
/// The match keeps its own names and files: of [`Seating::storage`], only `sync` is read.
///
/// # Errors
///
/// If the saved match cannot be used. Whatever happens later is in the [`Summary`].
pub async fn resume(
    saved: SavedMatch,
    patience: Duration,
    seating: &Seating,
    player: &mut impl Player,
) -> Result<Summary, SavedMatchError> {
    let (machine, ticket, store) = saved.restore(seating, patience)?;
    Ok(Driver::new(ticket, store, seating).run(machine, player).await)
}

fn prepare(connection: &Connection, seating: &Seating) -> (Store, FirstConnection) {
    let store = Store::new(seating.storage.clone());
    let mut first = FirstConnection::new(connection.id, connection.peer_key);
    first.can_reconnect = connection.ticket.can_meet();
    first.save = store.driver_data(&connection.ticket);
    (store, first)
}

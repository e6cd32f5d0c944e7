//! Hosting, joining and resuming either kind of table.

use std::time::Duration;

use nodealer_link::{Connection, TableListener, Traffic};
use nodealer_mpc::Seat;
use nodealer_poker::{Chips, SeatId, Seats};
use nodealer_table_core::{FirstConnection, HeadsUp, Outcome, Ring};

use crate::driver::{Driver, Guests, Peer};
use crate::post_match::Rendezvous;
use crate::store::Store;
use crate::{
    Ending, Participant, SavedMatch, SavedMatchError, SavedTable, Seating, Settings, SettingsError,
    os_rng,
};

/// The score when a match ended, and why it did.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// Our seat, or `None` if we only watched.
    pub you: Option<SeatId>,
    /// Why the match ended.
    pub ending: Ending,
    /// How many hands were settled.
    pub hands: u64,
    /// How many of those both players signed. The others rest on our word alone.
    pub signed_hands: u64,
    /// The stacks after the last settled hand; zero if the players never agreed on any.
    pub stacks: Seats<Chips>,
    /// The chips won over the whole match.
    pub net: Seats<i64>,
    /// Each player's final place, from 1, if a ring table was played to its end.
    pub places: Seats<usize>,
    /// The bytes that crossed our sockets.
    pub traffic: Traffic,
    /// The name under which the match is saved, if it can be resumed. It stays saved until the
    /// opponent has signed that it is over, whatever the ending.
    pub saved_as: Option<String>,
    pub(crate) rendezvous: Option<Rendezvous>,
}

impl Report {
    pub(crate) fn new(
        outcome: Outcome,
        traffic: Traffic,
        saved_as: Option<String>,
        rendezvous: Option<Rendezvous>,
    ) -> Self {
        let Outcome { you, ending, hands, signed_hands, stacks, net, places, .. } = outcome;
        Self {
            you,
            ending,
            hands,
            signed_hands,
            stacks,
            net,
            places,
            traffic,
            saved_as,
            rendezvous,
        }
    }
}

impl Seating {
    /// Plays the host's seat of a heads-up match on `settings`.
    ///
    /// # Errors
    ///
    /// If the settings fail [`Settings::validate`]. Whatever happens later is in the [`Report`].
    ///
    /// # Panics
    ///
    /// If `connection` is a guest's.
    pub async fn host(
        &self,
        connection: Connection,
        settings: Settings,
        player: &mut impl Participant,
    ) -> Result<Report, SettingsError> {
        assert_eq!(connection.seat, Seat::Host, "only the host sets the terms");
        let (store, first) = prepare(&connection, self);
        let machine = HeadsUp::host(self.config(), settings, first, Duration::ZERO)?;
        Ok(Driver::new(Peer::connected(connection, self), store).run(machine, player).await)
    }

    /// Hosts a ring table of this many `seats`, and plays the first.
    ///
    /// # Errors
    ///
    /// If no such table can be played. Whatever happens later is in the [`Report`].
    pub async fn host_table(
        &self,
        listener: TableListener,
        settings: Settings,
        seats: usize,
        player: &mut impl Participant,
    ) -> Result<Report, SettingsError> {
        let store = Store::new(self.storage.clone());
        let save = listener.saved().and_then(|saved| store.driver_data(saved));
        let machine = Ring::host(self.config(), settings, seats, save, os_rng(), Duration::ZERO)?;
        Ok(Driver::new(Guests::new(listener, self), store).run(machine, player).await)
    }

    /// Plays a guest's seat on the host's terms, in a heads-up match or at a ring table.
    ///
    /// # Panics
    ///
    /// If `connection` is a host's.
    pub async fn join(&self, connection: Connection, player: &mut impl Participant) -> Report {
        assert_eq!(connection.seat, Seat::Guest, "only the guest accepts the terms");
        let (store, first) = prepare(&connection, self);
        let is_table = connection.ticket.is_for_table();
        let (driver, config) =
            (Driver::new(Peer::connected(connection, self), store), self.config());
        match is_table {
            true => driver.run(Ring::join(config, first, os_rng(), Duration::ZERO), player).await,
            false => driver.run(HeadsUp::join(config, first, Duration::ZERO), player).await,
        }
    }

    /// Waits up to `patience` for the same opponent, and goes on from where the match stopped. The
    /// player then gets [`TableEvent::Start`](crate::TableEvent::Start), and the events of the last hand again.
    ///
    /// The match keeps its own names and files: of [`Seating::storage`], only `sync` is read.
    ///
    /// # Errors
    ///
    /// If the saved match cannot be used. Whatever happens later is in the [`Report`].
    pub async fn resume(
        &self,
        saved: SavedMatch,
        patience: Duration,
        player: &mut impl Participant,
    ) -> Result<Report, SavedMatchError> {
        let (machine, ticket, store) = saved.restore(self, patience)?;
        Ok(Driver::new(Peer::new(ticket, self), store).run(machine, player).await)
    }

    /// Like [`Seating::resume`], for a ring table. A guest waits up to `patience` for the host.
    ///
    /// # Errors
    ///
    /// If the saved table cannot be used. Whatever happens later is in the [`Report`].
    pub async fn resume_table(
        &self,
        saved: SavedTable,
        patience: Duration,
        player: &mut impl Participant,
    ) -> Result<Report, SavedMatchError> {
        let (machine, network, store) = saved.restore(self, patience)?;
        Ok(Driver::new(network, store).run(machine, player).await)
    }
}

fn prepare(connection: &Connection, seating: &Seating) -> (Store, FirstConnection) {
    let store = Store::new(seating.storage.clone());
    let mut first = FirstConnection::new(connection.id, connection.peer_key);
    first.can_reconnect = connection.ticket.can_meet();
    first.save = store.driver_data(&connection.ticket).filter(|_| first.can_reconnect);
    (store, first)
}

//! The two-seat forms of the types and functions, for programs that play only heads-up.
//!
//! They hold no policy. Each converts to and from one for any number of seats.

mod event;

use std::io;
use std::time::Duration;

use nodealer_link::{Connection, Traffic};
use nodealer_mpc::Seat;
use nodealer_poker::{Chips, PerSeat, SeatId};

use crate::{
    Command, Ending, Participant, Report, SavedMatch, SavedMatchError, Seating, Settings,
    SettingsError, TableEvent,
};

pub use event::{Event, Start};

/// A [`Participant`] that reads two-seat [`Event`]s.
pub trait Player {
    /// See [`Participant::observe`].
    fn observe(&mut self, event: &Event) -> io::Result<()>;

    /// See [`Participant::command`].
    fn command(&mut self) -> impl Future<Output = Command>;
}

struct Adapter<'a, P>(&'a mut P);

impl<P: Player> Participant for Adapter<'_, P> {
    fn observe(&mut self, event: &TableEvent) -> io::Result<()> {
        Event::narrowed(event.clone()).map_or(Ok(()), |event| self.0.observe(&event))
    }

    fn command(&mut self) -> impl Future<Output = Command> {
        self.0.command()
    }
}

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
    fn narrowed(report: Report) -> Self {
        let Report { you, ending, hands, signed_hands, stacks, net, traffic, saved_as, .. } =
            report;
        let (you, stacks, net) =
            (you.map_or(Seat::Guest, SeatId::role), (&stacks).into(), (&net).into());
        Self { you, ending, hands, signed_hands, stacks, net, traffic, saved_as }
    }
}

/// [`Seating::host`], for a [`Player`].
pub async fn host(
    connection: Connection,
    settings: Settings,
    seating: &Seating,
    player: &mut impl Player,
) -> Result<Summary, SettingsError> {
    seating.host(connection, settings, &mut Adapter(player)).await.map(Summary::narrowed)
}

/// [`Seating::join`], for a [`Player`]. It refuses a ring table.
pub async fn join(connection: Connection, seating: &Seating, player: &mut impl Player) -> Summary {
    if connection.ticket.is_for_table() {
        return Summary {
            you: Seat::Guest,
            ending: Ending::Refused("that is a ring table, and this program plays heads-up".into()),
            hands: 0,
            signed_hands: 0,
            stacks: PerSeat::default(),
            net: PerSeat::default(),
            traffic: connection.line.close().await,
            saved_as: None,
        };
    }
    Summary::narrowed(seating.join(connection, &mut Adapter(player)).await)
}

/// [`Seating::resume`], for a [`Player`].
pub async fn resume(
    saved: SavedMatch,
    patience: Duration,
    seating: &Seating,
    player: &mut impl Player,
) -> Result<Summary, SavedMatchError> {
    seating.resume(saved, patience, &mut Adapter(player)).await.map(Summary::narrowed)
}

//! Runs the time after a finished match on connections, and starts the rematch that comes of it.

use std::future::pending;
use std::pin::Pin;
use std::time::Duration;

use nodealer_link::{
    Connection, Latecomers, ListenerEvent, MeetError, Refusal, SavedListener, TableListener, Ticket,
};
use nodealer_mpc::{Link, Seat};
use nodealer_table_core::{Guest, PostMatch, PostMatchOutput};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use crate::driver::{Timer, first_ready};
use crate::{
    Ending, MatchView, Participant, PostMatchCommand, PostMatchEvent, Report, Seating, Settings,
    SettingsError,
};

/// A ring table that is just closing may answer, and hang up at once.
const PAUSE_BEFORE_RETRY: Duration = Duration::from_millis(250);

/// Where the players of a match find each other again.
#[derive(Clone, Debug)]
pub(crate) enum Rendezvous {
    Ticket(Box<Ticket>),
    Table { saved: Box<SavedListener>, is_withdrawn: bool },
}

/// A match that its players have agreed on, for [`Seating::play_rematch`].
#[derive(Debug)]
pub struct Rematch {
    settings: Settings,
    role: Role,
}

#[derive(Debug)]
enum Role {
    Connected(Box<Connection>),
    TableHost { listener: Box<TableListener>, seats: usize, players: usize },
}

impl Rematch {
    /// The terms that an honest host sets: the last ones, with the other player first on the button.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }
}

type Search = Pin<Box<dyn Future<Output = Result<Connection, MeetError>>>>;

/// Where new connections come from.
enum Incoming {
    Idle,
    Search(Search),
    Table(Box<TableListener>),
    Closed { _latecomers: Latecomers },
}

impl Incoming {
    /// It is cancel-safe.
    async fn next(&mut self, seating: &Seating) -> Connection {
        loop {
            match self {
                Self::Search(search) => match search.await {
                    Ok(connection) => {
                        *self = Self::Idle;
                        return connection;
                    }
                    // The machine's deadline tells the player.
                    Err(_) => *self = Self::Search(Box::pin(pending())),
                },
                Self::Table(listener) => {
                    let caller = listener.next(&seating.identity, seating.timeout).await;
                    if let ListenerEvent::Admitted(connection) = caller {
                        return *connection;
                    }
                }
                Self::Idle | Self::Closed { .. } => pending().await,
            }
        }
    }

    /// A search and the answer to latecomers need the same port, so they take turns.
    fn adjust(
        &mut self,
        rendezvous: &Rendezvous,
        is_searching: bool,
        is_retry: bool,
        seating: &Seating,
    ) {
        *self = match (rendezvous, &self, is_searching) {
            (Rendezvous::Table { saved, .. }, Self::Idle, _) => {
                let mut listener = TableListener::reopen(SavedListener::clone(saved));
                listener.turn_away_latecomers();
                Self::Table(Box::new(listener))
            }
            (Rendezvous::Ticket(ticket), Self::Idle | Self::Closed { .. }, true) => {
                let (ticket, seating) = (ticket.clone(), seating.clone());
                Self::Search(Box::pin(async move {
                    sleep(PAUSE_BEFORE_RETRY * u32::from(is_retry)).await;
                    ticket.meet(&seating.identity, seating.timeout).await
                }))
            }
            (Rendezvous::Ticket(ticket), Self::Idle | Self::Search(_), false) => {
                Self::Closed { _latecomers: ticket.turn_away_latecomers(Refusal::Finished) }
            }
            _ => return,
        }
    }
}

impl Seating {
    /// Meets the other players of a finished match again, to chat until they agree on a rematch.
    /// `view` is that of its end. The host tells latecomers that the game has finished.
    ///
    /// `commands` is dropped whenever something else happens first, and gives `None` once the
    /// player goes. The result is `None` then, and if the match did not finish, stays saved or had
    /// no network, or a rematch starts without us.
    pub async fn await_rematch(
        &self,
        report: &Report,
        view: &MatchView,
        mut commands: impl AsyncFnMut() -> Option<PostMatchCommand>,
        mut tell: impl FnMut(PostMatchEvent),
    ) -> Option<Rematch> {
        let is_finished = matches!(report.ending, Ending::Finished);
        let rendezvous = match report.rendezvous.clone().filter(|_| report.saved_as.is_none())? {
            Rendezvous::Ticket(ticket) if !ticket.is_for_table() => {
                Rendezvous::Ticket(Box::new(ticket.for_purpose(b"rematch")))
            }
            rendezvous => rendezvous,
        };
        let mut incoming = Incoming::Idle;
        let Some(mut machine) = PostMatch::new(self.config(), view).filter(|_| is_finished) else {
            if !view.is_ring() {
                incoming.adjust(&rendezvous, false, false, self);
                while commands().await.is_some() {}
            }
            return None;
        };
        let (mut timer, mut arrivals) = (Timer::start(), 0);
        let mut connections: Vec<(Guest, Connection)> = Vec::new();
        loop {
            while let Some(output) = machine.poll_output() {
                match output {
                    PostMatchOutput::Send(to, bytes) => {
                        if let Some((_, it)) = connections.iter_mut().find(|(id, _)| *id == to) {
                            // A dead line shows when it is read.
                            it.play.send(bytes).await.ok();
                        }
                    }
                    PostMatchOutput::Dismiss(gone) => connections.retain(|(id, _)| *id != gone),
                    PostMatchOutput::Event(event @ PostMatchEvent::Rematch(seats)) => {
                        drop(incoming);
                        tell(event);
                        let players = view.you().filter(|&you| seats.contains(you)).map(|_| seats);
                        let connections = connections.into_iter().map(|(_, it)| it).collect();
                        return self
                            .prepare_rematch(rendezvous, view, players?.len(), connections)
                            .await;
                    }
                    PostMatchOutput::Event(event) => tell(event),
                    other => unreachable!("{other:?} is from another release of the machine"),
                }
            }
            let deadline = machine.poll_timeout();
            incoming.adjust(
                &rendezvous,
                deadline.is_some() && connections.is_empty(),
                arrivals > 0,
                self,
            );
            let lanes = connections.iter_mut().map(|(_, connection)| &mut connection.play);
            let messages = lanes.map(|lane| lane.receive(PostMatch::MAX_MESSAGE_BYTES));
            tokio::select! {
                command = commands() => machine.on_command(command?, timer.now()),
                () = timer.no_later_than(deadline) => machine.on_timeout(timer.now()),
                mut connection = incoming.next(self) => {
                    arrivals += 1;
                    connection.play.set_patience(None);
                    machine.on_connected(Guest(arrivals), connection.peer_key);
                    connections.push((Guest(arrivals), connection));
                }
                (index, heard) = first_ready(messages) => match heard {
                    Ok(bytes) => machine.on_message(connections[index].0, &bytes, timer.now()),
                    Err(_) => machine.on_closed(connections.remove(index).0),
                },
            }
        }
    }

    /// Two players go on with the connection that they have. A ring table opens afresh, with the
    /// same invites and tickets.
    async fn prepare_rematch(
        &self,
        rendezvous: Rendezvous,
        view: &MatchView,
        players: usize,
        mut connections: Vec<Connection>,
    ) -> Option<Rematch> {
        let mut settings = view.start().settings.clone();
        if !view.is_ring() {
            settings.guest_starts ^= true;
            return Some(Rematch { settings, role: Role::Connected(connections.pop()?.into()) });
        }
        let closing: JoinSet<_> = connections.into_iter().map(|it| it.line.close()).collect();
        closing.join_all().await;
        let role = match rendezvous {
            Rendezvous::Ticket(ticket) => {
                let met = timeout(self.timeout, ticket.meet(&self.identity, self.timeout)).await;
                Role::Connected(met.ok()?.ok()?.into())
            }
            Rendezvous::Table { saved, is_withdrawn } => {
                let mut listener = Box::new(TableListener::reopen(*saved));
                if is_withdrawn {
                    listener.withdraw();
                }
                Role::TableHost { listener, seats: view.start().seats, players }
            }
        };
        Some(Rematch { settings, role })
    }

    /// Plays our seat of a rematch. It is a new match, and needs a new file for its receipts.
    ///
    /// # Errors
    ///
    /// If the last match's terms can no longer be played. Whatever happens later is in the [`Report`].
    pub async fn play_rematch(
        &self,
        Rematch { settings, role }: Rematch,
        player: &mut impl Participant,
    ) -> Result<Report, SettingsError> {
        match role {
            Role::Connected(connection) if connection.seat == Seat::Host => {
                self.host(*connection, settings, player).await
            }
            Role::Connected(connection) => Ok(self.join(*connection, player).await),
            Role::TableHost { listener, seats, players } => {
                let mut seating = self.clone();
                seating.preferences.start_at = Some(players);
                seating.host_table(*listener, settings, seats, player).await
            }
        }
    }
}

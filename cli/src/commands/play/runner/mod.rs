//! Brings the players together: two for a match, and more in [`ring`]. Either can have rematches.

mod practice;
mod ring;

use std::fs;
use std::net::SocketAddr;
use std::path::Path;
use std::time::Duration;

use nodealer_link::{Connection, Invite, Listener, Notice, PortMap};
use nodealer_poker::Seat;
use nodealer_table::{Report, SavedMatch, Seating};

use super::args::{HostArgs, JoinArgs, ResumeArgs};
use super::history::History;
use super::local_seat::LocalSeat;
use super::saved::Save;
use super::series::Series;
use super::{PlayCommand, announce, saved};
use crate::failure::Failure;
use crate::front::{FrontEnd, Notes};
use crate::home::Home;
use crate::output;
use crate::runtime::block_on;
use crate::stop::{self, Cause};

/// How long a person at a full screen waits for the opponent to resume too.
const PATIENCE_AT_A_SCREEN: Duration = Duration::from_hours(1);

/// Our side of the table.
struct Runner {
    home: Home,
    seating: Seating,
    player: LocalSeat,
    /// Whether the history is the file of a resumed match, which a rematch must not share.
    has_old_history: bool,
}

pub(super) fn play(command: &PlayCommand, front: FrontEnd) -> Result<(), Failure> {
    let open = |seat, front| Runner::new(command, seat, front, command.seat().history.as_deref());
    let outcome = block_on(stop::unless_requested(async {
        match command {
            PlayCommand::Practice(args) => {
                open(Seat::Host, front)?.prepared(command)?.practice(args).await
            }
            PlayCommand::Host(args) => open(Seat::Host, front)?.prepared(command)?.host(args).await,
            PlayCommand::Join(args) => {
                open(Seat::Guest, front)?.prepared(command)?.join(args).await
            }
            PlayCommand::Resume(args) => resume(command, args, front).await,
        }
    }));
    // By now any bot is killed, and any port given back.
    outcome.unwrap_or_else(|cause| match cause {
        Cause::Interrupt if command.maps_port() => Ok(()),
        Cause::Interrupt => stop::exit_as_interrupted(),
        Cause::Termination => Err(Failure::connection("stopped by a signal")),
    })
}

async fn map_port(bound: SocketAddr, notes: Notes) -> Option<PortMap> {
    PortMap::request(bound, move |note| notes.say(note)).await
}

async fn resume(command: &PlayCommand, args: &ResumeArgs, front: FrontEnd) -> Result<(), Failure> {
    match saved::choose(&Home::find()?, args.saved.as_deref())? {
        (name, Save::Table(saved)) => ring::resume(command, args, &name, *saved, front).await,
        (name, Save::Match(_)) if args.take_over || args.invite.is_some() => {
            Err(Failure::Usage(format!(
                "{name} is a heads-up match, which has no new invite. Both run `nodealer resume`, \
                 with --address if the host has moved."
            )))
        }
        (name, Save::Match(saved)) => resume_match(command, args, &name, *saved, front).await,
    }
}

async fn resume_match(
    command: &PlayCommand,
    args: &ResumeArgs,
    name: &str,
    mut saved: SavedMatch,
    front: FrontEnd,
) -> Result<(), Failure> {
    if let Some(address) = &args.address {
        saved.set_address(address).map_err(Failure::usage)?;
    }
    let (seat, place) = (saved.seat(), saved.place());
    let doing = doing(seat, &place);
    front.notes().say(format!("Resuming {name}. {doing}; your opponent must resume too."));
    let _mapping = map_again(args, seat, &place, front.notes()).await?;
    let (mut runner, patience) =
        Runner::resuming(command, seat, front, saved.memo(), saved.receipts())?;
    // A rematch is played under the same name.
    runner.seating.name = saved.names()[seat].clone();
    let report = runner.seating.resume(saved, patience, &mut runner.player).await;
    runner.conclude(report.map_err(|error| saved::cannot_resume(name, &error))?).await
}

/// What a seat does at the place of a saved match.
fn doing(seat: Seat, place: &str) -> String {
    match seat {
        _ if saved::is_internet(place) => format!("Meeting over {place}"),
        Seat::Host => format!("Listening on {place}"),
        Seat::Guest => format!("Dialling {place}"),
    }
}

/// Asks the router for the port of a saved match, if that was asked for.
async fn map_again(
    args: &ResumeArgs,
    seat: Seat,
    place: &str,
    notes: Notes,
) -> Result<Option<PortMap>, Failure> {
    match place.split(',').next().map(str::parse) {
        _ if !args.map_port => Ok(None),
        Some(Ok(port)) if seat == Seat::Host => Ok(map_port(port, notes).await),
        _ => Err(Failure::usage("--map-port is for a host who listens on a port")),
    }
}

impl Runner {
    fn new(
        command: &PlayCommand,
        seat: Seat,
        front: FrontEnd,
        history: Option<&Path>,
    ) -> Result<Self, Failure> {
        let (home, args) = (Home::find()?, command.seat());
        let mut seating = args.seating(seat, home.identity()?);
        front.pace(&mut seating, seat);
        let networked = !matches!(command, PlayCommand::Practice(_));
        seating.storage.sync = networked && !args.is_automatic();
        seating.storage.matches = networked.then(|| home.matches());
        let history = match history {
            Some(path) if matches!(command, PlayCommand::Resume(_)) => {
                History::resuming(path, seating.storage.sync)?
            }
            Some(path) => History::at(path, seating.storage.sync)?,
            None => History::new_in(&home.histories(), seating.storage.sync)?,
        };
        seating.storage.memo = home.memo_of(history.destination())?;
        let player = LocalSeat::new(args, front, history, networked.then(|| home.opponents()))?;
        Ok(Self { home, seating, player, has_old_history: false })
    }

    /// A side that goes on with a saved match's files, and how long it waits for the others.
    fn resuming(
        command: &PlayCommand,
        seat: Seat,
        front: FrontEnd,
        memo: &str,
        receipts: Option<&Path>,
    ) -> Result<(Self, Duration), Failure> {
        let args = command.seat();
        if let (Some(asked), Some(kept)) = (&args.receipts, receipts)
            && std::path::absolute(asked)? != kept
        {
            let kept = kept.display();
            front
                .notes()
                .say(format!("A match has one file of receipts, so they go on in {kept}."));
        }
        let at_screen = matches!(front, FrontEnd::FullScreen(_));
        let (series, history) = Series::recall(&Home::find()?, memo, receipts);
        let history = args.history.clone().unwrap_or(history);
        if let (None, Some(folder)) = (&args.history, history.parent()) {
            // The folder may have been deleted with the file. A failure shows when the file is opened.
            fs::create_dir_all(folder).ok();
        }
        let mut runner = Self::new(command, seat, front, Some(&history))?;
        runner.player.series = series;
        (runner.seating.start_on_break, runner.has_old_history) = (false, args.history.is_none());
        let patience = if at_screen { PATIENCE_AT_A_SCREEN } else { runner.seating.timeout };
        Ok((runner, patience))
    }

    /// Makes sure that a new match can be written, before anyone is kept waiting for it.
    fn prepared(mut self, command: &PlayCommand) -> Result<Self, Failure> {
        self.seating.storage.receipts = Some(
            command
                .seat()
                .receipts
                .clone()
                .unwrap_or_else(|| self.home.new_receipts(!command.is_saved())),
        );
        self.player.series.receipts.clone_from(&self.seating.storage.receipts);
        self.seating.storage.check().map_err(|error| Failure::File(output::sentence(error)))?;
        Ok(self)
    }

    async fn host(&mut self, args: &HostArgs) -> Result<(), Failure> {
        if let Some(seats) = args.table.ring_seats() {
            return self.host_table(args, seats).await;
        }
        let settings = args.table.settings()?;
        let mut listener = Listener::open(&args.hosting()).await?;
        let front = &mut self.player.front;
        let mapping = match listener.bound().filter(|_| args.map_port) {
            Some(port) => map_port(port, front.notes()).await,
            None => None,
        };
        if let Some(mapping) = &mapping {
            listener.advertise(mapping.outside());
        }
        let invite = listener.invite().clone();
        let words = args.offers_words().then(|| listener.words());
        let notes = front.notes();
        let warn = |notice: Notice| notes.say(notice.to_string());
        let connection = tokio::select! {
            biased;
            left = announce::until_left(front, &invite, words, settings.stack) => return Ok(left?),
            accepted = listener.accept_with_notices(&self.seating.identity, self.seating.timeout, warn) => accepted?,
        };
        drop(listener);
        let report = self.seating.host(connection, settings, &mut self.player).await;
        self.conclude(report.map_err(Failure::usage)?).await
    }

    async fn join(&mut self, args: &JoinArgs) -> Result<(), Failure> {
        let invite = args.invite()?;
        match self.dial(&invite, args.watch).await? {
            Some(connection) if connection.ticket.is_for_table() => {
                self.join_table(args, connection).await
            }
            Some(connection) => {
                let report = self.seating.join(connection, &mut self.player).await;
                self.conclude(report).await
            }
            None => Ok(()),
        }
    }

    /// Gives `None` if the player stops waiting.
    async fn dial(
        &mut self,
        invite: &Invite,
        only_table: bool,
    ) -> Result<Option<Connection>, Failure> {
        let Seating { identity, timeout, .. } = &self.seating;
        let joined = async {
            match only_table {
                true => nodealer_link::join_table(invite, identity, *timeout).await,
                false => nodealer_link::join(invite, identity, *timeout).await,
            }
        };
        tokio::select! {
            joined = joined => joined.map(Some).map_err(Failure::connection),
            () = self.player.front.closed() => Ok(None),
        }
    }

    /// Reports the end of a match, and plays any rematches.
    async fn conclude(&mut self, mut report: Report) -> Result<(), Failure> {
        loop {
            self.player.conclude(&report)?;
            let Some(rematch) = self.player.await_rematch(&self.seating, &report).await else {
                return Ok(());
            };
            self.begin_next_match()?;
            let seat = if report.you == Some(Seat::Host.into()) { Seat::Host } else { Seat::Guest };
            self.player.front.pace(&mut self.seating, seat);
            let played = self.seating.play_rematch(rematch, &mut self.player).await;
            report = played.map_err(Failure::usage)?;
        }
    }

    /// Each match has files of its own.
    fn begin_next_match(&mut self) -> Result<(), Failure> {
        let Self { home, seating: Seating { storage, .. }, player, has_old_history } = self;
        player.begin_next_match();
        if std::mem::take(has_old_history) {
            player.history = History::new_in(&home.histories(), storage.sync)?;
        }
        let receipts = home.new_receipts(storage.matches.is_none());
        player.series.begin_match(receipts.clone());
        storage.receipts = Some(receipts);
        storage.memo = player.series.memo(home, player.history.destination())?;
        storage.check().map_err(|error| Failure::File(output::sentence(error)))
    }
}

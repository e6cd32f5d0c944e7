//! Runs a [`PlayCommand`]: opens its files, connects the players, and plays the match and any
//! rematches.

mod heads_up;
mod practice;
mod ring;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, mem};

use nodealer_link::{Connection, Invite, PortMap};
use nodealer_poker::Seat;
use nodealer_table::{Report, Seating};

use super::args::{JoinArgs, ResumeArgs, SeatArgs};
use super::history::History;
use super::local_seat::LocalSeat;
use super::saved::{Route, Save};
use super::series::Series;
use super::{PlayCommand, saved};
use crate::failure::Failure;
use crate::front::{FrontEnd, Notes};
use crate::home::Home;
use crate::output;
use crate::runtime::block_on;
use crate::stop::{self, Cause};

/// How long a person at a full screen waits for the opponent to resume too.
const RESUME_WAIT_AT_FULL_SCREEN: Duration = Duration::from_hours(1);

/// What this program's player keeps from one match to the next.
struct Runner {
    home: Home,
    seating: Seating,
    player: LocalSeat,
    /// Whether the history is the file of a resumed match, which a rematch must not share.
    has_old_history: bool,
}

pub(super) fn play(command: &PlayCommand, front: FrontEnd) -> Result<(), Failure> {
    let start = |seat, front| Runner::for_new_match(command, seat, front);
    let outcome = block_on(stop::unless_requested(async {
        match command {
            PlayCommand::Practice(args) => start(Seat::Host, front)?.practice(args).await,
            PlayCommand::Host(args) => match args.table.ring_seats() {
                Some(seats) => start(Seat::Host, front)?.host_table(args, seats).await,
                None => start(Seat::Host, front)?.host_match(args).await,
            },
            PlayCommand::Join(args) => start(Seat::Guest, front)?.join(args).await,
            PlayCommand::Resume(args) => resume(command, args, front).await,
        }
    }));
    // The work has been dropped, which killed any bot and gave back any mapped port.
    outcome.unwrap_or_else(|cause| match cause {
        Cause::Interrupt if command.maps_port() => Ok(()),
        Cause::Interrupt => stop::exit_as_interrupted(),
        Cause::Termination => Err(Failure::connection("stopped by a signal")),
    })
}

/// Asks the router to forward `port`, if there is one, until the mapping is dropped.
async fn map_port(port: Option<SocketAddr>, notes: Notes) -> Option<PortMap> {
    PortMap::request(port?, move |note| notes.say(note)).await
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
        (name, Save::Match(saved)) => heads_up::resume(command, args, &name, *saved, front).await,
    }
}

/// How a saved match is going to connect, as in "Dialling 192.168.1.20:7452".
fn how_we_connect(route: &Route) -> String {
    match route {
        Route::Internet => "Meeting over the internet".to_owned(),
        Route::Listen(addresses) => format!("Listening on {addresses}"),
        Route::Dial(addresses) => format!("Dialling {addresses}"),
    }
}

/// Asks the router for the port of a saved match, if that was asked for.
async fn map_saved_port(
    args: &ResumeArgs,
    route: &Route,
    notes: Notes,
) -> Result<Option<PortMap>, Failure> {
    let port = match route {
        _ if !args.map_port => return Ok(None),
        Route::Listen(addresses) => addresses.split(',').next().and_then(|it| it.parse().ok()),
        Route::Internet | Route::Dial(_) => None,
    };
    let port =
        port.ok_or_else(|| Failure::usage("--map-port is for a host who listens on a port"))?;
    Ok(map_port(Some(port), notes).await)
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
        let networked = command.is_saved();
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

    /// Checks that the match's files can be written, before anyone is kept waiting for it.
    fn for_new_match(command: &PlayCommand, seat: Seat, front: FrontEnd) -> Result<Self, Failure> {
        let SeatArgs { history, receipts, .. } = command.seat();
        let mut runner = Self::new(command, seat, front, history.as_deref())?;
        let usual = || runner.home.new_receipts(!command.is_saved());
        runner.use_receipts(receipts.clone().unwrap_or_else(usual));
        runner.check_storage()?;
        Ok(runner)
    }

    /// Goes on with a saved match's files. Also gives how long to wait for the other players.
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
        let patience = if at_screen { RESUME_WAIT_AT_FULL_SCREEN } else { runner.seating.timeout };
        Ok((runner, patience))
    }

    async fn join(&mut self, args: &JoinArgs) -> Result<(), Failure> {
        let Some(connection) = self.dial(&args.invite()?, args.watch).await? else { return Ok(()) };
        if connection.ticket.is_for_table() {
            self.prepare_to_join_table(args);
        }
        let report = self.seating.join(connection, &mut self.player).await;
        self.conclude(report).await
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
        self.player.begin_next_match();
        if mem::take(&mut self.has_old_history) {
            self.player.history =
                History::new_in(&self.home.histories(), self.seating.storage.sync)?;
        }
        self.use_receipts(self.home.new_receipts(self.seating.storage.matches.is_none()));
        let LocalSeat { series, history, .. } = &self.player;
        self.seating.storage.memo = series.memo(&self.home, history.destination())?;
        self.check_storage()
    }

    fn use_receipts(&mut self, path: PathBuf) {
        self.player.series.begin_match(path.clone());
        self.seating.storage.receipts = Some(path);
    }

    fn check_storage(&self) -> Result<(), Failure> {
        self.seating.storage.check().map_err(|error| Failure::File(output::sentence(error)))
    }
}

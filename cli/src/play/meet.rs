//! Brings the two players together, for a match and any rematches.

use std::net::SocketAddr;
use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use nodealer_link::{Connection, Identity, Listener, Notice, PortMap, Refusal};
use nodealer_poker::Seat;
use nodealer_table::{Seating, Settings};

use super::agent::Agent;
use super::args::{HostArgs, JoinArgs, PracticeArgs, ResumeArgs, default_name};
use super::front::{Front, Notes};
use super::history::History;
use super::occupant::Occupant;
use super::{Plan, announce, saved};
use crate::failure::Failure;
use crate::home::Home;
use crate::output;
use crate::runtime::block_on;
use crate::stop::{self, Cause};

/// How long a person at a full screen waits for the opponent to resume too.
const PATIENCE_AT_A_SCREEN: Duration = Duration::from_hours(1);

/// Our side of the table.
struct Side {
    home: Home,
    seating: Seating,
    occupant: Occupant,
}

pub(super) fn play(plan: &Plan, front: Front) -> Result<(), Failure> {
    let open = |seat, front| Side::new(plan, seat, front, plan.seat().history.as_deref());
    let outcome = block_on(stop::unless_requested(async {
        match plan {
            Plan::Practice(args) => open(Seat::Host, front)?.prepared(plan)?.practice(args).await,
            Plan::Host(args) => open(Seat::Host, front)?.prepared(plan)?.host(args).await,
            Plan::Join(args) => open(Seat::Guest, front)?.prepared(plan)?.join(args).await,
            Plan::Resume(args) => resume(plan, args, front).await,
        }
    }));
    // By now any bot is killed, and any port given back.
    outcome.unwrap_or_else(|cause| match cause {
        Cause::Interrupt if plan.maps_port() => Ok(()),
        Cause::Interrupt => stop::exit_as_interrupted(),
        Cause::Termination => Err(Failure::connection("stopped by a signal")),
    })
}

async fn map_port(bound: SocketAddr, notes: Notes) -> Option<PortMap> {
    PortMap::request(bound, move |note| notes.say(note)).await
}

async fn resume(plan: &Plan, args: &ResumeArgs, front: Front) -> Result<(), Failure> {
    let home = Home::find()?;
    let (name, mut saved) = saved::choose(&home, args.saved.as_deref())?;
    if let Some(address) = &args.address {
        saved.set_address(address).map_err(Failure::usage)?;
    }
    if let (Some(asked), Some(kept)) = (&args.seat.receipts, saved.receipts())
        && std::path::absolute(asked)? != kept
    {
        front
            .notes()
            .say(format!("A match has one file of receipts, so they go on in {}.", kept.display()));
    }
    let verb = match saved.seat() {
        _ if saved::is_internet(&saved.place()) => "Meeting over",
        Seat::Host => "Listening on",
        Seat::Guest => "Dialling",
    };
    front
        .notes()
        .say(format!("Resuming {name}. {verb} {}; your opponent must resume too.", saved.place()));
    let _mapping = match saved.place().split(',').next().map(str::parse) {
        _ if !args.map_port => None,
        Some(Ok(port)) if saved.seat() == Seat::Host => map_port(port, front.notes()).await,
        _ => return Err(Failure::usage("--map-port is for a host who listens on a port")),
    };
    let at_screen = matches!(front, Front::FullScreen(_));
    let history = args.seat.history.clone().unwrap_or_else(|| home.recall(saved.memo()));
    if let (None, Some(folder)) = (&args.seat.history, history.parent()) {
        // The folder may have been deleted with the file. A failure shows when the file is opened.
        fs::create_dir_all(folder).ok();
    }
    let Side { mut seating, mut occupant, .. } =
        Side::new(plan, saved.seat(), front, Some(&history))?;
    occupant.front.expect_receipts(saved.receipts());
    seating.start_on_break = false;
    let patience = if at_screen { PATIENCE_AT_A_SCREEN } else { seating.timeout };
    let report = seating.resume(saved, patience, &mut occupant).await;
    occupant.conclude(report.map_err(|error| saved::cannot_resume(&name, &error))?, false)
}

impl Side {
    fn new(plan: &Plan, seat: Seat, front: Front, history: Option<&Path>) -> Result<Self, Failure> {
        let (home, args) = (Home::find()?, plan.seat());
        let mut seating = args.seating(seat, home.identity()?);
        front.pace(&mut seating, seat);
        let networked = !matches!(plan, Plan::Practice(_));
        seating.storage.sync = networked && !args.is_automatic();
        seating.storage.matches = networked.then(|| home.matches());
        let history = match history {
            Some(path) if matches!(plan, Plan::Resume(_)) => {
                History::resuming(path, seating.storage.sync)?
            }
            Some(path) => History::at(path, seating.storage.sync)?,
            None => History::new_in(&home.histories(), seating.storage.sync)?,
        };
        seating.storage.memo = home.memo_of(history.destination())?;
        let occupant = Occupant::new(args, front, history, networked.then(|| home.opponents()))?;
        Ok(Self { home, seating, occupant })
    }

    /// Makes sure that a new match can be written, before anyone is kept waiting for it.
    fn prepared(mut self, plan: &Plan) -> Result<Self, Failure> {
        self.seating.storage.receipts =
            Some(plan.seat().receipts.clone().unwrap_or_else(|| self.home.new_receipts()));
        self.seating.storage.check().map_err(|error| Failure::File(output::sentence(error)))?;
        Ok(self)
    }

    async fn practice(&mut self, args: &PracticeArgs) -> Result<(), Failure> {
        let (settings, timeout) = (args.table.settings()?, self.seating.timeout);
        loop {
            let (ours, theirs) = nodealer_link::local_pair();
            let (mut agent, name) = match &args.opponent_exec {
                Some(command) => (
                    Agent::exec(command, self.occupant.front.notes())?,
                    default_name(Seat::Guest, None),
                ),
                None => (Agent::bot(args.opponent), default_name(Seat::Guest, Some(args.opponent))),
            };
            // The opponent has a thread, a key and a Δ of its own, like any other guest.
            let opponent = thread::spawn(move || {
                block_on(async {
                    let seating = Seating::new(name, Identity::generate().into(), timeout);
                    let connection = theirs.connect(&seating.identity, timeout).await;
                    let connection = connection.map_err(Failure::connection)?;
                    let report = seating.join(connection, &mut agent).await;
                    agent.conclude(&report, None)
                })
            });
            let connection =
                ours.connect(&self.seating.identity, timeout).await.map_err(Failure::connection)?;
            let ours = self.play_match(connection, Some(&settings)).await.map(drop);
            let result = opponent.join().expect("the opponent does not panic").and(ours);
            if result.is_err() || !self.occupant.front.wants_rematch().await {
                return result;
            }
        }
    }

    async fn host(&mut self, args: &HostArgs) -> Result<(), Failure> {
        let settings = args.table.settings()?;
        let mut listener = Listener::open(&args.hosting()).await?;
        let front = &mut self.occupant.front;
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
        self.play_series(connection, Some(&settings)).await
    }

    async fn join(&mut self, args: &JoinArgs) -> Result<(), Failure> {
        let invite = args.invite()?;
        let connection = tokio::select! {
            joined = nodealer_link::join(&invite, &self.seating.identity, self.seating.timeout) => joined.map_err(Failure::connection)?,
            () = self.occupant.front.closed() => return Ok(()),
        };
        self.play_series(connection, None).await
    }

    /// Each rematch has a connection of its own, and so fresh keys.
    async fn play_series(
        &mut self,
        mut connection: Connection,
        settings: Option<&Settings>,
    ) -> Result<(), Failure> {
        loop {
            let ticket = connection.ticket.for_purpose(b"rematch");
            let stays_saved = self.play_match(connection, settings).await?;
            // Only a full screen stays, to show the summary. Resuming would need the port.
            let stays = matches!(self.occupant.front, Front::FullScreen(_)) && !stays_saved;
            let latecomers = stays.then(|| ticket.turn_away_latecomers(Refusal::Finished));
            if !self.occupant.front.wants_rematch().await {
                return Ok(());
            }
            drop(latecomers);
            connection = tokio::select! {
                met = ticket.meet(&self.seating.identity, self.seating.timeout) => met.map_err(Failure::connection)?,
                () = self.occupant.front.closed() => return Ok(()),
            };
            self.seating.start_on_break = false;
        }
    }

    /// Says whether the match stays saved. Only the host has `settings`.
    async fn play_match(
        &mut self,
        connection: Connection,
        settings: Option<&Settings>,
    ) -> Result<bool, Failure> {
        let Self { seating, occupant, .. } = self;
        occupant.front.expect_receipts(seating.storage.receipts.as_deref());
        let report = match settings {
            Some(settings) => seating
                .host(connection, settings.clone(), occupant)
                .await
                .map_err(Failure::usage)?,
            None => seating.join(connection, occupant).await,
        };
        seating.storage.receipts = Some(self.home.new_receipts());
        let stays_saved = report.saved_as.is_some();
        occupant.conclude(report, true).map(|()| stays_saved)
    }
}

//! This program's player, with their front end and their history file.

use std::path::{Path, PathBuf};
use std::{future, io};

use nodealer_table::{
    Command, Ending, MatchView, Participant, Rematch, Report, Seating, TableEvent,
};
use tokio::sync::watch;
use tokio::task::JoinSet;

use super::agent::Agent;
use super::args::SeatArgs;
use super::ending::{self, Role};
use super::history::History;
use super::opponents::Opponents;
use super::scoreboard::Scoreboard;
use super::series::{Accounts, Series};
use crate::failure::Failure;
use crate::front::FrontEnd;
use crate::front::screen_channel::EndDetails;
use crate::{output, stop};

pub(super) struct LocalSeat {
    pub(super) front: FrontEnd,
    /// A bot or a program that decides in place of the front end.
    agent: Option<Agent>,
    /// The match as the front end, the history and the scoreboard read it.
    view: Option<MatchView>,
    pub(super) history: History,
    pub(super) series: Series,
    scoreboard: Scoreboard,
    /// The known keys, unless this is practice.
    opponents: Option<Opponents>,
    /// Kept apart from `view`, since it is needed before the table starts and after we leave it.
    role: Role,
    /// Prints the time left while there is no connection.
    countdown: JoinSet<()>,
    /// Until the match starts, Ctrl-C simply stops the program.
    interrupts: Option<watch::Receiver<()>>,
    /// After [`Command::Suspend`] there is nobody left to give another command.
    suspended: bool,
}

impl LocalSeat {
    pub(super) fn new(
        args: &SeatArgs,
        front: FrontEnd,
        history: History,
        opponents: Option<PathBuf>,
    ) -> Result<Self, Failure> {
        let agent = match &args.exec {
            Some(command) => Some(Agent::exec(command, front.notes())?),
            None => args.bot.map(Agent::bot),
        };
        Ok(Self {
            front,
            agent,
            view: None,
            history,
            series: Series::default(),
            scoreboard: Scoreboard::default(),
            interrupts: None,
            suspended: false,
            opponents: opponents.map(Opponents::new),
            role: Role::HeadsUp,
            countdown: JoinSet::new(),
        })
    }

    pub(super) fn expect_ring(&mut self) {
        self.role = Role::RingGuest;
        self.front.expect_ring();
    }

    /// Reports the end of the match, and turns it into the program's result.
    pub(super) fn conclude(&mut self, report: &Report) -> Result<(), Failure> {
        self.scoreboard.end_progress();
        self.countdown.abort_all();
        self.history.expect_hands(report.hands);
        self.remark_on_history();
        let result = ending::result(report, self.role);
        let agent = self
            .agent
            .as_mut()
            .map_or(Ok(()), |agent| agent.conclude(report, self.scoreboard.rates()));
        let result = result.and(agent);
        // Nobody takes over from the host of a practice table.
        let is_leaving_practice =
            self.opponents.is_none() && matches!(report.ending, Ending::LeftTable);
        let remark = ending::remark(report, self.role).filter(|_| !is_leaving_practice);
        if let Some(remark) = remark.clone().filter(|_| result.is_ok()) {
            self.front.notes().say(remark);
        }
        let trouble = result.as_ref().err().map(Failure::to_string);
        let written = |path: Option<&Path>| path.filter(|_| report.hands > 0).map(Path::to_owned);
        let details = EndDetails {
            trouble,
            remark,
            history: written(self.history.path()),
            receipts: written(self.series.receipts.as_deref()),
            evening: self.accounts(report).unwrap_or_default(),
            is_practice: self.opponents.is_none(),
        };
        let reported = self.front.conclude(self.view.as_ref(), report, &self.scoreboard, details);
        result.and(reported.map_err(Failure::from))
    }

    /// Checking receipts takes time, so it is done only for a person who is there to read them.
    fn accounts(&self, report: &Report) -> Option<Accounts> {
        let is_read = self.agent.is_none() && !matches!(self.front, FrontEnd::Json(_));
        (is_read && !self.suspended)
            .then(|| self.series.accounts(report.hands, self.opponents.is_none()))
    }

    /// Only a full screen stays after a match.
    pub(super) async fn await_rematch(
        &mut self,
        seating: &Seating,
        report: &Report,
    ) -> Option<Rematch> {
        let FrontEnd::FullScreen(screen) = &mut self.front else { return None };
        screen.await_rematch(seating, report, self.view.as_ref()?).await
    }

    pub(super) fn begin_next_match(&mut self) {
        self.view = None;
        self.history.begin_next_match();
    }

    fn remark_on_history(&mut self) {
        self.history.take_remarks().into_iter().for_each(|remark| self.front.notes().say(remark));
    }

    fn remark_on(&mut self, event: &TableEvent) {
        self.remark_on_history();
        if let Some((opponents, view)) = self.opponents.as_mut().zip(self.view.as_ref()) {
            match opponents.observe(view, event) {
                Ok(met) => met.into_iter().for_each(|player| self.front.introduce(view, player)),
                Err(error) => {
                    let whom = if view.is_ring() { "the players" } else { "your opponent" };
                    let failure =
                        Failure::file(&format!("note {whom} in"), opponents.file(), error);
                    self.front.notes().say(failure.to_string());
                }
            }
        }
        match event {
            TableEvent::Warning(warning) => self.front.notes().say(warning.clone()),
            TableEvent::Reconnecting { time_left, .. } if self.front.notes().go_to_stderr() => {
                self.countdown.spawn(count_down(time_left.as_secs()));
            }
            TableEvent::Reconnected if !self.countdown.is_empty() => {
                self.countdown = JoinSet::new();
                output::note("Connected again.");
            }
            _ => {}
        }
    }
}

async fn count_down(seconds: u64) {
    for left in (1..=seconds).rev() {
        if left == seconds
            || left <= 3
            || left.is_multiple_of(5) && left <= 60
            || left.is_multiple_of(60)
        {
            output::note(format_args!("No connection. Trying for {left} s more."));
        }
        tokio::time::sleep(std::time::Duration::from_secs(1)).await;
    }
}

impl Participant for LocalSeat {
    fn observe(&mut self, event: &TableEvent) -> io::Result<()> {
        if let TableEvent::Start(_) = event {
            self.interrupts.get_or_insert_with(stop::interrupts);
        }
        if let Some(agent) = &mut self.agent {
            agent.observe(event)?;
            if let TableEvent::Turn { .. } | TableEvent::Rejected(_) | TableEvent::MayReveal = event
            {
                return Ok(());
            }
        }
        MatchView::follow(&mut self.view, event);
        let view = self.view.as_ref();
        if let (Some(view), TableEvent::Start(_) | TableEvent::Lineup(_)) = (view, event) {
            self.series.note_our_seat(view);
        }
        self.role = match view {
            Some(view) if view.is_hosting() => Role::RingHost,
            Some(view) if view.is_ring() && self.role == Role::HeadsUp => Role::RingGuest,
            _ => self.role,
        };
        // The history goes first: a hand that was announced is already saved.
        let saved = view.map_or(Ok(()), |view| self.history.observe(view, event));
        // An error here leaves the match. If the terminal has gone, it must stay saved instead.
        let shown = self
            .front
            .show(view, event)
            .or_else(|error| stop::is_under_way().then_some(()).ok_or(error));
        self.scoreboard
            .observe(event, self.agent.is_some() && self.front.leaves_room_for_progress());
        self.remark_on(event);
        saved.and(shown)
    }

    async fn command(&mut self) -> Command {
        if self.suspended {
            return future::pending().await;
        }
        let chosen = async {
            match &mut self.agent {
                Some(agent) => agent.command().await,
                None => self.front.command(self.view.as_ref()).await,
            }
        };
        let interrupted = async { self.interrupts.as_mut()?.changed().await.ok() };
        let command = tokio::select! {
            biased;
            _ = stop::requested() => Command::Suspend,
            Some(()) = interrupted => Command::Quit,
            command = chosen => command,
        };
        self.suspended = command == Command::Suspend;
        command
    }
}

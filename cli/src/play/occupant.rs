//! Whoever has this program's seat, with their output and their history file.

use std::io;

use nodealer_table::{Command, Ending, Event, Player, Summary};
use tokio::task::JoinHandle;

use super::agent::Agent;
use super::args::SeatArgs;
use super::front::Front;
use super::history::History;
use super::narrate;
use super::scoreboard::Scoreboard;
use crate::failure::Failure;
use crate::home::Home;

pub(super) struct Occupant {
    pub(super) front: Front,
    /// Decides in place of whoever is behind the front.
    agent: Option<Agent>,
    history: History,
    scoreboard: Scoreboard,
    /// Ends at Ctrl-C. Until the match starts, Ctrl-C simply stops the program.
    interrupt: Option<JoinHandle<io::Result<()>>>,
}

impl Occupant {
    pub(super) fn new(args: &SeatArgs, front: Front, home: &Home) -> Result<Self, Failure> {
        let history = match &args.history {
            Some(path) => History::at(path)?,
            None => History::new_in(&home.histories())?,
        };
        let agent = match &args.exec {
            Some(command) => Some(Agent::exec(command, front.notes())?),
            None => args.bot.map(Agent::bot),
        };
        Ok(Self { front, agent, history, scoreboard: Scoreboard::default(), interrupt: None })
    }

    /// Reports the end of the match, and turns it into the program's result.
    pub(super) fn conclude(&mut self, summary: Summary) -> Result<(), Failure> {
        self.scoreboard.end_progress();
        let result = match &summary.ending {
            Ending::Disconnected(cause) => {
                Err(Failure::Connection(narrate::connection_lost(*cause, summary.hands)))
            }
            Ending::Cheating(fault) => Err(Failure::Cheating(narrate::cheating(fault))),
            Ending::PlayerFailed(error) => {
                Err(io::Error::new(error.kind(), error.to_string()).into())
            }
            _ => Ok(()),
        };
        let agent = self
            .agent
            .as_mut()
            .map_or(Ok(()), |agent| agent.conclude(&summary, self.scoreboard.rates()));
        let result = result.and(agent);
        if let Ending::Overdue = summary.ending {
            self.front.notes().say(narrate::OVERDUE.to_owned());
        }
        let trouble = result.as_ref().err().map(Failure::to_string);
        let reported = self.front.conclude(
            &summary,
            &self.scoreboard,
            self.history.path(),
            trouble.as_deref(),
        );
        result.and(reported.map_err(Failure::from))
    }
}

impl Player for Occupant {
    fn observe(&mut self, event: &Event) -> io::Result<()> {
        if let Event::Start(_) = event {
            self.interrupt.get_or_insert_with(|| tokio::spawn(tokio::signal::ctrl_c()));
        }
        if let Some(agent) = &mut self.agent {
            agent.observe(event)?;
            if let Event::Turn { .. } | Event::Rejected(_) | Event::MayReveal = event {
                return Ok(());
            }
        }
        // The history goes first: a hand that was announced is already saved.
        let saved = self.history.observe(event);
        let shown = self.front.show(event);
        self.scoreboard
            .observe(event, self.agent.is_some() && self.front.leaves_room_for_progress());
        saved.and(shown)
    }

    async fn command(&mut self) -> Command {
        let chosen = async {
            match &mut self.agent {
                Some(agent) => agent.command().await,
                None => self.front.command().await,
            }
        };
        let Some(interrupt) = &mut self.interrupt else { return chosen.await };
        tokio::select! {
            command = chosen => command,
            _ = interrupt => {
                self.interrupt = None;
                Command::Quit
            }
        }
    }
}

//! Whoever has this program's seat, with their output and their history file.

use std::io;

use nodealer_link::Invite;
use nodealer_poker::Chips;
use nodealer_table::{Command, Ending, Event, Player, Summary};
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

use super::args::SeatArgs;
use super::bot::BotPlayer;
use super::history::History;
use super::plain::Plain;
use super::{json, lines, narrate};
use crate::failure::Failure;
use crate::home::Home;
use crate::output;

pub(super) struct Occupant {
    screen: Screen,
    input: Input,
    history: History,
    /// Ends at Ctrl-C. Until the match starts, Ctrl-C simply stops the program.
    interrupt: Option<JoinHandle<io::Result<()>>>,
}

enum Screen {
    Json,
    Plain(Box<Plain>),
}

enum Input {
    Bot(Box<BotPlayer>),
    Stdin(mpsc::Receiver<lines::Line>),
}

impl Occupant {
    pub(super) fn new(args: &SeatArgs, home: &Home) -> Result<Self, Failure> {
        let history = match &args.history {
            Some(path) => History::at(path)?,
            None => History::new_in(&home.histories())?,
        };
        let screen = if args.json { Screen::Json } else { Screen::Plain(Box::new(Plain::new())) };
        let input = match args.bot {
            Some(kind) => Input::Bot(Box::new(BotPlayer::new(kind))),
            None => Input::Stdin(lines::read(io::stdin())),
        };
        Ok(Self { screen, input, history, interrupt: None })
    }

    pub(super) fn announce(&mut self, invite: &Invite) -> io::Result<()> {
        match self.screen {
            Screen::Json => output::json(&json::Line::Listening { invite: invite.to_string() }),
            Screen::Plain(_) => output::line(format_args!(
                "Send your friend this command. It works once.\n\n    nodealer join {invite}\n\n\
                 Waiting for them to join (Ctrl-C gives up)."
            )),
        }
    }

    /// Returns if a program in this seat quits while the host still waits for a guest.
    pub(super) async fn leave_before_start(&mut self, stack: Chips) -> io::Result<()> {
        let (Screen::Json, Input::Stdin(lines)) = (&self.screen, &mut self.input) else {
            return std::future::pending().await;
        };
        while json::command(lines.recv().await) != Command::Quit {
            output::json(&json::Line::Rejected { message: "the match has not started" })?;
        }
        output::json(&json::Line::unplayed(stack))
    }

    /// Reports the end of the match, and turns it into the program's result.
    pub(super) fn conclude(mut self, summary: Summary) -> Result<(), Failure> {
        let reported = match &mut self.screen {
            Screen::Json => output::json(&json::Line::of_summary(&summary)),
            Screen::Plain(plain) => plain.conclude(&summary, self.history.path()),
        };
        match summary.ending {
            Ending::Disconnected(cause) => {
                Err(Failure::Connection(narrate::connection_lost(cause, summary.hands)))
            }
            Ending::Cheating(fault) => Err(Failure::Cheating(narrate::cheating(&fault))),
            Ending::PlayerFailed(error) => Err(error.into()),
            Ending::Overdue => {
                output::note(narrate::OVERDUE);
                Ok(reported?)
            }
            _ => Ok(reported?),
        }
    }
}

impl Player for Occupant {
    fn observe(&mut self, event: &Event) -> io::Result<()> {
        if let Event::Start(_) = event {
            self.interrupt = Some(tokio::spawn(tokio::signal::ctrl_c()));
        }
        if let Input::Bot(bot) = &mut self.input {
            bot.observe(event)?;
            if let Event::Turn { .. } = event {
                return Ok(());
            }
        }
        // The history goes first: a hand that was announced is already saved.
        let saved = self.history.observe(event);
        let shown = match &mut self.screen {
            Screen::Json => json::Line::of_event(event).map_or(Ok(()), |line| output::json(&line)),
            Screen::Plain(plain) => plain.show(event),
        };
        saved.and(shown)
    }

    async fn command(&mut self) -> Command {
        let chosen = async {
            match (&mut self.input, &mut self.screen) {
                (Input::Bot(bot), _) => bot.command().await,
                (Input::Stdin(lines), Screen::Json) => json::command(lines.recv().await),
                (Input::Stdin(lines), Screen::Plain(plain)) => plain.command(lines).await,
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

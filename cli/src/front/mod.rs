//! Where a seat's events are shown, and where a person's or a parent process's commands come from.

pub(crate) mod json;
pub(crate) mod lines;
pub(crate) mod narrate;
mod plain;
pub(crate) mod screen_channel;
#[cfg(test)]
pub(crate) mod scripted_hands;
mod sizes;
pub(crate) mod tui;

use std::sync::Arc;
use std::time::Duration;
use std::{future, io};

use nodealer_poker::{Chips, Seat};
use nodealer_table::{Command, MatchView, Report, Seating, TableEvent};
use tokio::sync::mpsc;

use crate::commands::play::args::SeatArgs;
use crate::commands::play::opponents::Introduction;
use crate::commands::play::scoreboard::Scoreboard;
use crate::{output, stop};
use plain::Plain;
use screen_channel::{EndDetails, Notice, ScreenChannel};

/// How long a result stays on the full screen, unless the player moves on.
const TIME_TO_READ: Duration = Duration::from_secs(5);

/// `None` if a bot or a program has the seat.
type Stdin = Option<mpsc::Receiver<lines::InputLine>>;

pub(crate) enum FrontEnd {
    Json(JsonSeat),
    Plain(Box<Plain>, Stdin),
    FullScreen(ScreenChannel),
}

pub(crate) struct JsonSeat {
    encoder: json::Encoder,
    stdin: Stdin,
}

/// Takes remarks that are not events of the match, from any thread.
#[derive(Clone)]
pub(crate) struct Notes(Option<Arc<dyn Fn(Notice) + Send + Sync>>);

impl Notes {
    pub(crate) fn go_to_stderr(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn say(&self, note: String) {
        match &self.0 {
            Some(notify) => notify(Notice::Note(note)),
            None => output::note(note),
        }
    }
}

fn is_leaving(command: &Command) -> bool {
    matches!(command, Command::Quit | Command::Suspend)
}

impl FrontEnd {
    pub(crate) fn for_lines(args: &SeatArgs) -> Self {
        let stdin = (!args.is_automatic()).then(|| lines::read(stop::Stdin));
        match args.json {
            true => Self::Json(JsonSeat { encoder: json::Encoder::default(), stdin }),
            false => Self::Plain(
                Box::new(Plain::new(args.is_automatic() && !args.plain, stdin.is_some())),
                stdin,
            ),
        }
    }

    /// A full screen shows one hand at a time, so it needs time between them.
    pub(crate) fn pace(&self, seating: &mut Seating, seat: Seat) {
        if let Self::FullScreen(_) = self {
            (seating.pause, seating.start_on_break) = (TIME_TO_READ, seat == Seat::Guest);
        }
    }

    pub(crate) fn expect_ring(&mut self) {
        match self {
            Self::Json(seat) => seat.encoder.expect_ring(),
            Self::Plain(..) => {}
            Self::FullScreen(screen) => (screen.notify)(Notice::Ring),
        }
    }

    /// A full screen lists a ring table's players, with what is known of each.
    pub(crate) fn introduce(&self, view: &MatchView, player: Introduction) {
        match self {
            Self::FullScreen(screen) if view.is_ring() => {
                (screen.notify)(Notice::Met(Box::new(player)))
            }
            _ => self.notes().say(player.remark()),
        }
    }

    pub(crate) fn notes(&self) -> Notes {
        Notes(if let Self::FullScreen(screen) = self { Some(screen.notify.clone()) } else { None })
    }

    /// Completes when the player at a full screen stops waiting for a connection.
    pub(crate) async fn closed(&mut self) {
        match self {
            Self::FullScreen(screen) => while !is_leaving(&screen.command().await) {},
            _ => future::pending().await,
        }
    }

    /// Completes when the player quits while the host still waits for a guest.
    pub(crate) async fn leave_before_start(&mut self, stack: Chips) -> io::Result<()> {
        let Self::Json(JsonSeat { stdin: Some(lines), .. }) = self else {
            self.closed().await;
            return Ok(());
        };
        while !is_leaving(&json::command(lines.recv().await.as_ref())) {
            output::json(&json::OutputLine::Rejected { message: "the match has not started" })?;
        }
        output::json(&json::OutputLine::unplayed(stack))
    }

    /// `view` already includes the event, and is `None` until the match starts.
    pub(crate) fn show(&mut self, view: Option<&MatchView>, event: &TableEvent) -> io::Result<()> {
        match self {
            Self::Json(seat) => seat.encoder.lines(event).iter().try_for_each(output::json)?,
            Self::Plain(plain, _) => plain.show(view, event)?,
            Self::FullScreen(screen) => screen.show(event),
        }
        Ok(())
    }

    /// Whether a progress bar would have the terminal to itself.
    pub(crate) fn leaves_room_for_progress(&self) -> bool {
        match self {
            Self::Json(_) => !stop::stdout_was_terminal(),
            Self::Plain(plain, _) => plain.is_brief(),
            Self::FullScreen(_) => false,
        }
    }

    pub(crate) async fn command(&mut self, view: Option<&MatchView>) -> Command {
        match self {
            Self::Json(JsonSeat { stdin: Some(lines), .. }) => {
                json::command(lines.recv().await.as_ref())
            }
            Self::Plain(plain, Some(lines)) => plain.command(view, lines).await,
            Self::FullScreen(screen) => screen.command().await,
            _ => future::pending().await,
        }
    }

    pub(crate) fn conclude(
        &mut self,
        view: Option<&MatchView>,
        report: &Report,
        scoreboard: &Scoreboard,
        details: EndDetails,
    ) -> io::Result<()> {
        match self {
            Self::Json(seat) => output::json(&seat.encoder.end(report, scoreboard.rates()))?,
            Self::Plain(plain, _) => plain.conclude(view, report, scoreboard.rates(), &details)?,
            Self::FullScreen(screen) => screen.conclude(view, report, details),
        }
        Ok(())
    }

    pub(crate) async fn wants_to_play_again(&mut self) -> bool {
        match self {
            Self::FullScreen(screen) => screen.wants_to_play_again().await,
            _ => false,
        }
    }
}

//! Plain mode: lines and prompts.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::Duration;

use nodealer_poker::{self as poker, PerSeat, Seat, Turn};
use nodealer_table::{Command, Event, Summary};
use tokio::sync::mpsc;

use super::lines::{Line, at_end};
use super::narrate::{Narrator, sorted, spaced};
use super::scoreboard::is_long;
use super::typed;
use crate::output;
use crate::win_rate::WinRate;

pub(super) struct Plain {
    narrator: Option<Narrator>,
    open_turn: Option<(u64, Turn)>,
    /// Piped lines are a script, and wait for their prompts. Typed lines never act on a later turn.
    scripted: bool,
    held_line: Option<Line>,
    /// Whether the cursor stands after a prompt, so that news must start on a fresh line.
    prompting: bool,
    /// Whether to leave out the hands of a long match, which nobody would read.
    may_be_brief: bool,
    long: bool,
    /// What was last said of the line.
    relayed: Option<bool>,
}

impl Plain {
    pub(super) fn new(may_be_brief: bool) -> Self {
        let scripted = !io::stdin().is_terminal();
        Self {
            narrator: None,
            open_turn: None,
            scripted,
            held_line: None,
            prompting: false,
            may_be_brief,
            long: false,
            relayed: None,
        }
    }

    pub(super) fn is_brief(&self) -> bool {
        self.may_be_brief && self.long
    }

    pub(super) fn show(&mut self, event: &Event) -> io::Result<()> {
        if let Event::Start(start) = event {
            self.narrator = Some(Narrator::new(start.clone()));
            self.long = is_long(&start.settings);
        } else if self.is_brief() {
            return Ok(());
        }
        if let Event::Path(path) = event
            && path.may_change
            && self.relayed.replace(path.relayed) != Some(path.relayed)
        {
            let way = if path.relayed { "relayed" } else { "direct" };
            let time = path.round_trip.as_millis();
            let text = format!("The line is {way}, with a round trip of {time} ms.");
            return self.print(&text, self.open_turn.is_some() && !self.scripted);
        }
        let Some(narrator) = &mut self.narrator else { return Ok(()) };
        let text = match event {
            Event::Start(_) => narrator.terms(),
            Event::Hand(event) => {
                self.open_turn = None;
                let Some(told) = narrator.tell(event) else { return Ok(()) };
                match event {
                    poker::Event::Hand { .. } => format!("\n{told}"),
                    poker::Event::Result { .. } => format!("{told} Stacks: {}.", narrator.stacks()),
                    _ => told,
                }
            }
            Event::Turn { id, time_left, turn, .. } => {
                self.open_turn = Some((*id, *turn));
                situation(narrator, turn, *time_left)
            }
            Event::Break { seat, .. } if *seat == narrator.view().seat() => {
                "You are on a break. Type `back` to play on.".to_owned()
            }
            Event::Break { seat, .. } => {
                format!("Waiting for {} to sit down.", narrator.who(*seat))
            }
            Event::MayReveal => "Type `reveal` if you want to show that hand.".to_owned(),
            Event::Revealed { number, seat, cards, .. } => format!(
                "{} won hand {number} with {}.",
                narrator.who(*seat),
                spaced(&sorted(cards))
            ),
            Event::OutOfTime => "Your time ran out.".to_owned(),
            Event::Chat { seat, text, .. } => format!("<{}> {text}", narrator.who(*seat)),
            Event::Rejected(hint) => output::sentence(hint),
            _ => return Ok(()),
        };
        let prompt =
            self.open_turn.is_some() && !self.scripted && !matches!(event, Event::Rejected(_));
        self.print(&text, prompt)
    }

    pub(super) fn conclude(
        &mut self,
        summary: &Summary,
        rates: Option<PerSeat<WinRate>>,
        history: Option<&Path>,
    ) -> io::Result<()> {
        let Some(narrator) = &self.narrator else { return Ok(()) };
        let mut text = format!("\n{}", narrator.summary(summary));
        if let Some(rates) = rates.filter(|_| self.long || summary.hands >= 100) {
            text.extend(
                Seat::BOTH.map(|seat| format!("\n{}: {}", narrator.who(seat), rates[seat])),
            );
        }
        text.extend(history.map(|path| format!("\nHistory: {}", path.display())));
        self.print(&text, false)
    }

    fn print(&mut self, text: &str, prompt: bool) -> io::Result<()> {
        let fresh = if std::mem::replace(&mut self.prompting, prompt) { "\n" } else { "" };
        output::text(format_args!("{fresh}{text}\n{}", if prompt { "> " } else { "" }))
    }

    pub(super) async fn command(&mut self, lines: &mut mpsc::Receiver<Line>) -> Command {
        let cards = self
            .narrator
            .as_ref()
            .map(|narrator| sorted(narrator.view().cards()))
            .unwrap_or_default();
        let seat = self.narrator.as_ref().map_or(Seat::Host, |narrator| narrator.view().seat());
        let early = self.scripted && self.open_turn.is_none();
        if early && (cards.is_empty() || self.held_line.is_some()) {
            return std::future::pending().await;
        }
        let line = match self.held_line.take() {
            Some(line) => line,
            None => match lines.recv().await {
                Some(line) => line,
                None if early => return std::future::pending().await,
                None => return at_end(),
            },
        };
        self.prompting = false;
        let understood =
            line.text().and_then(|text| match (typed::any_time(text), self.open_turn) {
                (Some(command), _) => Ok(command),
                (None, Some((id, turn))) => typed::action(text, &turn, seat, &cards)
                    .map(|action| Command::Act { id: Some(id), action }),
                (None, None) => Err("it is not your turn; you can `say TEXT` or `quit`".to_owned()),
            });
        if early && understood.is_err() {
            self.held_line = Some(line);
            return std::future::pending().await;
        }
        understood.unwrap_or_else(Command::Unreadable)
    }
}

/// All that a player needs in order to decide.
fn situation(narrator: &Narrator, turn: &Turn, time_left: Option<Duration>) -> String {
    let view = narrator.view();
    let cards = sorted(view.cards());
    let held = match turn.options.draw {
        true => (1..)
            .zip(&cards)
            .map(|(place, card)| format!("{place}:{card}"))
            .collect::<Vec<_>>()
            .join(" "),
        false => spaced(&cards),
    };
    let board = if view.board().is_empty() {
        String::new()
    } else {
        format!(" on {}", spaced(view.board()))
    };
    let clock = time_left.map(|left| format!(" ({:.0} s)", left.as_secs_f64())).unwrap_or_default();
    format!(
        "  {held}{board} ({}). Pot {}. Stacks: {}.\n  Your turn{clock}: {}",
        narrator.hand_name(&cards),
        turn.pot,
        narrator.stacks(),
        typed::choices(&turn.options, turn.bets.host == 0 && turn.bets.guest == 0),
    )
}

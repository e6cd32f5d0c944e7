//! Plain mode: lines and prompts.

mod cash;
mod input;
mod ring;
mod typed;

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use nodealer_poker::{Decision, HandEvent, HandView, Seats};
use nodealer_table::{MatchView, Report, TableEvent};

use super::lines::InputLine;
use super::narrate::{Commentator, Narrator, ordinal, route, sorted, spaced};
use super::screen_channel::EndDetails;
use crate::commands::play::scoreboard::is_long;
use crate::output;
use crate::win_rate::WinRate;

#[derive(Default)]
pub(crate) struct Plain {
    /// Piped lines are a script, and wait for their prompts. Typed lines never act on a later turn.
    scripted: bool,
    held_line: Option<InputLine>,
    /// Whether the cursor stands after a prompt, so that more text must start on a fresh line.
    prompting: bool,
    /// Whether to leave out the hands of a long match, which nobody would read.
    may_be_brief: bool,
    long: bool,
    /// Whether the connection was last reported as relayed.
    relayed: Option<bool>,
    commentator: Commentator,
    offer: cash::ShownOffer,
    has_listed_players: bool,
    /// The last hint, which a line-up would otherwise repeat after every hand.
    hint: Option<String>,
    /// Whether anyone can type, so that hints are of use.
    takes_lines: bool,
}

impl Plain {
    pub(super) fn new(may_be_brief: bool, takes_lines: bool) -> Self {
        let scripted = !io::stdin().is_terminal();
        Self { scripted, may_be_brief, takes_lines, ..Self::default() }
    }

    pub(super) fn is_brief(&self) -> bool {
        self.may_be_brief && self.long
    }

    pub(super) fn show(&mut self, view: Option<&MatchView>, event: &TableEvent) -> io::Result<()> {
        if let TableEvent::Start(start) = event {
            self.long = is_long(&start.settings);
        } else if self.is_brief() && !matches!(event, TableEvent::Convicted { .. }) {
            return Ok(());
        }
        let prompt = view.and_then(MatchView::turn).is_some() && !self.scripted;
        if let TableEvent::Path(path) = event
            && path.may_change
            && self.relayed.replace(path.relayed) != Some(path.relayed)
        {
            let (way, time) = (route(*path), path.round_trip.as_millis());
            let text = format!("The line is {way}, with a round trip of {time} ms.");
            return self.print(&text, prompt);
        }
        let Some(view) = view else { return Ok(()) };
        self.offer.follow(view.offer().map(|offer| offer.stakes), Instant::now());
        let mut comments = self.commentator.tell(view, event);
        if let TableEvent::Lineup(lineup) = event
            && !std::mem::replace(&mut self.has_listed_players, true)
            && !view.others().is_empty()
        {
            comments.push(ring::players(view, lineup));
        }
        if let TableEvent::Lineup(_) | TableEvent::Absent { .. } = event {
            let hint = ring::hint(view, event).filter(|_| self.takes_lines);
            let last = std::mem::replace(&mut self.hint, hint.clone());
            comments.extend(hint.filter(|hint| Some(hint) != last.as_ref()));
        }
        comments.extend(cash::hint(view, event).filter(|_| self.takes_lines));
        if matches!(event, TableEvent::Idle) && self.takes_lines {
            comments.push("Type `back` to be dealt in again.".to_owned());
        }
        if !comments.is_empty() {
            self.print(&comments.join("\n"), prompt)?;
        }
        let Some(text) = describe(view, event) else { return Ok(()) };
        self.print(&text, prompt && !matches!(event, TableEvent::Rejected(_)))
    }

    pub(super) fn conclude(
        &mut self,
        view: Option<&MatchView>,
        report: &Report,
        rates: Option<Seats<WinRate>>,
        details: &EndDetails,
    ) -> io::Result<()> {
        let Some(narrator) = view.map(Narrator) else { return Ok(()) };
        let mut text = format!("\n{}", narrator.summary(report));
        let standings = narrator.standings(report);
        if !standings.is_empty() {
            text += &format!("\n{:5} {:>7} {:>7}  Player", "", "Chips", "Net");
        }
        for standing in standings {
            let place = standing.place.map(ordinal).unwrap_or_default();
            text += &format!(
                "\n{place:>5} {:>7} {:>+7}  {}",
                standing.stack, standing.net, standing.who
            );
        }
        if let Some(rates) = rates.filter(|_| self.long || report.hands >= 100) {
            text.extend(
                rates.iter().map(|(seat, rate)| format!("\n{}: {rate}", narrator.who(seat))),
            );
        }
        text.extend(details.evening.lines().iter().map(|line| format!("\n{line}")));
        text.extend(details.history.iter().map(|path| format!("\nHistory: {}", path.display())));
        self.print(&text, false)
    }

    fn print(&mut self, text: &str, prompt: bool) -> io::Result<()> {
        let fresh = if std::mem::replace(&mut self.prompting, prompt) { "\n" } else { "" };
        output::text(format_args!("{fresh}{text}\n{}", if prompt { "> " } else { "" }))
    }
}

/// The text for an event that `view` already includes, if it has any.
fn describe(view: &MatchView, event: &TableEvent) -> Option<String> {
    let narrator = Narrator(view);
    Some(match event {
        TableEvent::Start(_) => {
            narrator.terms().into_iter().chain(narrator.chip_value()).collect::<Vec<_>>().join("\n")
        }
        TableEvent::Hand(event) => {
            let told = narrator.tell(event)?;
            match event {
                HandEvent::Start(terms) => format!("\nHand {}. {told}", terms.number()),
                HandEvent::End(_) => format!("{told} Stacks: {}.", narrator.stacks()),
                HandEvent::Show { .. } | HandEvent::Board { .. }
                    if let Some(chances) = narrator.chances() =>
                {
                    format!("{told}\n{chances}")
                }
                _ => told,
            }
        }
        TableEvent::Turn { time_left, bank, decision, .. } if let Some(hand) = view.hand() => {
            situation(narrator, hand, decision, *time_left, *bank)
        }
        TableEvent::Break { seat, .. } if Some(*seat) == view.you() => {
            "You are on a break. Type `back` to play on.".to_owned()
        }
        TableEvent::Break { seat, .. } => {
            format!("Waiting for {} to sit down.", narrator.who(*seat))
        }
        TableEvent::MayReveal => "Type `reveal` if you want to show that hand.".to_owned(),
        TableEvent::Revealed { number, seat, cards, .. } => {
            format!("{} won hand {number} with {}.", narrator.who(*seat), spaced(&sorted(cards)))
        }
        TableEvent::OutOfTime => "Your time ran out.".to_owned(),
        TableEvent::Chat { seat, text, .. } => format!("<{}> {text}", narrator.who(*seat)),
        TableEvent::Rejected(hint) => output::sentence(hint),
        _ => return None,
    })
}

/// All that a player needs in order to decide.
fn situation(
    narrator: Narrator,
    hand: &HandView,
    decision: &Decision,
    time_left: Option<Duration>,
    bank: Duration,
) -> String {
    let cards = sorted(hand.cards());
    let held = match decision.options.draw {
        true => (1..)
            .zip(&cards)
            .map(|(place, card)| format!("{place}:{card}"))
            .collect::<Vec<_>>()
            .join(" "),
        false => spaced(&cards),
    };
    let board = if hand.board().is_empty() {
        String::new()
    } else {
        format!(" on {}", spaced(hand.board()))
    };
    let clock = match (time_left.map(|left| left.as_secs_f64()), bank.as_secs()) {
        (None, _) => String::new(),
        (Some(left), 0) => format!(" ({left:.0} s)"),
        (Some(left), bank) => format!(" ({left:.0} s, and {bank} s in your bank)"),
    };
    format!(
        "  {held}{board} ({}). Pot {}. Stacks: {}.\n  Your turn{clock}: {}",
        hand.describe(&cards),
        decision.chips.pot,
        narrator.stacks(),
        typed::choices(decision),
    )
}

//! Plain mode: lines and prompts.

mod cash;
mod ring;
mod typed;

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use nodealer_poker::{Decision, HandEvent, HandView, Seats};
use nodealer_table::{Command, MatchView, Report, TableEvent};
use tokio::sync::mpsc;

use super::lines::{InputLine, at_end};
use super::narrate::{Commentator, Narrator, ordinal, sorted, spaced};
use super::screen_channel::EndDetails;
use crate::commands::play::scoreboard::is_long;
use crate::output;
use crate::win_rate::WinRate;

pub(crate) struct Plain {
    /// Piped lines are a script, and wait for their prompts. Typed lines never act on a later turn.
    scripted: bool,
    held_line: Option<InputLine>,
    /// Whether the cursor stands after a prompt, so that news must start on a fresh line.
    prompting: bool,
    /// Whether to leave out the hands of a long match, which nobody would read.
    may_be_brief: bool,
    long: bool,
    /// What was last said of the line.
    relayed: Option<bool>,
    commentator: Commentator,
    offer: cash::Shown,
    has_listed_players: bool,
    /// The last hint, which a line-up would otherwise repeat after every hand.
    hint: Option<String>,
    /// Whether anyone can type, so that hints are of use.
    takes_lines: bool,
}

impl Plain {
    pub(crate) fn new(may_be_brief: bool, takes_lines: bool) -> Self {
        let scripted = !io::stdin().is_terminal();
        Self {
            scripted,
            held_line: None,
            prompting: false,
            may_be_brief,
            long: false,
            relayed: None,
            commentator: Commentator::default(),
            offer: cash::Shown::default(),
            has_listed_players: false,
            hint: None,
            takes_lines,
        }
    }

    pub(crate) fn is_brief(&self) -> bool {
        self.may_be_brief && self.long
    }

    pub(crate) fn show(&mut self, view: Option<&MatchView>, event: &TableEvent) -> io::Result<()> {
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
            let way = if path.relayed { "relayed" } else { "direct" };
            let time = path.round_trip.as_millis();
            let text = format!("The line is {way}, with a round trip of {time} ms.");
            return self.print(&text, prompt);
        }
        let Some(view) = view else { return Ok(()) };
        let narrator = Narrator(view);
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
        if let (TableEvent::Idle, true) = (event, self.takes_lines) {
            comments.push("Type `back` to be dealt in again.".to_owned());
        }
        if !comments.is_empty() {
            self.print(&comments.join("\n"), prompt)?;
        }
        let text = match event {
            TableEvent::Start(_) => narrator
                .terms()
                .into_iter()
                .chain(narrator.chip_value())
                .collect::<Vec<_>>()
                .join("\n"),
            TableEvent::Hand(event) => {
                let Some(told) = narrator.tell(event) else { return Ok(()) };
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
            TableEvent::Revealed { number, seat, cards, .. } => format!(
                "{} won hand {number} with {}.",
                narrator.who(*seat),
                spaced(&sorted(cards))
            ),
            TableEvent::OutOfTime => "Your time ran out.".to_owned(),
            TableEvent::Chat { seat, text, .. } => format!("<{}> {text}", narrator.who(*seat)),
            TableEvent::Rejected(hint) => output::sentence(hint),
            _ => return Ok(()),
        };
        self.print(&text, prompt && !matches!(event, TableEvent::Rejected(_)))
    }

    pub(crate) fn conclude(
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

    pub(crate) async fn command(
        &mut self,
        view: Option<&MatchView>,
        lines: &mut mpsc::Receiver<InputLine>,
    ) -> Command {
        let cards = sorted(view.and_then(MatchView::hand).map_or(&[], HandView::cards));
        let turn = view.and_then(MatchView::turn);
        let ring = view.filter(|view| view.is_ring());
        // Being broke is a prompt too: no turn comes until it is answered.
        let early = self.scripted && turn.is_none() && !view.is_some_and(MatchView::must_buy);
        let awaits_cards = cards.is_empty() && view.is_none_or(|view| view.you().is_some());
        let offer = view.and_then(MatchView::offer);
        let you = view.and_then(MatchView::you);
        let is_asked = offer.zip(you).is_some_and(|(offer, you)| offer.awaited.contains(you));
        if early
            && !is_asked
            && (awaits_cards || self.held_line.is_some())
            && !ring.is_some_and(ring::awaits_word)
        {
            return std::future::pending().await;
        }
        let line = match self.next_line(ring, lines).await {
            Some(line) => line,
            None if early => return std::future::pending().await,
            None => return at_end(),
        };
        let understood = line.text().and_then(|text| match (any_time(text, view), turn) {
            (Some(command), _) => Ok(command),
            (None, Some((id, decision))) => typed::action(text, decision, &cards)
                .map(|action| Command::Act { id: Some(id), action }),
            (None, None) if view.is_some_and(MatchView::must_buy) => {
                Err("you have no chips; type `buy N` or `quit`".to_owned())
            }
            (None, None) => Err("it is not your turn; you can `say TEXT` or `quit`".to_owned()),
        });
        let awaits_absence = matches!(understood, Ok(Command::Vote(_) | Command::SetAside))
            && ring.is_some_and(|view| view.absent().is_empty());
        let awaits_offer = offer.is_none() && line.text().is_ok_and(cash::is_answer);
        if early && (understood.is_err() || awaits_absence || awaits_offer) {
            self.held_line = Some(line);
            return std::future::pending().await;
        }
        let command = understood.unwrap_or_else(Command::Unreadable);
        if self.scripted { command } else { self.offer.check(command, Instant::now()) }
    }

    /// The next line for the table. `who` is answered here.
    async fn next_line(
        &mut self,
        ring: Option<&MatchView>,
        lines: &mut mpsc::Receiver<InputLine>,
    ) -> Option<InputLine> {
        loop {
            let line = match self.held_line.take() {
                Some(line) => line,
                None => lines.recv().await?,
            };
            self.prompting = false;
            let asked = ring.filter(|_| line.text().is_ok_and(ring::asks_who));
            let Some((view, lineup)) = asked.zip(ring.and_then(MatchView::lineup)) else {
                return Some(line);
            };
            // A closed output is noticed at the next event.
            self.print(&ring::players(view, lineup), view.turn().is_some() && !self.scripted).ok();
        }
    }
}

/// The command that `line` names, if it needs no turn.
fn any_time(line: &str, view: Option<&MatchView>) -> Option<Command> {
    let at_ring = view.filter(|view| view.is_ring()).and_then(|view| ring::command(line, view));
    let is_cash = view.is_some_and(|view| view.start().settings.is_cash());
    match at_ring.or_else(|| typed::any_time(line)) {
        Some(Command::Unreadable(help)) if is_cash && typed::asks_for_help(line) => {
            Some(Command::Unreadable(help + cash::HELP))
        }
        command => command.or_else(|| cash::command(line, view?)),
    }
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

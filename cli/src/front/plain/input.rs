//! From lines to commands. A piped line that comes before its prompt is held until then.

use std::time::Instant;

use nodealer_poker::HandView;
use nodealer_table::{Command, MatchView};
use tokio::sync::mpsc;

use super::{Plain, cash, ring, typed};
use crate::front::lines::{InputLine, at_end};
use crate::front::narrate::sorted;

impl Plain {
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
            && !ring.is_some_and(ring::awaits_command)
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

//! A built-in bot in a seat.

use std::{future, io};

use nodealer_poker::{BotKind, Strategy};
use nodealer_table::{Command, MatchView, Participant, TableEvent, os_rng};

pub(crate) struct BotPlayer {
    strategy: Box<dyn Strategy>,
    view: Option<MatchView>,
    /// The view's turn stays open until the action comes back, and must be answered only once.
    owes_answer: bool,
}

impl BotPlayer {
    pub(crate) fn new(kind: BotKind) -> Self {
        Self { strategy: kind.strategy(os_rng()), view: None, owes_answer: false }
    }

    fn answer(&mut self) -> Option<Command> {
        let view = self.view.as_ref().filter(|_| self.owes_answer)?;
        let ((id, decision), hand) = view.turn().zip(view.hand())?;
        self.owes_answer = false;
        Some(Command::Act { id: Some(id), action: self.strategy.decide(hand, decision) })
    }
}

impl Participant for BotPlayer {
    fn observe(&mut self, event: &TableEvent) -> io::Result<()> {
        MatchView::follow(&mut self.view, event);
        match (event, self.view.as_ref().and_then(MatchView::hand)) {
            (TableEvent::Hand(event), Some(hand)) => self.strategy.observe(hand, event),
            (TableEvent::Turn { .. }, _) => self.owes_answer = true,
            _ => {}
        }
        Ok(())
    }

    async fn command(&mut self) -> Command {
        match self.answer() {
            Some(command) => command,
            None => future::pending().await,
        }
    }
}

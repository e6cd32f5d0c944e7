//! Deadlines. Each wait begins with a move: chat and keepalives are no moves, and never extend one.

use std::time::Duration;

use tokio::time::Instant;

use super::Table;
use crate::game::Awaiting;
use crate::outcome::Ending;
use crate::player::{Event, Player};
use crate::wire::Message;

/// How long each last message of a match may take. A player who quits should not be kept waiting.
pub(super) const FAREWELL: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Wait {
    after_moves: Option<u64>,
    restarted: bool,
    pub(super) deadline: Option<Instant>,
}

impl Wait {
    /// Works the deadline out afresh, unless it is that of our own decision.
    pub(super) fn restart(&mut self) {
        self.restarted = true;
    }
}

impl<P: Player> Table<'_, P> {
    /// Begins a new wait if one is due, and says whether it was.
    pub(super) async fn renew_wait(&mut self, awaiting: &Awaiting) -> bool {
        let moves = Some(self.ledger.moves());
        let restarted = std::mem::take(&mut self.wait.restarted)
            && !matches!(awaiting, Awaiting::OurDecision(_));
        if self.wait.after_moves == moves && !restarted {
            return false;
        }
        let timeout = self.seating.timeout;
        let allowed = match awaiting {
            // The deal lane times each of its own flights.
            Awaiting::Deal => None,
            Awaiting::Release => Some(self.rest().await - Instant::now()),
            Awaiting::PeerReady => Some(self.intermission.peer_allowance() + timeout),
            Awaiting::OurDecision(_) => self.clock,
            Awaiting::PeerDecision => self.clock.map(|clock| clock + timeout),
            Awaiting::PeerProgram => Some(timeout),
            Awaiting::Farewell => Some(timeout.min(FAREWELL)),
        };
        (self.wait.after_moves, self.wait.deadline) =
            (moves, allowed.map(|allowed| Instant::now() + allowed));
        match awaiting {
            Awaiting::OurDecision(_) => {
                self.turn_id += 1;
                self.prompt();
            }
            Awaiting::PeerDecision => self.tell(&Event::PeerTurn { time_left: self.clock }),
            _ => {}
        }
        true
    }

    /// Begins our pause or break unless it has begun, and returns its end.
    async fn rest(&mut self) -> Instant {
        let (ends, news) = self.intermission.rest(self.seat);
        if self.intermission.take_break_notice() {
            self.send(&Message::Break).await;
        }
        if let Some(news) = news {
            self.tell(&news);
        }
        ends
    }

    pub(super) fn prompt(&mut self) {
        if let (Awaiting::OurDecision(turn), None) = (self.awaiting(), &self.start) {
            let time_left = self.wait.deadline.map(|deadline| deadline - Instant::now());
            self.tell(&Event::Turn { id: self.turn_id, time_left, turn });
        }
    }

    pub(super) fn on_deadline(&mut self, awaiting: Awaiting) -> Result<(), Ending> {
        self.wait.deadline = None;
        match awaiting {
            Awaiting::OurDecision(turn) => {
                self.ledger
                    .act(turn.options.passive())
                    .expect("the passive action is always legal");
                self.tell(&Event::OutOfTime);
            }
            // Playing on would only blind an absent player away.
            Awaiting::Release
                if self.intermission.on_break()
                    && self.store.is_saved()
                    && self.ledger.may_adjourn(self.seat) =>
            {
                self.intermission.adjourning = true;
            }
            Awaiting::Release if self.intermission.on_break() => self.ledger.leave(),
            Awaiting::Release => {
                self.intermission.release();
                self.wait.restart();
            }
            _ => return Err(Ending::Overdue),
        }
        Ok(())
    }
}

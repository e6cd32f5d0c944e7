//! Losing a connection, and finding the next.

use std::mem;
use std::time::Duration;

use nodealer_link::{Connection, Line, Traffic};
use nodealer_mpc::{Link, LinkError};
use tokio::time::Instant;

use super::carrier::Carrier;
use super::waits::FAREWELL;
use super::{Table, overdue_or_silent};
use crate::agreement::Terms;
use crate::outcome::Ending;
use crate::player::{Event, Player};
use crate::wire::{MAX_MESSAGE_BYTES, decode, encode};

/// A new connection restarts the peer's clock, so it could stall for ever by dropping each in turn.
const MAX_DROPS_WITHOUT_A_MOVE: u32 = 20;

impl<P: Player> Table<'_, P> {
    /// Starts looking for a new connection if that is all that is wrong. Else gives the ending back.
    pub(super) async fn recover(&mut self, ending: Ending) -> Result<(), Ending> {
        let Some(wired) = self.carrier.wired() else { return Err(ending) };
        let cause = match overdue_or_silent(ending, &wired.line, self.seating.timeout) {
            Ending::Disconnected(cause) => cause,
            ending => return Err(ending),
        };
        let (line, cheating) = self.hang_up().await;
        if let Some(line) = line {
            self.count(Traffic { sent: line.bytes_sent(), received: line.bytes_received() });
        }
        if let Some(error) = cheating {
            return Err(error.into());
        }
        let moves = self.ledger.progress().heard;
        self.drops = (if self.drops.1 == moves { self.drops.0 + 1 } else { 1 }, moves);
        if !self.ticket.can_meet() || self.drops.0 > MAX_DROPS_WITHOUT_A_MOVE {
            return Err(Ending::Disconnected(cause));
        }
        let timeout = self.seating.timeout;
        self.search(self.ledger.leaver().map_or(timeout, |_| timeout.min(FAREWELL)), cause);
        Ok(())
    }

    /// Stops the dealer, and gives the line and any check that failed unnoticed.
    pub(super) async fn hang_up(&mut self) -> (Option<Line>, Option<nodealer_mpc::Error>) {
        match mem::replace(&mut self.carrier, Carrier::Absent) {
            Carrier::Up(wired) => (Some(wired.line), wired.dealer.stop().await),
            _ => (None, None),
        }
    }

    pub(super) fn count(&mut self, traffic: Traffic) {
        self.traffic.sent += traffic.sent;
        self.traffic.received += traffic.received;
    }

    pub(super) fn search(&mut self, patience: Duration, cause: LinkError) {
        self.search_until(Instant::now() + patience, cause);
        self.tell(&Event::Reconnecting { time_left: patience });
    }

    fn search_until(&mut self, gives_up: Instant, cause: LinkError) {
        let (ticket, identity) = (self.ticket.clone(), self.seating.identity.clone());
        self.carrier = Carrier::down(ticket, identity, self.seating.timeout, gives_up, cause);
    }

    pub(super) async fn on_connection(&mut self, mut connection: Connection) -> Result<(), Ending> {
        let Carrier::Down(search) = mem::replace(&mut self.carrier, Carrier::Absent) else {
            unreachable!("only a search finds a connection")
        };
        let ours = encode(&(self.ledger.progress(), &self.plan.terms));
        let Ok(theirs) = connection.play.exchange(ours, MAX_MESSAGE_BYTES).await else {
            self.search_until(search.gives_up, search.cause);
            return Ok(());
        };
        let reconciled =
            decode(&theirs).map_err(Ending::from).and_then(|(progress, terms): (_, Terms)| {
                // One of the programs has been updated since. That is not cheating, and can be mended.
                if terms != self.plan.terms {
                    return Err(Ending::Refused(
                        "the two programs no longer build the same shuffle; update both".to_owned(),
                    ));
                }
                self.ledger.reconcile(progress)
            });
        if let Err(ending) = reconciled {
            // The peer needs our progress to come to the same verdict.
            self.count(connection.line.close().await);
            return Err(ending);
        }
        self.carrier = Carrier::up(connection, self.plan.clone(), self.ledger.progress().dealt);
        self.announce();
        self.tell(&Event::Reconnected);
        self.intermission.reconnected();
        self.wait.restart();
        Ok(())
    }
}

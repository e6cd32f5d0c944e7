//! What comes from the peer.

use super::Table;
use super::carrier::Arrival;
use crate::chat::ChatError;
use crate::dealer::Batch;
use crate::game::Awaiting;
use crate::ledger::Entry;
use crate::outcome::{Ending, Fault};
use crate::player::{Event, Player};
use crate::wire::{Message, decode};

impl<P: Player> Table<'_, P> {
    pub(super) async fn on_arrival(&mut self, arrival: Arrival) -> Result<(), Ending> {
        match arrival {
            Arrival::Batch(batch) => self.on_batch(batch.map_err(Ending::from)),
            Arrival::Message(bytes) => self.on_message(decode(&bytes?)?),
            Arrival::Connection(connection) => self.on_connection(*connection).await,
            Arrival::Refusal(error) => Err(Ending::Refused(error.to_string())),
            Arrival::Nobody(cause) => Err(Ending::Disconnected(cause)),
        }
    }

    fn on_batch(&mut self, batch: Result<Batch, Ending>) -> Result<(), Ending> {
        let wired = self.carrier.wired().expect("only a connection has a dealer");
        match batch {
            Ok(Batch { deals, cost }) => {
                wired.stock.extend(deals.into_iter().map(|deal| (deal, cost.clone())))
            }
            // The hands that are already dealt can still be played.
            Err(Ending::Overdue) => wired.dealer_stalled = true,
            // The play lane reports this too, after any last moves.
            Err(Ending::Disconnected(_)) => {}
            Err(ending) => return Err(ending),
        }
        Ok(())
    }

    fn on_message(&mut self, message: Message) -> Result<(), Ending> {
        let peer = self.seat.peer();
        match message {
            Message::Step(step) => {
                self.store.log(&Entry::Heard(step.clone()));
                self.store.commit()?;
                self.ledger.hear(step)?;
            }
            Message::Ready(ready) => self.ledger.hear_ready(ready)?,
            Message::Chat(text) => match self.peer_chat.admit(&text) {
                Ok(text) => self.tell(&Event::Chat { seat: peer, text }),
                Err(ChatError::TooLong) => return Err(Fault::Malformed.into()),
                Err(ChatError::Empty | ChatError::TooFast) => {}
            },
            Message::Break => {
                let news =
                    self.intermission.peer_breaks(peer).filter(|_| self.ledger.may_adjourn(peer));
                self.tell(&news.ok_or(Fault::OutOfOrder)?);
                if let Awaiting::PeerReady = self.awaiting() {
                    self.wait.restart();
                }
            }
            // Stops a peer from putting off a hand that it is losing.
            Message::Adjourn if !self.ledger.may_adjourn(peer) => {
                return Err(Fault::OutOfOrder.into());
            }
            Message::Adjourn => {
                return Err(self.ledger.leaver().map_or(Ending::Adjourned(peer), Ending::Left));
            }
            Message::Reveal { hand, opening } => {
                if let Some(cards) = self.ledger.game.read_revealed(hand, &opening)? {
                    self.tell(&Event::Revealed { number: hand, seat: peer, cards });
                }
            }
        }
        Ok(())
    }
}

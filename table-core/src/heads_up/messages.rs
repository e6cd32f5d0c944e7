//! What comes from the peer.

use super::connection::Connection;
use super::play::Match;
use super::wire::Message;
use crate::chat::ChatError;
use crate::codec::decode;
use crate::{Ending, Fault, TableEvent};

impl Match {
    pub(super) fn on_message(&mut self, bytes: &[u8]) -> Result<(), Ending> {
        let up = match &mut self.connection {
            Connection::Up(up) => up,
            &mut Connection::Rejoining { id, .. } => return self.on_rejoin(id, bytes),
            Connection::Searching(_) => return Ok(()),
        };
        let peer = self.seat.peer();
        match decode(bytes).ok_or(Fault::Malformed)? {
            Message::Step(step) => self.state.hear(step)?,
            Message::Ready(ready) => self.state.hear_ready(ready)?,
            Message::TimedOut => self.on_peer_timeout(),
            Message::Offer(stakes) => self.on_offer(stakes)?,
            Message::Agree(stakes) => self.on_agreement(stakes),
            Message::Decline(stakes) => self.on_refusal(stakes),
            Message::Willing => self.on_peer_willing(),
            Message::Break => self.on_peer_break()?,
            // Stops a peer from putting off a hand that it is losing.
            Message::Adjourn if !self.state.may_stop(peer) => {
                return Err(Fault::AdjournedInHand.into());
            }
            Message::Adjourn => return Err(Ending::Adjourned(peer)),
            Message::Probe(number) => up.acknowledger.on_probe(number, self.state.steps()),
            Message::Ack(number) => self.on_ack(number)?,
            Message::Chat(text) => match self.peer_chat.admit(&text, self.now) {
                Ok(text) => self.tell(TableEvent::Chat { seat: peer.into(), text }),
                Err(ChatError::TooLong) => return Err(Fault::Malformed.into()),
                Err(ChatError::Empty | ChatError::TooFast) => {}
            },
            Message::Reveal { hand, opening } => {
                if let Some(cards) = self.state.read_revealed(hand, &opening)? {
                    self.tell(TableEvent::Revealed { number: hand, seat: peer.into(), cards });
                }
            }
        }
        Ok(())
    }
}

//! What is passed on outside a hand's log: chat, a winner's shown cards, and last signatures.

use nodealer_poker::Seats;

use super::Participant;
use crate::TableEvent;
use crate::chat::ChatLimit;
use crate::ring::crypto::Crypto;
use crate::ring::save::Record;
use crate::ring::signed::{Bytes, Signed};
use crate::ring::standing::PlayerId;
use crate::ring::wire::{Chat, Closing, SideMessage, Up};

pub(super) struct SideMessages {
    our_limit: ChatLimit,
    lines_said: u64,
    speakers: Box<Seats<Speaker>>,
    /// The last hand whose winner has shown.
    revealed: u64,
}

struct Speaker {
    id: PlayerId,
    serial: [u64; 3],
    limit: ChatLimit,
}

impl Default for SideMessages {
    fn default() -> Self {
        Self {
            our_limit: ChatLimit::for_us(),
            lines_said: 0,
            speakers: Box::default(),
            revealed: 0,
        }
    }
}

impl<C: Crypto> Participant<C> {
    pub(super) fn chat(&mut self, text: &str) -> Result<(), String> {
        let member = self.our_member();
        let seat = member.ok_or("you can chat once you are seated, after this hand")?.seat;
        let text = self.side.our_limit.admit(text, self.now).map_err(|error| error.to_string())?;
        self.side.lines_said += 1;
        let serial = [self.base.hands, self.files.runs, self.side.lines_said];
        self.send(Up::Side(SideMessage::Chat(self.sign(
            seat,
            self.table.id,
            Chat { serial, text },
        ))));
        Ok(())
    }

    pub(super) fn reveal(&mut self) -> Result<(), String> {
        let hand = self.hand.as_ref().filter(|hand| hand.number() != self.side.revealed);
        let revealed = hand.and_then(|hand| Some((hand.number(), hand.reveal(&mut self.rng)?)));
        let (hand, shares) = revealed
            .ok_or("you can reveal only a hand that you won by a fold, before the next begins")?;
        self.has_revealed = true;
        self.log(Record::Revealed);
        self.send(Up::Side(SideMessage::Reveal { hand, shares }));
        Ok(())
    }

    /// Says whether it was new and genuine.
    pub(super) fn on_side_message(&mut self, side: &SideMessage) -> bool {
        match side {
            SideMessage::Chat(chat) => self.on_chat(chat),
            SideMessage::Reveal { hand, shares } => self.on_reveal(*hand, shares),
            SideMessage::Closing(closing) => self.on_closing(closing),
            SideMessage::TimedOut(said) => self.on_timed_out(said),
        }
        .is_some()
    }

    fn on_chat(&mut self, chat: &Signed<Chat>) -> Option<()> {
        let (seat, id) = (chat.seat, self.roster.at(chat.seat)?.id);
        if self.side.speakers.get(seat).is_none_or(|speaker| speaker.id != id) {
            self.side
                .speakers
                .insert(seat, Speaker { id, serial: [0; 3], limit: ChatLimit::for_peer() });
        }
        let speaker = &mut self.side.speakers[seat];
        let is_new = chat.on == self.table.id && chat.body.serial > speaker.serial;
        // Otherwise the host could put words in a player's mouth.
        (is_new && chat.is_genuine::<C>(&self.roster.keys(seat.into()))).then_some(())?;
        speaker.serial = chat.body.serial;
        let text = speaker.limit.admit(&chat.body.text, self.now).ok()?;
        self.tell(TableEvent::Chat { seat, text });
        Some(())
    }

    fn on_reveal(&mut self, number: u64, shares: &[Bytes]) -> Option<()> {
        let hand = self
            .hand
            .as_ref()
            .filter(|hand| hand.number() == number && number != self.side.revealed)?;
        let (seat, cards) = hand.read_reveal(shares)?;
        self.side.revealed = number;
        self.tell(TableEvent::Revealed { number, seat, cards });
        Some(())
    }

    fn on_closing(&mut self, closing: &Signed<Closing>) -> Option<()> {
        let after = self.hand.as_ref()?.after()?;
        let (result, keys) = (after.digest(), after.keys(closing.seat.into()));
        self.closings.retain(|earlier| earlier.on == result);
        let is_new = self.closings.iter().all(|earlier| earlier.seat != closing.seat);
        (is_new && closing.on == result && closing.is_genuine::<C>(&keys))
            .then(|| self.closings.push(closing.clone()))
    }
}

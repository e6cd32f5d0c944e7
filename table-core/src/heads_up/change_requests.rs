//! What our next ready will ask for: chips, the next level, or the stakes that the host offers.

use nodealer_mpc::Seat;
use nodealer_poker::{Chips, SeatId, SeatSet, Stakes};

use super::play::Match;
use super::wire::{ChangeRequest, Message};
use crate::clock::LevelClock;
use crate::{Command, Fault, Offer, TableEvent};

#[derive(Default)]
pub(super) struct PendingChanges {
    /// The chips that our player has asked for.
    buy: Chips,
    has_told_broke: bool,
    offer: Option<Offer>,
    level: LevelClock,
}

impl PendingChanges {
    /// Forgets a purchase or an offer once it has taken effect.
    pub(super) fn note(&mut self, event: &TableEvent, you: Seat) {
        match *event {
            TableEvent::Bought { seat, .. } if seat.role() == you => {
                (self.buy, self.has_told_broke) = (0, false);
            }
            TableEvent::NewStakes(stakes) => _ = self.offer.take_if(|offer| offer.stakes == stakes),
            _ => {}
        }
    }
}

impl Match {
    pub(super) fn change_request(&self) -> ChangeRequest {
        let (settings, score) = (self.state.settings(), self.state.score());
        let PendingChanges { buy, offer, level, .. } = &self.pending;
        let is_agreed = |offer: &Offer| !offer.awaited.contains(self.seat.into());
        ChangeRequest {
            buy: settings.granted(score.stacks[self.seat], score.net[self.seat], *buy),
            next_level: level.is_over(score.amendments.level, self.now),
            stakes: offer.filter(is_agreed).map(|offer| offer.stakes),
        }
    }

    pub(super) fn tell_level(&mut self) {
        let settings = self.state.settings();
        self.pending.level.note(self.state.score_now().amendments.level, settings, self.now);
        if let Some(event) = self.pending.level.event(settings, self.now) {
            self.tell(event);
        }
    }

    pub(super) fn buy(&mut self, chips: Chips) -> Result<(), String> {
        if self.pending.buy > 0 {
            return Err(format!("you have asked for {} chips already", self.pending.buy));
        }
        let (settings, score) = (self.state.settings(), self.state.score_now());
        settings.check_purchase(score.stacks[self.seat], score.net[self.seat], chips)?;
        self.pending.buy = chips;
        self.tell(TableEvent::Buying(chips));
        if self.pending.has_told_broke {
            self.on_pacing_command(&Command::Next);
        }
        Ok(())
    }

    /// Whether our player has been asked to buy chips, and has not.
    pub(super) fn must_buy(&self) -> bool {
        self.pending.has_told_broke && self.pending.buy == 0
    }

    /// Before our ready: drops a purchase that the last hand has ruled out, and deals with an
    /// empty stack by rebuying, by leaving, or by a break in which our player decides.
    pub(super) fn check_our_stack(&mut self) {
        if self.pending.buy > 0 && self.change_request().buy == 0 {
            self.pending.buy = 0;
            self.tell(TableEvent::Buying(0));
        }
        let settings = self.state.settings();
        let (stack, is_broke) = (settings.stack, self.state.score().is_broke(settings, self.seat));
        if !is_broke || self.pending.buy > 0 || self.preferences.rebuy && self.buy(stack).is_ok() {
            return;
        }
        if self.preferences.leave_when_broke {
            return self.state.leave();
        }
        if !std::mem::replace(&mut self.pending.has_told_broke, true) {
            self.tell(TableEvent::Broke);
        }
        self.between_hands.want_break();
    }

    pub(super) fn propose(&mut self, stakes: Stakes) -> Result<(), String> {
        if self.seat != Seat::Host {
            return Err("only the host can propose other stakes".to_owned());
        }
        let settings = self.state.settings().amended(self.state.score_now().amendments);
        settings.check_offer(stakes, 2)?;
        if !self.our_chat.allows(self.now) {
            return Err("wait a moment before you propose again".to_owned());
        }
        self.send(&Message::Offer(stakes));
        self.set_offer(stakes, SeatId::from(Seat::Guest).into());
        Ok(())
    }

    pub(super) fn agree(&mut self, stakes: Stakes) -> Result<(), String> {
        if !self.is_awaited(self.seat, stakes) {
            return Err("no offer of those stakes waits for your answer".to_owned());
        }
        self.send(&Message::Agree(stakes));
        self.set_offer(stakes, SeatSet::EMPTY);
        Ok(())
    }

    pub(super) fn decline(&mut self) -> Result<(), String> {
        let offer = self.pending.offer.ok_or("no other stakes are on offer")?;
        self.send(&Message::Decline(offer.stakes));
        self.drop_offer(self.seat);
        Ok(())
    }

    pub(super) fn on_offer(&mut self, stakes: Stakes) -> Result<(), Fault> {
        self.state.settings().validate_change(stakes, 2)?;
        if self.seat == Seat::Guest && self.peer_chat.allows(self.now) {
            self.set_offer(stakes, SeatId::from(Seat::Guest).into());
            if self.preferences.auto_agree {
                self.agree(stakes).ok();
            }
        }
        Ok(())
    }

    pub(super) fn on_agreement(&mut self, stakes: Stakes) {
        if self.is_awaited(self.seat.peer(), stakes) {
            self.set_offer(stakes, SeatSet::EMPTY);
        }
    }

    pub(super) fn on_refusal(&mut self, stakes: Stakes) {
        if self.pending.offer.is_some_and(|offer| offer.stakes == stakes) {
            self.drop_offer(self.seat.peer());
        }
    }

    pub(super) fn drop_offer(&mut self, by: Seat) {
        if self.pending.offer.take().is_some() {
            self.tell(TableEvent::Declined { seat: by.into() });
        }
    }

    fn is_awaited(&self, seat: Seat, stakes: Stakes) -> bool {
        self.pending.offer.is_some_and(|it| it.stakes == stakes && it.awaited.contains(seat.into()))
    }

    fn set_offer(&mut self, stakes: Stakes, awaited: SeatSet) {
        let offer = *self.pending.offer.insert(Offer { stakes, awaited });
        self.tell(TableEvent::Offered(offer));
    }
}

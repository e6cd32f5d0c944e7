//! The host's part in changing the stakes: asking the players, and keeping the level's time.

use nodealer_poker::{SeatId, Stakes};

use crate::Guest;
use crate::ring::crypto::Crypto;
use crate::ring::participant::Participant;
use crate::ring::standing::PlayerId;
use crate::ring::wire::Down;
use crate::settings::Amendments;

impl<C: Crypto> Participant<C> {
    pub(in crate::ring) fn propose(&mut self, stakes: Stakes) -> Result<(), String> {
        if !self.is_host() {
            return Err("only the host can propose other stakes".to_owned());
        }
        let settings = self.table.settings().amended(self.standing_now().amendments);
        settings.check_offer(stakes, self.table.terms.seats)?;
        self.hosting_mut().agreed = self.id().into_iter().collect();
        self.announce_offer(stakes);
        Ok(())
    }

    pub(super) fn on_answer(
        &mut self,
        (seat, id): (SeatId, PlayerId),
        stakes: Stakes,
        agrees: bool,
    ) {
        if self.stakes.offer.is_none_or(|offer| offer.stakes != stakes)
            || self.roster.member(&id).is_none()
        {
            return;
        }
        if !agrees {
            self.announce(&Down::Declined(seat), None);
        } else if !self.hosting().agreed.contains(&id) {
            self.hosting_mut().agreed.push(id);
        }
    }

    /// Announces the offer again, since who is awaited changes as players answer, come and go.
    pub(super) fn renew_offer(&mut self) {
        if let Some(offer) = self.stakes.offer {
            self.announce_offer(offer.stakes);
        }
    }

    /// Those who are away or sit out are not waited for. Their programs ask them when they return.
    fn announce_offer(&mut self, stakes: Stakes) {
        let asked = self.roster.seats(|member| !member.sits_out) & self.presence.connected;
        let agreed = self.roster.seats(|member| self.hosting().agreed.contains(&member.id));
        self.announce(&Down::Offer(stakes, asked - agreed), None);
    }

    /// Brings a guest who has just connected up to date with the offer.
    pub(super) fn repeat_offer(&mut self, guest: Guest) {
        match (self.stakes.offer, self.seat()) {
            (Some(offer), _) => self.send_to(guest, &Down::Offer(offer.stakes, offer.awaited)),
            (None, Some(seat)) if self.table.settings().is_cash() => {
                self.send_to(guest, &Down::Declined(seat))
            }
            (None, _) => {}
        }
    }

    /// The level and the stakes of the next hand.
    pub(super) fn next_amendments(&self) -> Amendments {
        let Amendments { level, stakes } = self.record().amendments;
        let agreed = self.stakes.offer.filter(|offer| offer.awaited.is_empty());
        Amendments {
            level: level + u32::from(self.stakes.level.is_over(level, self.now)),
            stakes: agreed.map(|offer| offer.stakes).or(stakes),
        }
    }
}

//! Other stakes than the last hand's: the host's offer, and the next level of the blinds.
//!
//! The host names each hand's stakes, and a seat gives no ready for any that its player has not
//! accepted. So neither a false count of the answers nor a fast clock can raise anyone's blinds.

use nodealer_poker::{SeatId, SeatSet, Stakes};

use super::Participant;
use crate::clock::LevelClock;
use crate::ring::crypto::Crypto;
use crate::ring::standing::Standing;
use crate::ring::wire::Up;
use crate::{Fault, Offer, TableEvent};

/// A level may end early by its length divided by this, since clocks differ.
const LEVEL_SLACK: u32 = 10;

#[derive(Default)]
pub(in crate::ring) struct StakesState {
    pub(in crate::ring) offer: Option<Offer>,
    /// What our player has said yes to.
    agreed: Option<Stakes>,
    /// The stakes of the first line-up that we saw, or those that our player has since agreed to or
    /// been asked about. No later record from the host can stand in for this.
    pub(super) accepted: Option<Stakes>,
    /// The stakes of our last ready, to which a new host may go back.
    played: Option<Stakes>,
    /// The changed stakes that our player was last told of.
    pub(super) told: Option<Stakes>,
    pub(in crate::ring) level: LevelClock,
    /// The level's clock, counted from our own ready for its first hand. An honest host's starts no
    /// sooner. It is kept for one connection only, since a sleeping computer's clock stands still.
    pub(super) own_level: LevelClock,
}

impl<C: Crypto> Participant<C> {
    pub(super) fn answer_offer(&mut self, stakes: Option<Stakes>) -> Result<(), String> {
        let offered = self.stakes.offer.ok_or("no other stakes are on offer")?.stakes;
        if stakes.is_some_and(|stakes| stakes != offered) {
            return Err("no offer of those stakes waits for your answer".to_owned());
        }
        self.stakes.agreed = stakes;
        self.send(Up::Answer(offered, stakes.is_some()));
        Ok(())
    }

    pub(super) fn on_offer(&mut self, stakes: Stakes, awaited: SeatSet) -> Result<bool, Fault> {
        self.table.settings().validate_change(stakes, self.table.terms.seats)?;
        let offer = Offer { stakes, awaited };
        let is_new = self.stakes.offer.replace(offer) != Some(offer);
        if is_new {
            self.tell(TableEvent::Offered(offer));
        }
        self.stakes.agreed.take_if(|agreed| *agreed != stakes);
        let is_willing = self.config.preferences.auto_agree || self.stakes.agreed.is_some();
        if is_willing && !(awaited & self.own_seats()).is_empty() {
            self.answer_offer(Some(stakes)).ok();
        }
        Ok(is_new)
    }

    pub(super) fn on_declined(&mut self, seat: SeatId) -> bool {
        self.stakes.agreed = None;
        self.stakes.offer.take().map(|_| self.tell(TableEvent::Declined { seat })).is_some()
    }

    /// The stakes of `standing`, leaving aside any rise of the blinds.
    pub(super) fn game_of(&self, standing: &Standing) -> Stakes {
        standing.amendments.stakes.unwrap_or(self.table.settings().stakes())
    }

    /// Sits us out if the roster `next` has stakes that our player has not accepted, or an early
    /// level.
    pub(super) fn check_stakes(&mut self, next: &Standing) {
        let game = self.game_of(next);
        let accepted = self.stakes.accepted.replace(game).unwrap_or(game);
        // A newcomer may first be sent hands from before a change.
        let is_arriving =
            self.stakes.played.is_none() && !self.reported.is_resumed && !self.is_synced();
        if self.seating.is_none() || self.is_host() || is_arriving {
            return;
        }
        let is_accepted = self.config.preferences.auto_agree
            || [Some(accepted), self.stakes.agreed, self.stakes.played].contains(&Some(game));
        let slack = self.table.settings().level_time().unwrap_or_default() / LEVEL_SLACK;
        let is_early =
            |&mut (level, end): &mut _| next.amendments.level > level && self.now + slack < end;
        let Stakes { game, betting, blinds: [small, big], ante, .. } = next.stakes(&self.table);
        if self.stakes.own_level.end.take_if(is_early).is_some() {
            self.sit_out_until_accepted(&format!(
                "The host has raised the blinds to {small}/{big} before their time."
            ));
        } else if !is_accepted {
            self.sit_out_until_accepted(&format!(
                "The table goes on to {betting} {}, with blinds of {small}/{big} and an ante of {ante}.",
                game.spec().title
            ));
        }
    }

    /// Notes the stakes and the level of the ready that we are about to sign.
    pub(super) fn commit_to_stakes(&mut self) {
        self.stakes.played = Some(self.game_of(&self.roster));
        let level = self.roster.amendments.level;
        if self.roster.hands == 0 || level > self.record().amendments.level {
            self.stakes.own_level.note(level, self.table.settings(), self.now);
        }
    }

    pub(super) fn tell_new_stakes(&mut self) {
        let now = self.standing_now().amendments.stakes;
        if let Some(stakes) = now.filter(|_| std::mem::replace(&mut self.stakes.told, now) != now) {
            self.stakes.offer.take_if(|offer| offer.stakes == stakes);
            self.stakes.agreed.take_if(|agreed| *agreed == stakes);
            self.tell(TableEvent::NewStakes(stakes));
        }
    }

    pub(super) fn tell_level(&mut self) {
        let (settings, level) = (self.table.settings(), self.standing_now().amendments.level);
        self.stakes.level.note(level, settings, self.now);
        if let Some(event) = self.stakes.level.event(settings, self.now) {
            self.tell(event);
        }
    }
}

//! What a seat takes on the host's word, when it has been away.

use super::{Intent, Participant};
use crate::ring::crypto::Crypto;
use crate::ring::hand::Hand;
use crate::ring::standing::Standing;
use crate::ring::wire::Statement;
use crate::{Fault, TableEvent};

impl<C: Crypto> Participant<C> {
    /// Checks the host's last result against our record, and says whether it differs.
    ///
    /// A seat that was away cannot check hands that it never saw. It takes the host's word for those,
    /// but a loss of its own needs the hand in which it happened, or else the player's consent.
    pub(super) fn check_base(&self, base: &Standing) -> Result<bool, Fault> {
        let is_in_hand = self.hand_in_play().is_some();
        match (is_in_hand, self.is_trusting) {
            (false, _) if base == self.record() => Ok(false),
            (true, false) => Err(Fault::HandDropped),
            (false, false) => Err(Fault::InventedStack),
            _ if base.hands < self.record().hands => Err(Fault::OlderRecord),
            _ if !base.is_sound(&self.table) => Err(Fault::ImpossibleStacks),
            _ => self.check_could_follow(base).map(|()| true),
        }
    }

    /// Checks that `base` could have come from our record, by hands in which we lost only blinds.
    fn check_could_follow(&self, base: &Standing) -> Result<(), Fault> {
        let (record, stakes) = (self.record(), base.stakes(&self.table));
        let missed = base.hands - record.hands;
        let forced = stakes.blinds[1] + stakes.ante;
        let blinds = if self.table.is_tournament() { missed.saturating_mul(forced) } else { 0 };
        if let Some((_, id)) = self.seating.filter(|(_, id)| self.standing_now().find(id).is_some())
        {
            if record.find(&id).is_some() && base.find(&id).is_none() {
                return Err(Fault::PlayerRemoved);
            }
            if self.unexplained_loss(base) > blinds {
                return Err(Fault::LossNotShown);
            }
        }
        // Stops the host from winding back our requests, to grant an old purchase again. If the hand
        // in play was dropped, so were its requests and the chips that they bought.
        let has_bought = self.bought_in(base) > self.bought_in(record);
        let seen = if has_bought { self.standing_now() } else { record };
        let requests = |standing: &Standing| Some(standing.find(&self.id()?)?.last_request);
        if requests(base).is_some() && requests(base) < requests(seen) {
            return Err(Fault::RequestsWoundBack);
        }
        if missed == 0 && base.button != record.button {
            return Err(Fault::ButtonMoved);
        }
        Ok(())
    }

    /// By how much `base` has us worse off than we have seen for ourselves.
    fn unexplained_loss(&self, base: &Standing) -> u64 {
        let Some((seat, id)) = self.seating else { return 0 };
        let net = |standing: &Standing| standing.find(&id).map_or(0, |member| member.net);
        let is_counted =
            |hand: &&Hand<C>| base.hands >= hand.number() && hand.roster().players.contains(seat);
        let folded = self.hand_in_play().filter(is_counted).map_or(0, |hand| hand.given_up(seat));
        let loss = net(self.record()).saturating_sub(net(base)).saturating_sub_unsigned(folded);
        loss.try_into().unwrap_or(0)
    }

    /// Tells our player that `base` is about to replace our record.
    pub(super) fn note_base_on_trust(&mut self, base: &Standing) {
        if self.reported.has_started() {
            self.warn_of_base_on_trust(base);
        }
        if let loss @ 1.. = self.unexplained_loss(base) {
            self.ask_to_accept(&format!(
                "The table has you down {loss} in hands that this program did not see."
            ));
        }
        if let more @ 1.. = self.bought_in(base).saturating_sub(self.bought_in(&self.roster)) {
            self.ask_to_accept(&format!(
                "The table has you buying {more} chips that this program did not see."
            ));
        }
    }

    /// The chips that `standing` has us bringing to the table, or else those that we would start with.
    fn bought_in(&self, standing: &Standing) -> u64 {
        let ours = self.id().and_then(|id| standing.find(&id));
        ours.map_or(self.table.settings().stack, |member| member.bought(&self.table))
    }

    /// A seat that was put out of a round in which it had signed its step may have been cut off.
    pub(super) fn check_roll_against_us(&mut self) {
        let Some((hand, you)) = self.hand.as_ref().and_then(|hand| Some((hand, hand.you()?)))
        else {
            return;
        };
        let has_lost = hand.live().result().is_some_and(|result| result.net[you] < 0);
        let is_step = |on| {
            self.said.iter().any(|said| said.on == on && matches!(said.body, Statement::Step(_)))
        };
        if has_lost && hand.put_out_at(you).is_some_and(is_step) {
            self.ask_to_accept(&format!(
                "You were voted out of hand {}, though you had answered.",
                hand.number()
            ));
        }
    }

    /// Our next ready would sign for a loss, so our player must accept it first, unless they vote
    /// automatically.
    pub(super) fn ask_to_accept(&mut self, cause: &str) {
        if self.config.preferences.auto_vote {
            return self.tell(TableEvent::Warning(cause.to_owned()));
        }
        self.sit_out_until_accepted(cause);
    }

    pub(super) fn sit_out_until_accepted(&mut self, cause: &str) {
        self.awaits_acceptance = true;
        if self.intent == Intent::Play {
            self.intent = Intent::SitOut;
        }
        let text = format!("{cause} You now sit out. If you sit in again, you accept that.");
        self.tell(TableEvent::Warning(text));
    }

    fn warn_of_base_on_trust(&mut self, base: &Standing) {
        let known = self.record().hands;
        let text = match base.hands - known {
            0 if self.hand_in_play().is_some() => {
                format!("Hand {} was dropped, and will be dealt again.", known + 1)
            }
            0 => format!("The table goes on from another result of hand {known} than you saw."),
            _ => format!(
                "The table played on to hand {} without you. Its stacks rest on the others' word.",
                base.hands
            ),
        };
        self.tell(TableEvent::Warning(text));
    }
}

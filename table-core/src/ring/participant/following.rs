//! Taking in what the host says. The host's own seat does so too, before it is passed on.

use nodealer_poker::{HandEvent, SeatId};
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::SeedableRng;

use super::{Participant, number_of};
use crate::clock::MAX_PAUSE;
use crate::ring::crypto::Crypto;
use crate::ring::hand::Hand;
use crate::ring::save::Record;
use crate::ring::shuffling::Shuffling;
use crate::ring::signed::Signed;
use crate::ring::standing::Standing;
use crate::ring::wire::{Announcement, DeckMessage, DeckPlan, Down, Entry, Opening};
use crate::{Fault, TableEvent};

impl<C: Crypto> Participant<C> {
    /// Says whether the message was new and counted. After an error nothing has changed.
    pub(in crate::ring) fn follow(&mut self, message: &Down) -> Result<bool, Fault> {
        match message {
            Down::Entry(Entry::Opening(opening)) => self.on_opening(opening),
            Down::Entry(entry) => self.on_entry(entry),
            Down::Lineup(announcement) => self.on_lineup(announcement).map(|()| true),
            Down::Plan(plan) => Ok(self.on_plan(plan)),
            Down::Deck(message) => Ok(self.on_deck_message(message)),
            Down::Side(side) => Ok(self.on_side_message(side)),
            &Down::Offer(stakes, awaited) => self.on_offer(stakes, awaited),
            Down::Declined(seat) => Ok(self.on_declined(*seat)),
            Down::Presence(presence) => {
                self.waits.note_presence(presence.connected, self.now);
                self.presence = *presence;
                self.reported.note_change();
                Ok(true)
            }
            Down::Welcome(_) | Down::Refusal(_) | Down::Synced | Down::Goodbye => {
                Err(Fault::WelcomeRepeated)
            }
        }
    }

    pub(super) fn on_entry(&mut self, entry: &Entry) -> Result<bool, Fault> {
        let counts = match (entry, &mut self.hand) {
            (Entry::Said(said), Some(hand)) => hand.take(said)?,
            (Entry::SetAside(history), Some(hand)) => hand.set_aside(*history, self.is_trusting)?,
            _ => false,
        };
        if counts {
            self.log(Record::Entry(entry.clone()));
            self.tell_hand_events();
        }
        Ok(counts)
    }

    fn on_opening(&mut self, opening: &Opening) -> Result<bool, Fault> {
        let (base, history) = (&opening.proposal.base, opening.history(self.table.id));
        let is_known = self.hand.as_ref().is_some_and(|hand| hand.first_history() == history);
        if is_known || base.hands < self.record().hands {
            return Ok(false);
        }
        let is_on_trust = self.check_base(base)?;
        let ready = self.ready.as_ref().filter(|(readied, _)| *readied == history);
        let ours = self.id().zip(ready.map(|(_, key)| key.clone()));
        let hand = Hand::open(self.table.clone(), Box::new(opening.clone()), ours)?;
        match ready {
            Some(_) => self.stakes.accepted = Some(self.game_of(&hand.roster().standing)),
            None => self.check_stakes(&hand.roster().standing),
        }

        self.move_on_to(base, is_on_trust);
        (self.ready, self.announcement) = (None, None);
        self.shuffling.take_if(|next| next.plan.name == opening.deck_name);
        self.set_roster(hand.roster().standing.clone(), opening.proposal.away);
        self.hand = Some(Box::new(hand));
        self.update_seating();
        self.checkpoint();
        self.write_opening();
        self.tell_lineup();
        self.tell_purchases();
        self.tell_cost(&opening.deck);
        self.tell_hand_events();
        Ok(true)
    }

    fn on_lineup(&mut self, announcement: &Announcement) -> Result<(), Fault> {
        let proposal = &announcement.proposal;
        let is_on_trust = self.check_base(&proposal.base)?;
        let roster = proposal.roster::<C>(&self.table)?;
        self.check_stakes(&roster.standing);
        if is_on_trust {
            self.move_on_to(&proposal.base, true);
            self.update_seating();
        }
        self.set_roster(roster.standing, proposal.away);
        self.announcement = Some(Box::new(announcement.clone()));
        if is_on_trust && self.is_saved() {
            self.checkpoint();
        }
        Ok(())
    }

    /// Ends the last hand, drops its keys, and makes `base` our record.
    fn move_on_to(&mut self, base: &Standing, is_on_trust: bool) {
        if is_on_trust {
            self.note_base_on_trust(base);
        }
        self.write_receipts();
        if let Some(hand) = self.hand.take().filter(|hand| hand.after().is_some()) {
            self.kept_logs.push(hand.log().to_vec());
        }
        self.base = base.clone();
        self.said.clear();
        self.has_revealed = false;
        // The generator could otherwise be wound back to the keys of that hand.
        self.rng = ChaCha20Rng::from_rng(&mut self.rng);
        self.closings.clear();
        self.waits.stop();
    }

    /// Drops the logs that no returning player can need. Those who are dealt in have the last
    /// result. Those who have left may have stopped before they heard it, so theirs are kept.
    pub(super) fn drop_unneeded_logs(&mut self) {
        let players = self.hand.as_ref().map(|hand| hand.roster().players).unwrap_or_default();
        let others = self.base.members.iter().filter(|member| !players.contains(member.seat));
        let others = others.chain(self.base.gone.iter().rev().take(SeatId::COUNT));
        self.kept_logs
            .retain(|log| others.clone().any(|member| member.last_hand == number_of(log)));
    }

    /// Tells our player the hand's new events, and records any result or conviction.
    pub(super) fn tell_hand_events(&mut self) {
        while let Some(event) = self.hand.as_mut().and_then(|hand| hand.next_event()) {
            let has_started = matches!(event, TableEvent::Hand(HandEvent::Start(_)));
            if has_started {
                self.tell_new_stakes();
            }
            let has_ended = matches!(event, TableEvent::Hand(HandEvent::End(_)));
            if let TableEvent::Hand(HandEvent::End(result)) = &event {
                self.log(Record::Ended(Box::new(result.stacks)));
            }
            if let TableEvent::Convicted { seat, .. } = event {
                self.bar(seat);
            }
            self.tell(event);
            if has_started {
                self.tell_level();
            }
            if has_ended {
                self.on_hand_end();
            }
        }
    }

    fn on_hand_end(&mut self) {
        let Some(hand) = &self.hand else { return };
        let may_reveal = hand.you().is_some() && hand.unseen_winner() == hand.you();
        self.announcement = None;
        self.set_roster(self.record().clone(), self.reported.away());
        self.waits.note_result(self.now.saturating_add(self.config.pause.min(MAX_PAUSE)));
        self.check_roll_against_us();
        if may_reveal && !self.is_over() {
            self.tell(TableEvent::MayReveal);
        }
    }

    pub(in crate::ring) fn bar(&mut self, seat: SeatId) {
        let id = self.roster.at(seat).map(|member| member.id);
        if let Some(id) = id.filter(|id| !self.barred.contains(id)) {
            self.barred.push(id);
            self.log(Record::Barred(Box::new(id)));
        }
    }

    fn on_plan(&mut self, plan: &DeckPlan) -> bool {
        let seating = self.seating.filter(|(seat, id)| plan.keys.get(*seat) == Some(&id.key));
        let ours = seating.map(|(seat, _)| (seat, C::new_key(&mut self.rng)));
        self.shuffling = Some(Box::new(Shuffling::new(&self.table, plan.clone(), ours, self.now)));
        true
    }

    pub(super) fn on_deck_message(&mut self, message: &Signed<DeckMessage>) -> bool {
        let Some(shuffling) = &mut self.shuffling else { return false };
        let (seat, taken) = (message.seat, shuffling.take(message, self.now));
        self.reported.note_deck(shuffling);
        // The host chooses a deck's keys, so the proof counts only against the key that signed it.
        let key = shuffling.plan.keys.get(seat);
        if let (Err(cheat), true) = (taken, self.roster.at(seat).map(|it| &it.id.key) == key) {
            self.bar(seat);
            self.tell(TableEvent::Convicted { seat, cheat });
        }
        taken.unwrap_or(true)
    }
}

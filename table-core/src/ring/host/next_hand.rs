//! Getting from one hand to the next: the line-up, the deck for it, and the call for readies.

use std::time::Duration;

use nodealer_poker::{SeatSet, Seats};

use super::Hosting;
use crate::Ending;
use crate::clock::MAX_PAUSE;
use crate::ring::crypto::Crypto;
use crate::ring::participant::{Intent, Participant, TIMEOUTS_TO_STALL};
use crate::ring::requests::{Proposal, RequestKind};
use crate::ring::signed::Hash;
use crate::ring::standing::Standing;
use crate::ring::wire::{Announcement, DeckPlan, Down, Entry, Opening};

/// How long a finished table waits for the last signature of one who was not in the last hand.
const TIME_TO_SIGN: Duration = Duration::from_secs(2);
/// A seat that causes so many new line-ups or decks between two hands sits the next one out.
const MAX_RESTARTS: u32 = 4;

impl<C: Crypto> Participant<C> {
    /// Does the host's next duties, and says whether to call it again.
    pub(in crate::ring) fn run_host(&mut self) -> Result<bool, Ending> {
        if !self.is_host() {
            return Ok(false);
        }
        let before = self.hosting().announced;
        if let Some(message) = self.to_self.pop_front() {
            self.relay(message, None);
            return Ok(true);
        }
        self.move_if_seat_is_taken()?;
        self.watch_guests();
        self.announce_presence();
        self.renew_offer();
        self.watch_deck();
        match self.hand_in_play() {
            Some(_) => self.host_during_hand(),
            None => self.host_between_hands(before)?,
        }
        Ok(self.hosting().announced != before)
    }

    pub(in crate::ring) fn start_table(&mut self) -> Result<(), String> {
        if !self.is_host() {
            return Err("only the host can start the table".to_owned());
        }
        if self.hosting().gathering.is_none() {
            return Err("the table has started".to_owned());
        }
        if (self.roster.willing(&self.table) & self.presence.connected).len() < 2 {
            return Err("it takes two players to start".to_owned());
        }
        self.hosting_mut().gathering = None;
        Ok(())
    }

    fn host_during_hand(&mut self) {
        let hosting = self.hosting_mut();
        (hosting.call, hosting.alone_since, hosting.over_since) = (None, None, None);
        hosting.restarts = Seats::default();
        if let Some(wait) = self.wait() {
            self.pass_on_votes(&wait);
        }
        let Some((hand, wait)) = self.hand.as_ref().and_then(|hand| Some((hand, hand.wait()?)))
        else {
            return;
        };
        let all_agree = !wait.consents.is_empty()
            && wait.consents.includes(wait.voters & self.presence.connected);
        // Those who are on their way back have the timeout to get here.
        if all_agree && !(self.absent() | (wait.consents & self.own_seats())).is_empty() {
            self.announce(&Down::Entry(Entry::SetAside(hand.first_history())), None);
            return;
        }
        // The next deck is shuffled meanwhile, for those who are expected to play on.
        let is_last = self.table.settings().hands.is_some_and(|hands| hand.number() >= hands.get());
        if self.shuffling.is_none()
            && self.hosting().gathering.is_none()
            && !is_last
            && !self.is_going()
        {
            let leaving = hand.left() | hand.put_out();
            let standing = self.grant_requests();
            let players = standing.willing(&self.table) - self.away(&standing) - leaving;
            self.plan_deck(&standing, players);
        }
    }

    fn host_between_hands(&mut self, announced: u64) -> Result<(), Ending> {
        // One who sat down after the last hand would get a place without having played, and chips
        // bought then would count only for those who heard of them.
        if self.record().is_over(&self.table) {
            self.hosting_mut().requests.retain(|request| {
                !matches!(request.kind, RequestKind::Sit(..) | RequestKind::Buy(_))
            });
        }
        let roster = self.grant_requests();
        // Seats that were late get another chance at once, if there can be no hand without them.
        if (roster.willing(&self.table) - self.away(&roster)).len() < 2 {
            self.hosting_mut().late = SeatSet::EMPTY;
        }
        let away = self.away(&roster);
        let (requests, base) = (self.hosting().requests.clone(), self.record().clone());
        let mut proposal = Proposal { base, requests, away, amendments: self.next_amendments() };
        let is_over = proposal.base.is_over(&self.table) || roster.is_over(&self.table);
        let is_gathering = !is_over && self.is_gathering(&roster);
        let is_dealing = !is_over && !is_gathering && !self.is_going();
        let players = if is_dealing { roster.willing(&self.table) - away } else { SeatSet::EMPTY };

        // A deck's key may be used for only one ready, so a changed call needs a new deck.
        let call = self.hosting().call.as_ref();
        let has_other_base = call.is_some_and(|call| call.0.proposal.base != proposal.base);
        if has_other_base
            || self.shuffling.as_ref().is_some_and(|next| next.plan.keys != roster.keys(players))
        {
            self.drop_deck();
        }
        if self.shuffling.is_none() {
            self.plan_deck(&roster, players);
        }
        // A host who is not dealt in has no ready to delay, so its pause delays the call instead.
        let may_call = !(players & self.own_seats()).is_empty() || self.has_paused();
        let call = may_call.then(|| self.call_for_readies(&mut proposal)).flatten();
        let announcement = Announcement { proposal, is_gathering, is_last: self.is_going(), call };
        if self.announcement.as_deref() != Some(&announcement) {
            self.announce(&Down::Lineup(Box::new(announcement)), None);
        }
        // Our own seat may have an answer to that, which goes first.
        if self.hosting().announced != announced {
            return Ok(());
        }
        self.stop_if_done(&roster, is_over)
    }

    /// Those who want cards, and cannot be dealt any.
    fn away(&self, standing: &Standing) -> SeatSet {
        let (willing, Hosting { late, restarts, .. }) =
            (standing.willing(&self.table), self.hosting());
        let barred = standing.seats(|member| self.is_barred(&member.id));
        let able = willing & (self.presence.connected - *late - barred);
        // Otherwise one guest could keep the table from ever dealing.
        let steady = able.filter(|seat| restarts.of(seat) < MAX_RESTARTS);
        willing - if steady.len() >= 2 { steady } else { able }
    }

    /// Whether the table still waits to start. A new one waits for `Command::Start` or its number
    /// of players. A resumed one waits for all its players, or until nobody has come for the
    /// timeout.
    fn is_gathering(&mut self, roster: &Standing) -> bool {
        let Some(last_arrival) = self.hosting().gathering else { return false };
        let willing = roster.willing(&self.table);
        let present = (willing & self.presence.connected).len();
        let is_gathered = match self.is_saved() || roster.hands > 0 {
            false => {
                let start_at = self.config.preferences.start_at;
                start_at.is_some_and(|enough| roster.members.len() >= enough.max(2))
            }
            true => {
                present >= 2
                    && (present == willing.len()
                        || self.has_come(last_arrival.saturating_add(self.config.timeout)))
            }
        };
        if is_gathered {
            self.hosting_mut().gathering = None;
        }
        !is_gathered
    }

    fn plan_deck(&mut self, standing: &Standing, players: SeatSet) {
        if players.len() >= 2 {
            let plan = DeckPlan { name: Hash::random(&mut self.rng), keys: standing.keys(players) };
            self.announce(&Down::Plan(Box::new(plan)), None);
        }
    }

    pub(super) fn drop_deck(&mut self) {
        self.shuffling = None;
        self.hosting_mut().call = None;
    }

    /// Calls for readies once the deck is made, and gives its name. The proposal is then fixed, and
    /// later requests wait.
    fn call_for_readies(&mut self, proposal: &mut Proposal) -> Option<Hash> {
        let next = self.shuffling.as_ref()?;
        let (deck_name, deck) = (next.plan.name, next.deck()?);
        match &self.hosting().call {
            Some(call) => proposal.clone_from(&call.0.proposal),
            None => {
                let (proposal, deck) = (proposal.clone(), deck.clone());
                let opening = Opening { proposal, deck_name, deck, readies: Seats::default() };
                let history = opening.history(self.table.id);
                (self.hosting_mut().call, self.is_trusting) =
                    (Some(Box::new((opening, history))), false);
            }
        }
        Some(deck_name)
    }

    /// Leaves out whoever holds up the deck or the readies, and gives up a deck that has failed.
    fn watch_deck(&mut self) {
        let Some(next) = &self.shuffling else { return };
        if next.has_failed() {
            return self.drop_deck();
        }
        let (subject, awaited, patience) = match self.hosting().call.as_deref() {
            Some((opening, history)) => (
                *history,
                next.plan.keys.seats() - opening.readies.seats(),
                self.config.timeout.saturating_add(MAX_PAUSE),
            ),
            None => (next.transcript(), next.awaited(), self.config.timeout),
        };
        let (now, hosting) = (self.now, self.hosting_mut());
        let (_, since) = *hosting
            .wait
            .insert(hosting.wait.filter(|wait| wait.0 == subject).unwrap_or((subject, now)));
        if !awaited.is_empty() && self.has_come(since.saturating_add(patience)) {
            let late = awaited - self.own_seats();
            self.hosting_mut().late = self.hosting().late | late;
            late.iter().for_each(|seat| self.hosting_mut().note_restart(seat));
            self.drop_deck();
        }
    }

    fn stop_if_done(&mut self, roster: &Standing, is_over: bool) -> Result<(), Ending> {
        let others = roster.in_the_game(&self.table) & (self.presence.connected - self.own_seats());
        let is_alone = others.is_empty() && roster.hands > 0;
        let is_stopping = is_over || self.is_going();
        let (now, timeout, hosting) = (self.now, self.config.timeout, self.hosting_mut());
        hosting.alone_since = is_alone.then(|| hosting.alone_since.unwrap_or(now));
        hosting.over_since = is_stopping.then(|| hosting.over_since.unwrap_or(now));
        let (alone_since, over_since) = (hosting.alone_since, hosting.over_since);
        if over_since.is_some_and(|since| self.has_last_signatures(since, is_over)) {
            self.broadcast(&Down::Goodbye, None);
            let is_unplayed = self.intent == Intent::Leave && !self.is_saved() && !is_over;
            return Err(if is_unplayed { Ending::LeftTable } else { self.on_goodbye() });
        }
        match alone_since.is_some_and(|since| {
            self.has_come(since.saturating_add(timeout.saturating_mul(TIMEOUTS_TO_STALL)))
        }) {
            true => Err(Ending::Stalled),
            false => Ok(()),
        }
    }

    /// Whether everyone has signed the final result, or has had the time to. If the table is over,
    /// those who played its last hand to the end have time to reconnect.
    fn has_last_signatures(&mut self, since: Duration, is_over: bool) -> bool {
        let Some(hand) = &self.hand else { return true };
        let unsigned = self.roster.seats(|member| !self.is_barred(&member.id)) - self.closed_by();
        let awaited = if is_over { hand.roster().players - hand.put_out() } else { SeatSet::EMPTY };
        let patience = match unsigned & awaited {
            SeatSet::EMPTY if (unsigned & self.presence.connected).is_empty() => return true,
            SeatSet::EMPTY => TIME_TO_SIGN.min(self.config.timeout),
            _ => self.config.timeout,
        };
        self.has_come(since.saturating_add(patience))
    }
}

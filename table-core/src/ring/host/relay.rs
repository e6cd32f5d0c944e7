//! What the host does with each message of a guest, or of its own seat.

use std::mem::discriminant;

use nodealer_poker::{SeatId, SeatSet};

use super::Stage;
use crate::Guest;
use crate::codec::decode;
use crate::ring::crypto::Crypto;
use crate::ring::hand::{MAX_ENTRIES, Wait};
use crate::ring::requests::{MAX_REQUESTS, Request, Roster, Wish};
use crate::ring::seat::Seat;
use crate::ring::signed::Signed;
use crate::ring::standing::Standing;
use crate::ring::wire::{Down, Entry, Opening, Ready, Refusal, Statement, Up};

/// The most requests of one player that wait for the next hand.
const MAX_REQUESTS_EACH: usize = 6;

impl<C: Crypto> Seat<C> {
    /// A guest that sends what no honest program would is dismissed. It may connect again.
    pub(in crate::ring) fn on_message_from(&mut self, guest: Guest, bytes: &[u8]) {
        let now = self.now;
        let Some(visitor) =
            self.is_host().then(|| self.hosting_mut().guests.get_mut(&guest)).flatten()
        else {
            return;
        };
        let (key, place) = (visitor.key, visitor.place);
        match (decode(bytes), &mut visitor.stage) {
            (Some(Up::Hello(hello)), Stage::Arrived(_)) => self.on_hello(guest, key, &hello),
            (Some(Up::Entry(entry)), Stage::HandingOver { entries, .. })
                if *entries < 2 * MAX_ENTRIES =>
            {
                *entries += 1;
                self.take_over_entry(guest, place.map(|(seat, _)| seat), entry);
            }
            (Some(Up::Synced), &mut Stage::HandingOver { hand, .. }) => self.on_synced(guest, hand),
            // It can overtake the guest's `Synced`, on the other lane, but then belongs to no deck of ours.
            (Some(Up::Deck(_)), Stage::HandingOver { .. }) => {}
            (Some(Up::Request(request)), Stage::InStep) => {
                match visitor.limit.allows(now)
                    && place.is_some_and(|(seat, id)| request.is_of(seat, &id))
                {
                    true => self.on_request(*request),
                    false => self.dismiss(guest),
                }
            }
            (Some(Up::Hello(_) | Up::Synced) | None, _) => self.dismiss(guest),
            (Some(message), Stage::InStep) if place.is_some() => self.relay(message, Some(guest)),
            _ => self.dismiss(guest),
        }
    }

    pub(super) fn relay(&mut self, message: Up, from: Option<Guest>) {
        match message {
            Up::Entry(Entry::Said(said @ Signed { body: Statement::Vote(_), .. })) => {
                self.hold_vote(said)
            }
            Up::Entry(Entry::Said(said)) => {
                let is_step = matches!(said.body, Statement::Step(_));
                if self.announce(&Down::Entry(Entry::Said(said)), None) && is_step {
                    self.is_trusting = self.is_trusting && !self.has_most_voters();
                }
            }
            Up::Request(request) => self.on_request(*request),
            Up::Deck(message) => _ = self.announce(&Down::Deck(message), from),
            Up::Ready(ready) => self.on_ready(&ready),
            Up::Side(side) => _ = self.announce(&Down::Side(side), None),
            Up::Answer(stakes, agrees) => {
                let visitor = from.and_then(|guest| self.hosting().guests.get(&guest));
                if let Some(place) = visitor.map_or(self.place, |visitor| visitor.place) {
                    self.on_answer(place, stakes, agrees);
                }
            }
            Up::Entry(_) | Up::Hello(_) | Up::Synced => {}
        }
    }

    /// Whether the hand could not have gone on elsewhere without one of those who are here.
    fn has_most_voters(&self) -> bool {
        let wait = self.hand.as_ref().and_then(|hand| hand.wait());
        wait.is_some_and(|it| 2 * (it.voters & self.presence.connected).len() > it.voters.len())
    }

    /// A vote waits until our own clock agrees. Otherwise a majority could look at the showdown, and
    /// then put out a winner who was never late.
    fn hold_vote(&mut self, vote: Signed<Statement>) {
        let is_due = self
            .hand
            .as_ref()
            .and_then(|hand| hand.wait())
            .is_some_and(|wait| wait.history == vote.on);
        let keys = self.roster.keys(vote.seat.into());
        let is_other = |held: &Signed<_>| (held.seat, &held.body) != (vote.seat, &vote.body);
        if is_due && vote.is_genuine::<C>(&keys) {
            self.hosting_mut().votes.retain(is_other);
            self.hosting_mut().votes.push(vote);
        }
    }

    pub(super) fn pass_on_votes(&mut self, wait: &Wait) {
        let absent = self.absent() & wait.seats;
        let is_due = |vote: &mut Signed<_>| matches!(vote.body, Statement::Vote(seat) if absent.contains(seat));
        let votes = &mut self.hosting_mut().votes;
        votes.retain(|vote| vote.on == wait.history);
        for vote in votes.extract_if(.., is_due).collect::<Vec<_>>() {
            self.announce(&Down::Entry(Entry::Said(vote)), None);
        }
    }

    /// Takes an entry of a guest's log. Only a host that has been away can lack a vote, a whole hand
    /// or its setting aside, and no one guest's word is enough for the last two.
    fn take_over_entry(&mut self, guest: Guest, seat: Option<SeatId>, entry: Entry) {
        // A vote that another host passed on must count here too, or that guest may wait for a roll
        // that we know nothing of.
        let is_unheard = seat.is_some_and(|seat| self.hosting().unheard.contains(seat));
        let in_play = self.hand_in_play();
        let (is_credible, is_ahead) = match entry {
            Entry::Said(vote @ Signed { body: Statement::Vote(_), .. })
                if !self.is_trusting && !is_unheard =>
            {
                return self.hold_vote(vote);
            }
            Entry::Said(_) => {
                self.announce(&Down::Entry(entry), None);
                return;
            }
            Entry::Opening(ref opening) => (
                self.is_trusting && self.is_credible_opening(opening),
                in_play.is_some_and(|hand| opening.proposal.base.hands >= hand.number()),
            ),
            Entry::SetAside(first) => (
                self.is_trusting && self.is_credibly_set_aside(),
                in_play.is_some_and(|hand| hand.first_history() == first),
            ),
        };
        if is_credible && self.follow(&Down::Entry(entry)).is_ok_and(|counts| counts) {
            self.start_afresh();
        } else if is_ahead {
            // It would never answer in our hand, and would never be absent.
            self.refuse(guest, Refusal::Behind);
        }
    }

    /// Whether it is a later hand than ours, for which we were ready or most of the others were.
    fn is_credible_opening(&self, opening: &Opening) -> bool {
        let is_later =
            opening.proposal.base.hands >= self.hand.as_ref().map_or(0, |it| it.number());
        let Some(Ok(Roster { standing, players })) =
            is_later.then(|| opening.proposal.roster::<C>(&self.table))
        else {
            return false;
        };
        // The readies themselves are checked as the hand opens.
        let has_played = |id| standing.member(&id).is_some_and(|it| players.contains(it.seat));
        let others = self.roster.willing(&self.table) - self.own_seats();
        let known = (others & self.roster.seats(|member| has_played(member.id))).len();
        self.place.is_some_and(|(_, id)| has_played(id)) || known >= 2 && 2 * known > others.len()
    }

    fn is_credibly_set_aside(&self) -> bool {
        self.hand.as_ref().and_then(|hand| hand.wait()).is_some_and(|wait| {
            let agreed = wait.consents & wait.voters;
            !(agreed & self.own_seats()).is_empty()
                || agreed.len() >= 2 && 2 * agreed.len() >= wait.voters.len()
        })
    }

    fn on_request(&mut self, request: Request) {
        if !request.is_genuine::<C>(&self.table) || self.is_over() {
            return;
        }
        let seat = self.standing_now().member(&request.player).map(|member| member.seat);
        let (is_member, hosting) = (seat.is_some(), self.hosting_mut());
        if let Some(seat) = seat.filter(|_| request.wish.is_about_seat()) {
            hosting.late.remove(seat);
            hosting.note_upset(seat);
        }
        let is_pace = |request: &Request| matches!(request.wish, Wish::SitOut | Wish::SitIn);
        let is_undone = |earlier: &Request| match request.wish {
            Wish::Leave => !is_member || is_pace(earlier),
            _ if earlier.number >= request.number => true,
            Wish::Buy(_) | Wish::SignNet(..) => {
                discriminant(&earlier.wish) == discriminant(&request.wish)
            }
            _ => is_pace(earlier),
        };
        hosting.requests.retain(|earlier| earlier.player != request.player || !is_undone(earlier));
        let theirs = hosting.requests.iter().filter(|earlier| earlier.player == request.player);
        if theirs.count() < MAX_REQUESTS_EACH && hosting.requests.len() < MAX_REQUESTS {
            hosting.requests.push(request);
        }
        hosting.announced += 1;
    }

    /// The standing once the waiting requests are granted. Those that cannot be are dropped.
    pub(super) fn grant_requests(&mut self) -> Standing {
        let (mut standing, table) = (self.standing_now().clone(), self.table.clone());
        self.hosting_mut().requests.retain(|request| request.grant(&table, &mut standing).is_ok());
        standing
    }

    fn on_ready(&mut self, ready: &Signed<Ready>) {
        let Some(keys) = self.shuffling.as_ref().map(|next| next.plan.keys) else { return };
        let Some((opening, history)) = self.hosting_mut().call.as_deref_mut() else { return };
        if ready.on == *history
            && opening.readies.get(ready.seat).is_none()
            && ready.is_genuine::<C>(&keys)
        {
            opening.readies.insert(ready.seat, ready.signature);
        }
        if opening.readies.seats() == keys.seats()
            && let Some(call) = self.hosting_mut().call.take()
        {
            self.announce(&Down::Entry(Entry::Opening(Box::new(call.0))), None);
            self.hosting_mut().unheard = SeatSet::EMPTY;
        }
    }
}

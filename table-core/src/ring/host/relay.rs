//! What the host does with each message of a guest, or of its own seat.

use std::mem::discriminant;

use nodealer_poker::SeatSet;

use super::GuestStage;
use crate::Guest;
use crate::codec::decode;
use crate::ring::crypto::Crypto;
use crate::ring::hand::{MAX_ENTRIES, Wait};
use crate::ring::participant::Participant;
use crate::ring::requests::{MAX_REQUESTS, Request, RequestKind};
use crate::ring::signed::Signed;
use crate::ring::standing::Standing;
use crate::ring::wire::{Down, Entry, Ready, Statement, Up};

/// The most requests of one player that wait for the next hand.
const MAX_REQUESTS_EACH: usize = 6;

impl<C: Crypto> Participant<C> {
    /// A guest that sends what no honest program would is dismissed. It may connect again.
    pub(in crate::ring) fn on_message_from(&mut self, guest: Guest, bytes: &[u8]) {
        let now = self.now;
        let Some(connection) =
            self.is_host().then(|| self.hosting_mut().guests.get_mut(&guest)).flatten()
        else {
            return;
        };
        let (key, seating) = (connection.key, connection.seating);
        match (decode(bytes), &mut connection.stage) {
            (Some(Up::Hello(hello)), GuestStage::Arrived(_)) => self.on_hello(guest, key, &hello),
            (Some(Up::Entry(entry)), GuestStage::SendingLogs { entries, .. })
                if *entries < 2 * MAX_ENTRIES =>
            {
                *entries += 1;
                self.take_logged_entry(guest, seating.map(|(seat, _)| seat), entry);
            }
            (Some(Up::Synced), &mut GuestStage::SendingLogs { hand, .. }) => {
                self.on_synced(guest, hand)
            }
            // A deck message can overtake `Synced`, on the other lane. It is then for an abandoned
            // deck.
            (Some(Up::Deck(_)), GuestStage::SendingLogs { .. }) => {}
            (Some(Up::Request(request)), GuestStage::Synced) => {
                match connection.limit.allows(now)
                    && seating.is_some_and(|(seat, id)| request.is_of(seat, &id))
                {
                    true => self.on_request(*request),
                    false => self.dismiss(guest),
                }
            }
            (Some(Up::Hello(_) | Up::Synced) | None, _) => self.dismiss(guest),
            (Some(message), GuestStage::Synced) if seating.is_some() => {
                self.relay(message, Some(guest))
            }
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
                let connection = from.and_then(|guest| self.hosting().guests.get(&guest));
                if let Some(seating) =
                    connection.map_or(self.seating, |connection| connection.seating)
                {
                    self.on_answer(seating, stakes, agrees);
                }
            }
            Up::Entry(_) | Up::Hello(_) | Up::Synced => {}
        }
    }

    /// Whether most voters are connected, so that the hand cannot have gone on under another host.
    fn has_most_voters(&self) -> bool {
        let wait = self.wait();
        wait.is_some_and(|it| 2 * (it.voters & self.presence.connected).len() > it.voters.len())
    }

    /// A vote waits until our own clock agrees. Otherwise a majority could look at the showdown, and
    /// then put out a winner who was never late.
    pub(super) fn hold_vote(&mut self, vote: Signed<Statement>) {
        let is_due = self.wait().is_some_and(|wait| wait.history == vote.on);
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

    fn on_request(&mut self, request: Request) {
        if !request.is_genuine::<C>(&self.table) || self.is_over() {
            return;
        }
        let seat = self.standing_now().member(&request.player).map(|member| member.seat);
        let (is_member, hosting) = (seat.is_some(), self.hosting_mut());
        if let Some(seat) = seat.filter(|_| request.kind.is_about_seat()) {
            hosting.late.remove(seat);
            hosting.note_restart(seat);
        }
        let is_sit_out_or_in =
            |request: &Request| matches!(request.kind, RequestKind::SitOut | RequestKind::SitIn);
        let is_undone = |earlier: &Request| match request.kind {
            RequestKind::Leave => !is_member || is_sit_out_or_in(earlier),
            _ if earlier.number >= request.number => true,
            RequestKind::Buy(_) | RequestKind::SignNet(..) => {
                discriminant(&earlier.kind) == discriminant(&request.kind)
            }
            _ => is_sit_out_or_in(earlier),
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
            self.hosting_mut().logs_awaited = SeatSet::EMPTY;
        }
    }
}

//! Admitting a connection and finding it a seat, and dismissing it.

use std::time::Duration;

use nodealer_poker::{SeatId, SeatSet};

use super::{GuestConnection, GuestStage};
use crate::chat::ChatLimit;
use crate::ring::crypto::Crypto;
use crate::ring::participant::Participant;
use crate::ring::requests::{Request, RequestKind};
use crate::ring::standing::{MAX_PLAYERS, PlayerId};
use crate::ring::wire::{Down, Hello, Presence, Refusal, Welcome};
use crate::{Ending, Guest, Output, PublicKey};

const MAX_WATCHERS: usize = 16;
/// Players, watchers, and those who have yet to say which they are.
const MAX_CONNECTIONS: usize = 48;

impl<C: Crypto> Participant<C> {
    pub(in crate::ring) fn on_arrival(&mut self, guest: Guest, key: PublicKey) {
        if !self.is_host() || self.hosting().guests.len() >= MAX_CONNECTIONS {
            return self.outputs.push_back(Output::Dismiss(guest));
        }
        let stage = GuestStage::Arrived(self.timeout_from_now());
        let connection =
            GuestConnection { key, seating: None, stage, limit: ChatLimit::for_peer() };
        self.hosting_mut().guests.insert(guest, connection);
    }

    pub(super) fn on_hello(&mut self, guest: Guest, key: PublicKey, hello: &Hello) {
        let seating = match self.find_seating(key, hello) {
            Ok(seating) => seating,
            Err(refusal) => return self.refuse(guest, refusal),
        };
        // Its old connection may be dead without our knowing.
        if let Some(old) = seating.and_then(|(_, id)| self.guest_of(&id)) {
            // This hello is from the older of the two connections, which the guest has abandoned.
            if old > guest {
                return self.dismiss(guest);
            }
            self.hosting_mut().guests.remove(&old);
            self.refuse(old, Refusal::Replaced);
            self.drop_deck_of(seating);
        }
        let due = self.timeout_from_now();
        if let Some(connection) = self.hosting_mut().guests.get_mut(&guest) {
            (connection.seating, connection.stage) =
                (seating, GuestStage::SendingLogs { due, hand: hello.hand, entries: 0 });
        }
        let (terms, hand) = (self.table.terms.clone(), self.first_open_hand());
        let seating = seating.map(|(seat, id)| (seat, id.copy));
        let seconds_left = |end: Duration| end.saturating_sub(self.now).as_secs() as u32;
        let level = self.stakes.level.end.map(|(level, end)| (level, seconds_left(end)));
        self.send_to(guest, &Down::Welcome(Welcome { terms, seating, hand, level }));
    }

    fn find_seating(
        &self,
        key: PublicKey,
        hello: &Hello,
    ) -> Result<Option<(SeatId, PlayerId)>, Refusal> {
        if hello.table.is_some_and(|table| table != self.table.id) {
            return Err(Refusal::OtherTable);
        }
        if hello.watches {
            let has_room = usize::from(self.presence.watchers) < MAX_WATCHERS;
            return if has_room { Ok(None) } else { Err(Refusal::TooManyWatchers) };
        }
        let is_ours = |id: &PlayerId| self.seating.is_some_and(|(_, ours)| ours == *id);
        let mut copies = (0..=u8::MAX).map(|copy| PlayerId { key, copy });
        let id = match hello.copy {
            Some(copy) => {
                Some(PlayerId { key, copy }).filter(|id| !is_ours(id)).ok_or(Refusal::Replaced)?
            }
            None => copies
                .find(|id| !is_ours(id) && self.guest_of(id).is_none())
                .ok_or(Refusal::Full)?,
        };
        if self.is_barred(&id) {
            return Err(Refusal::TurnedAway);
        }
        let has_room =
            self.roster.find(&id).is_some() || self.roster.everyone().count() < MAX_PLAYERS;
        match (self.seatings().find(|(_, other)| *other == id), self.free_seat()) {
            (Some(seating), _) => Ok(Some(seating)),
            _ if self.is_over() => Err(Refusal::Over),
            (None, Some(seat)) if has_room => Ok(Some((seat, id))),
            (None, _) => Err(Refusal::Full),
        }
    }

    /// Every seat that is held, asked for or promised, in that order.
    fn seatings(&self) -> impl Iterator<Item = (SeatId, PlayerId)> {
        let seated = self.standing_now().members.iter().map(|member| (member.seat, member.id));
        let asked = self.hosting().requests.iter().filter_map(|request| match request.kind {
            RequestKind::Sit(seat, _) => Some((seat, request.player)),
            _ => None,
        });
        let promised = self.hosting().guests.values().filter_map(|connection| connection.seating);
        seated.chain(asked).chain(promised).chain(self.seating)
    }

    fn free_seat(&self) -> Option<SeatId> {
        let taken: SeatSet = self.seatings().map(|(seat, _)| seat).collect();
        (self.table.seats() - taken).iter().next()
    }

    /// Called when a guest's log has moved our record on. Synced guests may no longer take a new
    /// record on trust, and others may have been given a wrong seat, so both must connect again.
    pub(super) fn dismiss_misled_guests(&mut self) {
        let is_misled = |it: &GuestConnection| {
            it.stage == GuestStage::Synced
                || it.seating.is_some_and(|seating| self.contradicts_record(seating))
        };
        let misled = self.hosting().guests.iter().filter(|(_, connection)| is_misled(connection));
        let misled: Vec<_> = misled.map(|(&guest, _)| guest).collect();
        misled.into_iter().for_each(|guest| self.dismiss(guest));
    }

    /// Moves a host that has yet to be dealt in to a free seat, if the record gives its seat to
    /// another.
    pub(super) fn move_if_seat_is_taken(&mut self) -> Result<(), Ending> {
        if let Some((_, id)) = self.seating.filter(|&seating| self.contradicts_record(seating)) {
            let seat = self.free_seat().ok_or(Ending::TurnedAway(Refusal::Full.to_string()))?;
            self.take_seat(Some((seat, id.copy)));
        }
        Ok(())
    }

    fn contradicts_record(&self, (seat, id): (SeatId, PlayerId)) -> bool {
        match self.standing_now().member(&id) {
            Some(member) => member.seat != seat,
            None => self.standing_now().at(seat).is_some(),
        }
    }

    /// Tells everyone who is connected, and says whether that had changed.
    pub(super) fn announce_presence(&mut self) -> bool {
        let synced = self
            .hosting()
            .guests
            .values()
            .filter(|connection| connection.stage == GuestStage::Synced);
        let seats: SeatSet =
            synced.clone().filter_map(|connection| Some(connection.seating?.0)).collect();
        let watchers = synced.filter(|connection| connection.seating.is_none()).count() as u8;
        let presence =
            Presence { connected: seats | self.own_seats(), host: self.seat(), watchers };
        presence != self.presence && self.announce(&Down::Presence(presence), None)
    }

    /// Dismisses guests who are too slow to sync, and those who have been barred.
    pub(super) fn watch_guests(&mut self) {
        let guests = self.hosting().guests.iter();
        let is_barred = |connection: &GuestConnection| {
            connection.seating.is_some_and(|(_, id)| self.is_barred(&id))
        };
        let unsettled = guests.filter(|(_, connection)| {
            connection.stage != GuestStage::Synced || is_barred(connection)
        });
        for (guest, stage) in
            unsettled.map(|(&guest, connection)| (guest, connection.stage)).collect::<Vec<_>>()
        {
            match stage {
                GuestStage::Synced => self.refuse(guest, Refusal::TurnedAway),
                GuestStage::Arrived(due) | GuestStage::SendingLogs { due, .. }
                    if self.has_come(due) =>
                {
                    self.dismiss(guest)
                }
                _ => {}
            }
        }
    }

    pub(in crate::ring) fn turn_away(&mut self, seat: SeatId) -> Result<(), String> {
        if !self.is_host() {
            return Err("only the host can turn a player away".to_owned());
        }
        if self.hand_in_play().is_some_and(|hand| hand.live().contenders().contains(seat)) {
            return Err(format!("{seat} is in this hand; wait until it is over"));
        }
        if self.roster.at(seat).is_none() || self.own_seats().contains(seat) {
            return Err(format!("no other player sits in {seat}"));
        }
        self.bar(seat);
        Ok(())
    }

    /// A bar is on every copy of a key, unless the key is also ours.
    pub(super) fn is_barred(&self, id: &PlayerId) -> bool {
        let is_our_key = self.seating.is_some_and(|(_, ours)| ours.key == id.key);
        self.barred.iter().any(|barred| barred == id || barred.key == id.key && !is_our_key)
    }

    fn guest_of(&self, id: &PlayerId) -> Option<Guest> {
        let is_theirs = |connection: &GuestConnection| {
            connection.seating.is_some_and(|(_, other)| other == *id)
        };
        self.hosting()
            .guests
            .iter()
            .find(|(_, connection)| is_theirs(connection))
            .map(|(&guest, _)| guest)
    }

    pub(super) fn refuse(&mut self, guest: Guest, refusal: Refusal) {
        self.send_to(guest, &Down::Refusal(refusal));
        self.dismiss(guest);
    }

    pub(super) fn dismiss(&mut self, guest: Guest) {
        self.outputs.push_back(Output::Dismiss(guest));
        self.forget(guest);
    }

    /// Forgets a connection. A guest who was never dealt in loses the seat too.
    pub(in crate::ring) fn forget(&mut self, guest: Guest) {
        let connection = self.is_host().then(|| self.hosting_mut().guests.remove(&guest)).flatten();
        let Some(seating @ Some((_, id))) = connection.map(|connection| connection.seating) else {
            return;
        };
        if self.standing_now().member(&id).is_none() {
            let is_kept = |request: &Request| {
                request.player != id || matches!(request.kind, RequestKind::SignNet(..))
            };
            self.hosting_mut().requests.retain(is_kept);
        }
        self.drop_deck_of(seating);
    }

    /// Drops the next deck if this player is in it, since a guest forgets its key on reconnecting.
    fn drop_deck_of(&mut self, seating: Option<(SeatId, PlayerId)>) {
        let seats = self.shuffling.as_ref().map(|next| next.plan.keys.seats()).unwrap_or_default();
        if let Some((seat, _)) = seating.filter(|&(seat, _)| seats.contains(seat)) {
            self.hosting_mut().note_restart(seat);
            self.drop_deck();
        }
    }
}

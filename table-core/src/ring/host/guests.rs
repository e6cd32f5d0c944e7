//! Admitting a connection: finding it a seat, and bringing it up to date.

use std::time::Duration;

use nodealer_poker::{SeatId, SeatSet};

use super::{Stage, Visitor};
use crate::chat::ChatLimit;
use crate::ring::crypto::Crypto;
use crate::ring::requests::{Request, Wish};
use crate::ring::seat::Seat;
use crate::ring::standing::{MAX_PLAYERS, PlayerId};
use crate::ring::wire::{Down, Hello, Presence, Refusal, SideMessage, Welcome};
use crate::{Ending, Guest, Output, PublicKey};

const MAX_WATCHERS: usize = 16;
/// Players, watchers, and those who have yet to say which they are.
const MAX_CONNECTIONS: usize = 48;

impl<C: Crypto> Seat<C> {
    pub(in crate::ring) fn on_arrival(&mut self, guest: Guest, key: PublicKey) {
        if !self.is_host() || self.hosting().guests.len() >= MAX_CONNECTIONS {
            return self.outputs.push_back(Output::Dismiss(guest));
        }
        let stage = Stage::Arrived(self.now.saturating_add(self.config.timeout));
        let visitor = Visitor { key, place: None, stage, limit: ChatLimit::for_peer() };
        self.hosting_mut().guests.insert(guest, visitor);
    }

    pub(super) fn on_hello(&mut self, guest: Guest, key: PublicKey, hello: &Hello) {
        let place = match self.find_place(key, hello) {
            Ok(place) => place,
            Err(refusal) => return self.refuse(guest, refusal),
        };
        // Its old connection may be dead without our knowing.
        if let Some(old) = place.and_then(|(_, id)| self.guest_of(&id)) {
            // This hello was slow, and its sender has given up on it.
            if old > guest {
                return self.dismiss(guest);
            }
            self.hosting_mut().guests.remove(&old);
            self.refuse(old, Refusal::Replaced);
            self.drop_deck_of(place);
        }
        let due = self.now.saturating_add(self.config.timeout);
        if let Some(visitor) = self.hosting_mut().guests.get_mut(&guest) {
            (visitor.place, visitor.stage) =
                (place, Stage::HandingOver { due, hand: hello.hand, entries: 0 });
        }
        let (terms, hand) = (self.table.terms.clone(), self.first_open_hand());
        let place = place.map(|(seat, id)| (seat, id.copy));
        let seconds_left = |end: Duration| end.saturating_sub(self.now).as_secs() as u32;
        let level = self.stakes.level.end.map(|(level, end)| (level, seconds_left(end)));
        self.send_to(guest, &Down::Welcome(Welcome { terms, place, hand, level }));
    }

    fn find_place(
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
        let is_ours = |id: &PlayerId| self.place.is_some_and(|(_, ours)| ours == *id);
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
        match (self.places().find(|(_, other)| *other == id), self.free_seat()) {
            (Some(place), _) => Ok(Some(place)),
            _ if self.is_over() => Err(Refusal::Over),
            (None, Some(seat)) if has_room => Ok(Some((seat, id))),
            (None, _) => Err(Refusal::Full),
        }
    }

    /// Every seat that is held, asked for or promised, in that order.
    fn places(&self) -> impl Iterator<Item = (SeatId, PlayerId)> {
        let seated = self.standing_now().members.iter().map(|member| (member.seat, member.id));
        let asked = self.hosting().requests.iter().filter_map(|request| match request.wish {
            Wish::Sit(seat, _) => Some((seat, request.player)),
            _ => None,
        });
        let promised = self.hosting().guests.values().filter_map(|visitor| visitor.place);
        seated.chain(asked).chain(promised).chain(self.place)
    }

    fn free_seat(&self) -> Option<SeatId> {
        let taken: SeatSet = self.places().map(|(seat, _)| seat).collect();
        (self.table.seats() - taken).iter().next()
    }

    /// Once we have learnt that we were behind, two kinds of guest must connect again: those who are
    /// in step, and so take nothing more on trust, and those to whom we gave a wrong seat.
    pub(super) fn start_afresh(&mut self) {
        let is_misled = |it: &Visitor| {
            it.stage == Stage::InStep || it.place.is_some_and(|place| self.is_wrong(place))
        };
        let misled = self.hosting().guests.iter().filter(|(_, visitor)| is_misled(visitor));
        let misled: Vec<_> = misled.map(|(&guest, _)| guest).collect();
        misled.into_iter().for_each(|guest| self.dismiss(guest));
    }

    /// A host who has yet to be dealt in may find that its own seat is another's.
    pub(super) fn keep_a_seat(&mut self) -> Result<(), Ending> {
        if let Some((_, id)) = self.place.filter(|&place| self.is_wrong(place)) {
            let seat = self.free_seat().ok_or(Ending::TurnedAway(Refusal::Full.to_string()))?;
            self.take_place(Some((seat, id.copy)));
        }
        Ok(())
    }

    fn is_wrong(&self, (seat, id): (SeatId, PlayerId)) -> bool {
        match self.standing_now().member(&id) {
            Some(member) => member.seat != seat,
            None => self.standing_now().at(seat).is_some(),
        }
    }

    /// The guest has handed over its logs, and now gets ours.
    pub(super) fn on_synced(&mut self, guest: Guest, hand: Option<u64>) {
        let hand = hand.unwrap_or(self.record().hands + 1);
        self.logs_from(hand).into_iter().for_each(|entry| self.send_to(guest, &Down::Entry(entry)));
        let lineup = self
            .announcement
            .clone()
            .filter(|it| self.hand_in_play().is_none() && it.proposal.base == *self.record());
        if let Some(announcement) = lineup {
            self.send_to(guest, &Down::Lineup(announcement));
        }
        let (now, hosting) = (self.now, self.hosting_mut());
        let Some(visitor) = hosting.guests.get_mut(&guest) else { return };
        visitor.stage = Stage::InStep;
        if let Some((seat, _)) = visitor.place {
            hosting.late.remove(seat);
            hosting.unheard.remove(seat);
            hosting.gathering = hosting.gathering.map(|_| now);
        }
        if !self.announce_presence() {
            self.send_to(guest, &Down::Presence(self.presence));
        }
        self.send_to(guest, &Down::Synced);
        self.repeat_offer(guest);
        for closing in self.closings.clone() {
            self.send_to(guest, &Down::Side(SideMessage::Closing(closing)));
        }
    }

    /// Says whether it had changed.
    pub(super) fn announce_presence(&mut self) -> bool {
        let in_step =
            self.hosting().guests.values().filter(|visitor| visitor.stage == Stage::InStep);
        let seats: SeatSet = in_step.clone().filter_map(|visitor| Some(visitor.place?.0)).collect();
        let watchers = in_step.filter(|visitor| visitor.place.is_none()).count() as u8;
        let presence =
            Presence { connected: seats | self.own_seats(), host: self.seat(), watchers };
        presence != self.presence && self.announce(&Down::Presence(presence), None)
    }

    /// Dismisses those who are too slow to get in step, and those who have been barred.
    pub(super) fn watch_guests(&mut self) {
        let guests = self.hosting().guests.iter();
        let is_barred =
            |visitor: &Visitor| visitor.place.is_some_and(|(_, id)| self.is_barred(&id));
        let unsettled =
            guests.filter(|(_, visitor)| visitor.stage != Stage::InStep || is_barred(visitor));
        for (guest, stage) in
            unsettled.map(|(&guest, visitor)| (guest, visitor.stage)).collect::<Vec<_>>()
        {
            match stage {
                Stage::InStep => self.refuse(guest, Refusal::TurnedAway),
                Stage::Arrived(due) | Stage::HandingOver { due, .. } if self.has_come(due) => {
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
        let is_our_key = self.place.is_some_and(|(_, ours)| ours.key == id.key);
        self.barred.iter().any(|barred| barred == id || barred.key == id.key && !is_our_key)
    }

    fn guest_of(&self, id: &PlayerId) -> Option<Guest> {
        let is_theirs = |visitor: &Visitor| visitor.place.is_some_and(|(_, other)| other == *id);
        self.hosting()
            .guests
            .iter()
            .find(|(_, visitor)| is_theirs(visitor))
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

    /// A guest who was never dealt in gives up the seat with the connection.
    pub(in crate::ring) fn forget(&mut self, guest: Guest) {
        let visitor = self.is_host().then(|| self.hosting_mut().guests.remove(&guest)).flatten();
        let Some(place @ Some((_, id))) = visitor.map(|visitor| visitor.place) else { return };
        if self.standing_now().member(&id).is_none() {
            let is_kept = |request: &Request| {
                request.player != id || matches!(request.wish, Wish::SignNet(..))
            };
            self.hosting_mut().requests.retain(is_kept);
        }
        self.drop_deck_of(place);
    }

    /// A deck's key does not outlast its player's connection.
    fn drop_deck_of(&mut self, place: Option<(SeatId, PlayerId)>) {
        let seats = self.shuffling.as_ref().map(|next| next.plan.keys.seats()).unwrap_or_default();
        if let Some((seat, _)) = place.filter(|&(seat, _)| seats.contains(seat)) {
            self.hosting_mut().note_upset(seat);
            self.drop_deck();
        }
    }
}

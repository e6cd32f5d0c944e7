//! The exchange of logs on a new connection: what the host accepts of a guest's, and what it sends.

use nodealer_poker::SeatId;

use super::GuestStage;
use crate::Guest;
use crate::ring::crypto::Crypto;
use crate::ring::participant::Participant;
use crate::ring::requests::Roster;
use crate::ring::signed::Signed;
use crate::ring::wire::{Down, Entry, Opening, Refusal, SideMessage, Statement};

impl<C: Crypto> Participant<C> {
    /// Takes an entry of a guest's log. Only a host that has been away can lack a vote, an opening
    /// or a setting aside. The last two must be signed by more than one guest, or by us.
    pub(super) fn take_logged_entry(&mut self, guest: Guest, seat: Option<SeatId>, entry: Entry) {
        // A vote that another host passed on must count here too, or that guest may wait for a roll
        // that we know nothing of.
        let is_first_log = seat.is_some_and(|seat| self.hosting().logs_awaited.contains(seat));
        let in_play = self.hand_in_play();
        let (is_credible, is_ahead) = match entry {
            Entry::Said(vote @ Signed { body: Statement::Vote(_), .. })
                if !self.is_trusting && !is_first_log =>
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
            self.dismiss_misled_guests();
        } else if is_ahead {
            // This guest would stay connected and never sign in our hand.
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
        self.seating.is_some_and(|(_, id)| has_played(id)) || known >= 2 && 2 * known > others.len()
    }

    fn is_credibly_set_aside(&self) -> bool {
        self.wait().is_some_and(|wait| {
            let agreed = wait.consents & wait.voters;
            !(agreed & self.own_seats()).is_empty()
                || agreed.len() >= 2 && 2 * agreed.len() >= wait.voters.len()
        })
    }

    /// The guest has sent its logs, and now gets ours.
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
        let Some(connection) = hosting.guests.get_mut(&guest) else { return };
        connection.stage = GuestStage::Synced;
        if let Some((seat, _)) = connection.seating {
            hosting.late.remove(seat);
            hosting.logs_awaited.remove(seat);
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
}

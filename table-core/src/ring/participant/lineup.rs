//! Telling our player of the table: its terms, and who sits at it.

use nodealer_poker::{SeatSet, Seats};

use super::{Intent, Participant};
use crate::ring::crypto::Crypto;
use crate::ring::shuffling::Shuffling;
use crate::ring::signed::{Bytes, Hash};
use crate::ring::standing::Standing;
use crate::{Lineup, Output, TableEvent, TableStart};

/// What our player has been told of the table, and what is still to tell.
#[derive(Default)]
pub(super) struct Reported {
    has_started: bool,
    pub(super) is_resumed: bool,
    has_changed: bool,
    lineup: Option<Box<Lineup>>,
    /// Whom the host has left out.
    away: SeatSet,
    /// The last deck whose shuffles we checked, with its [`TableEvent::Shuffled`].
    deck: Option<Box<(Bytes, TableEvent)>>,
}

impl Reported {
    pub(super) fn has_started(&self) -> bool {
        self.has_started
    }

    pub(super) fn start_again(&mut self) {
        (self.has_started, self.lineup) = (false, None);
    }

    pub(super) fn note_change(&mut self) {
        self.has_changed = true;
    }

    pub(super) fn away(&self) -> SeatSet {
        self.away
    }

    pub(super) fn note_deck<C: Crypto>(&mut self, shuffling: &Shuffling<C>) {
        if let Some(done) = shuffling.deck().cloned().zip(shuffling.cost()) {
            self.deck = Some(Box::new(done));
        }
    }
}

impl<C: Crypto> Participant<C> {
    pub(in crate::ring) fn tell(&mut self, event: TableEvent) {
        if !matches!(event, TableEvent::Reconnecting { .. } | TableEvent::Warning(_)) {
            self.tell_start();
        }
        self.outputs.push_back(Output::Event(event));
    }

    fn tell_start(&mut self) {
        if std::mem::replace(&mut self.reported.has_started, true) {
            return;
        }
        let Lineup { names, keys, .. } = self.lineup();
        let amendments = self.standing_now().amendments;
        self.stakes.told = amendments.stakes;
        self.outputs.push_back(Output::Event(TableEvent::Start(TableStart {
            you: self.seat(),
            id: self.table.id.to_hex(),
            resumed: self.reported.is_resumed,
            seats: self.table.terms.seats,
            keys: Box::new(keys),
            names,
            settings: self.table.settings().amended(amendments),
            bought: Seats::default(),
            shuffle: None,
        })));
    }

    pub(super) fn set_roster(&mut self, roster: Standing, away: SeatSet) {
        (self.roster, self.reported.away) = (roster, away);
        self.reported.note_change();
    }

    pub(super) fn tell_lineup(&mut self) {
        if !std::mem::take(&mut self.reported.has_changed) {
            return;
        }
        self.tell_start();
        self.tell_new_stakes();
        let lineup = Box::new(self.lineup());
        if self.reported.lineup.as_ref() != Some(&lineup) {
            self.tell(TableEvent::Lineup(lineup.clone()));
            self.reported.lineup = Some(lineup);
        }
    }

    pub(super) fn tell_cost(&mut self, deck: &Bytes) {
        if let Some(checked) = self.reported.deck.take_if(|checked| checked.0 == *deck) {
            self.tell(checked.1);
        }
    }

    fn lineup(&self) -> Lineup {
        let (roster, table) = (&self.roster, &self.table);
        let with_chips = roster.with_chips(table);
        let in_the_game = roster.in_the_game(table);
        let broke = roster.members.iter().filter(|member| !in_the_game.contains(member.seat));
        let keys = roster.by_seat(|member| member.id.key);
        let code = Hash::of("line-up", &(table.id, keys)).to_hex();
        let mut lineup = Lineup {
            hands: roster.hands,
            names: roster.by_seat(|member| member.name.clone()),
            keys,
            stacks: roster.by_seat(|member| member.stack),
            net: roster.by_seat(|member| member.net),
            sitting_out: with_chips - (roster.willing(table) - self.reported.away),
            disconnected: keys.seats() - self.presence.connected - self.own_seats(),
            host: self.host_seat(),
            watchers: self.presence.watchers.into(),
            is_gathering: self.announcement.as_ref().is_some_and(|it| it.is_gathering),
            places: broke.map(|member| (member.seat, roster.place(member))).collect(),
            code: [0, 4, 8, 12].map(|start| &code[start..start + 4]).join(" "),
        };
        // Our own request to sit waits for the end of the hand in play.
        let is_coming = |&(seat, id): &_| {
            roster.at(seat).is_none()
                && (roster.find(&id).is_none() || self.intent != Intent::Leave)
        };
        if let Some((seat, id)) = self.seating.filter(is_coming) {
            let earlier = roster.find(&id);
            lineup.names.insert(seat, self.config.name.clone());
            lineup.keys.insert(seat, id.key);
            lineup.stacks.insert(seat, earlier.map_or(table.settings().stack, |it| it.stack));
            lineup.net.insert(seat, earlier.map_or(0, |it| it.net));
            lineup.sitting_out.insert(seat);
        }
        lineup
    }
}

//! Who sits where, with how many chips, after some number of hands.

use std::cmp::Reverse;

use nodealer_poker::{
    Chips, HandResult, HandTerms, MAX_STACK, SeatId, SeatSet, Seats, Stakes, next_button,
};
use serde::{Deserialize, Serialize};

use super::requests::SignedNet;
use super::signed::Hash;
use super::terms::Table;
use crate::settings::Amendments;
use crate::{Name, PublicKey};

/// How many players a table can have over its whole life.
pub(super) const MAX_PLAYERS: usize = 64;
/// Far beyond any real table, and far below what overflows.
const MAX_COUNT: u64 = 1 << 56;

/// A player. Programs that share a data folder share a key, and `copy` tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct PlayerId {
    pub(super) key: PublicKey,
    pub(super) copy: u8,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Member {
    pub(super) id: PlayerId,
    pub(super) name: Name,
    pub(super) seat: SeatId,
    pub(super) stack: Chips,
    pub(super) net: i64,
    pub(super) sits_out: bool,
    /// The number of their last request that was granted.
    pub(super) last_request: u64,
    /// The last hand for which they held a key.
    pub(super) last_hand: u64,
    /// When they went broke or left, and with what stack before that. It gives their place.
    pub(super) exit: Option<(u64, Chips)>,
    /// The loss that they signed on leaving. It is kept here so that later players hold it too.
    pub(super) signed_net: Option<Box<SignedNet>>,
}

impl Member {
    /// All that they have brought to the table.
    pub(super) fn bought(&self, table: &Table) -> Chips {
        table.settings().bought(self.stack, self.net)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Standing {
    pub(super) hands: u64,
    /// The final history of the last hand, or at first the table's id.
    pub(super) history: Hash,
    /// The button and the big blind of the last hand.
    pub(super) button: Option<[SeatId; 2]>,
    pub(super) amendments: Amendments,
    /// In seat order.
    pub(super) members: Vec<Member>,
    /// Those who have left. One who comes back has the same chips.
    pub(super) gone: Vec<Member>,
}

impl Standing {
    pub(super) fn empty(table: &Table) -> Self {
        let (amendments, members, gone) = Default::default();
        Self { hands: 0, history: table.id, button: None, amendments, members, gone }
    }

    pub(super) fn digest(&self) -> Hash {
        Hash::of("standing", self)
    }

    pub(super) fn everyone(&self) -> impl Iterator<Item = &Member> + Clone {
        self.gone.iter().chain(&self.members)
    }

    /// A player's entry, even if they have left.
    pub(super) fn find(&self, id: &PlayerId) -> Option<&Member> {
        self.everyone().find(|member| member.id == *id)
    }

    pub(super) fn member(&self, id: &PlayerId) -> Option<&Member> {
        self.members.iter().find(|member| member.id == *id)
    }

    pub(super) fn at(&self, seat: SeatId) -> Option<&Member> {
        self.members.iter().find(|member| member.seat == seat)
    }

    /// The seats of the members who pass `test`.
    pub(super) fn seats(&self, test: impl Fn(&Member) -> bool) -> SeatSet {
        self.members.iter().filter(|member| test(member)).map(|member| member.seat).collect()
    }

    pub(super) fn by_seat<T>(&self, value: impl Fn(&Member) -> T) -> Seats<T> {
        self.members.iter().map(|member| (member.seat, value(member))).collect()
    }

    pub(super) fn keys(&self, seats: SeatSet) -> Seats<PublicKey> {
        let chosen = self.members.iter().filter(|member| seats.contains(member.seat));
        chosen.map(|member| (member.seat, member.id.key)).collect()
    }

    pub(super) fn with_chips(&self, table: &Table) -> SeatSet {
        self.seats(|member| table.settings().reset_stacks || member.stack > 0)
    }

    /// Who wants cards and can pay for them.
    pub(super) fn willing(&self, table: &Table) -> SeatSet {
        self.with_chips(table) & self.seats(|member| !member.sits_out)
    }

    /// Who has chips, or may buy some.
    pub(super) fn in_the_game(&self, table: &Table) -> SeatSet {
        if table.settings().is_cash() { self.seats(|_| true) } else { self.with_chips(table) }
    }

    /// The stakes of the next hand.
    pub(super) fn stakes(&self, table: &Table) -> Stakes {
        table.settings().stakes_after(self.hands, self.amendments)
    }

    pub(super) fn is_over(&self, table: &Table) -> bool {
        let is_last = table.settings().hands.is_some_and(|hands| self.hands >= hands.get());
        is_last || self.hands > 0 && self.in_the_game(table).len() < 2
    }

    /// Whether some series of hands could have led here. This stops a standing that is taken on
    /// trust from creating chips or overflowing.
    pub(super) fn is_sound(&self, table: &Table) -> bool {
        let (settings, all) = (table.settings(), self.everyone());
        let is_sound = |(index, member): (usize, &Member)| {
            let stack_fits = match settings.reset_stacks {
                true => member.stack <= settings.stack * SeatId::COUNT as Chips,
                false => {
                    let bought = member.stack.checked_sub_signed(member.net);
                    let most = if settings.is_cash() { MAX_STACK } else { settings.stack };
                    bought.is_some_and(|bought| (settings.stack..=most).contains(&bought))
                }
            };
            stack_fits
                && member.net.unsigned_abs().max(member.last_request) < MAX_COUNT
                && table.seats().contains(member.seat)
                && all.clone().take(index).all(|earlier| earlier.id != member.id)
        };
        let Amendments { level, stakes } = self.amendments;
        let most_levels = settings.level_seconds.map_or(0, |_| self.hands.saturating_add(1));
        self.hands < MAX_COUNT
            && u64::from(level) <= most_levels
            && stakes
                .is_none_or(|stakes| settings.validate_change(stakes, table.terms.seats).is_ok())
            && all.clone().count() <= MAX_PLAYERS
            && self.members.is_sorted_by(|a, b| a.seat < b.seat)
            && all.clone().enumerate().all(is_sound)
            && all.map(|member| member.net).sum::<i64>() == 0
    }

    /// The terms of the next hand, if `players` can play one.
    pub(super) fn next_hand(&self, table: &Table, players: SeatSet) -> Option<HandTerms> {
        let settings = table.settings();
        let dealt = if table.is_tournament() { self.with_chips(table) } else { players };
        let stack = |seat| match self.at(seat) {
            Some(member) if !settings.reset_stacks => member.stack,
            _ => settings.stack,
        };
        let button = match self.button {
            Some([button, big_blind]) => next_button(button, big_blind, dealt),
            None => dealt.iter().next(),
        };
        let terms = HandTerms::new(self.hands + 1, self.stakes(table), button?, dealt.map(stack));
        terms.ok().filter(|_| players.len() >= 2 && !self.is_over(table))
    }

    /// Counts a hand that began from this standing.
    pub(super) fn settle(&mut self, table: &Table, terms: &HandTerms, result: &HandResult) {
        self.hands = result.number;
        self.button = Some([terms.button(), terms.blind_seats()[1]]);
        for member in &mut self.members {
            let Some(&stack) = result.stacks.get(member.seat) else { continue };
            if stack == 0 && table.settings().ends_at_bust() {
                member.exit = Some((result.number, member.stack));
            }
            (member.stack, member.net) =
                (stack, member.net.saturating_add(result.net[member.seat]));
        }
    }

    /// Moves the member in `seat` to those who have left.
    pub(super) fn remove(&mut self, seat: SeatId) {
        for mut member in self.members.extract_if(.., |member| member.seat == seat) {
            member.exit.get_or_insert((self.hands, member.stack));
            self.gone.push(member);
        }
    }

    /// The finishing place of `member`, from 1. Those still in rank by their net, and the rest by
    /// how late they went out.
    pub(super) fn place(&self, member: &Member) -> usize {
        let rank = |member: &Member| member.exit.map(Reverse).ok_or(Reverse(member.net));
        let is_better = |other: &&Member| match (rank(other), rank(member)) {
            (Err(_), Ok(_)) => true,
            (Ok(_), Err(_)) => false,
            (theirs, ours) => theirs < ours,
        };
        1 + self.everyone().filter(is_better).count()
    }
}

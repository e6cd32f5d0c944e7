//! What one match adds to a ledger, from any number of copies of its receipts.

use std::collections::HashSet;

use nodealer_link::PublicKey;
use nodealer_poker::{Chips, Seat};
use nodealer_table::{ChipValue, Receipts, Verified, VerifiedTable};

#[derive(Clone)]
pub(super) struct Score {
    pub(super) id: String,
    /// Two players choose their match's id, so it is theirs only together with their keys.
    pair: Option<[PublicKey; 2]>,
    /// For each ring hand that the copies hold, a hash of its deck and line-up.
    openings: HashSet<[u8; 32]>,
    /// How many hands came before those.
    skipped: u64,
    pub(super) chip_value: ChipValue,
    pub(super) hands: u64,
    pub(super) players: Vec<PlayerScore>,
    /// Hands that were begun and have no result.
    pub(super) unfinished: Vec<u64>,
}

#[derive(Clone)]
pub(super) struct PlayerScore {
    pub(super) key: PublicKey,
    /// Tells apart players who share a key.
    copy: u8,
    pub(super) name: String,
    /// What they had won by the hands that were skipped.
    first_net: i64,
    pub(super) net: i64,
    /// What they gave up in a hand that went on without the file's writer.
    pub(super) folded: Chips,
    /// Up to which hand they have signed, and what they had won by then.
    signed: (u64, i64),
    /// Who won what they lost after that, by place in [`Score::players`].
    lost_to: Vec<(usize, Chips)>,
}

/// Chips that a player lost without signing for them, with both players by their place.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Unsigned {
    pub(super) loser: usize,
    pub(super) winner: usize,
    pub(super) chips: i64,
}

impl Score {
    pub(super) fn of(receipts: Receipts) -> Option<Self> {
        match receipts {
            Receipts::HeadsUp(verified) => Some(Self::of_heads_up(*verified)),
            Receipts::Ring(table) => Some(Self::of_ring(*table)),
            _ => None,
        }
    }

    fn of_heads_up(verified: Verified) -> Self {
        let Verified { id, keys, names, settings, hands, net, unsettled, .. } = verified;
        let player_score = |seat| PlayerScore {
            key: keys[seat],
            copy: seat.index() as u8,
            name: names[seat].to_string(),
            first_net: 0,
            net: net[seat],
            folded: 0,
            signed: (hands, net[seat]),
            lost_to: Vec::new(),
        };
        Self {
            id,
            pair: Some(Seat::BOTH.map(|seat| keys[seat])),
            openings: HashSet::new(),
            skipped: 0,
            chip_value: settings.chip_value,
            hands,
            players: Seat::BOTH.map(player_score).into(),
            unfinished: Vec::from_iter((!unsettled.is_empty()).then_some(hands + 1)),
        }
    }

    fn of_ring(table: VerifiedTable) -> Self {
        let players = table.players.into_iter().map(|player| PlayerScore {
            key: player.key,
            copy: player.copy,
            name: player.name.to_string(),
            first_net: player.first_net,
            net: player.net,
            folded: player.folded,
            signed: (player.signed_hands, player.signed_net),
            lost_to: player.lost_to,
        });
        Self {
            id: table.id,
            pair: None,
            skipped: table.openings.first().map_or(0, |(hand, _)| hand.saturating_sub(1)),
            openings: table.openings.into_iter().map(|(_, hash)| hash).collect(),
            chip_value: table.settings.chip_value,
            hands: table.hands,
            players: players.collect(),
            unfinished: table.unfinished.into_iter().map(|(hand, _)| hand).collect(),
        }
    }

    /// Whether `shorter` is a copy of this match. A ring table's host could reuse an id, so that an
    /// earlier table is dropped as a copy of a later one. So copies must have a hand in common, or
    /// else the longer must start from the result that `our_key` has in the shorter.
    pub(super) fn includes(&self, shorter: &Self, our_key: Option<PublicKey>) -> bool {
        let continues = |was: &PlayerScore| {
            let now = self.same_player(was).map_or(0, |player| player.first_net);
            now == was.net || now < was.net && shorter.unfinished.contains(&(shorter.hands + 1))
        };
        (&self.id, self.pair) == (&shorter.id, shorter.pair)
            && (self.pair.is_some()
                || !self.openings.is_disjoint(&shorter.openings)
                || self.skipped >= shorter.hands && shorter.seats_of(our_key).all(continues))
    }

    /// Adds a copy that this one [includes](Self::includes).
    pub(super) fn merge(&mut self, mut other: Self, our_key: Option<PublicKey>) {
        // A forger could branch off at some hand and add worse ones that we never signed. Then the
        // shorter copy is the one to keep.
        let is_undercut = |was: &PlayerScore| {
            let (net, signed) = self.same_player(was).map_or((0, 0), |it| (it.net, it.signed.0));
            net < was.net && signed < was.signed.0 && self.skipped < other.hands
        };
        if other.seats_of(our_key).any(is_undercut) {
            std::mem::swap(self, &mut other);
        }
        for player in &mut self.players {
            let same = other.same_player(player);
            // A signature from elsewhere can add to its player's debt, and never take from it.
            if let Some((hands, net)) = same.map(|it| it.signed).filter(|it| it.0 > player.signed.0)
            {
                player.signed = (hands, net.min(player.signed.1));
            }
            if other.skipped < self.skipped {
                player.first_net = same.map_or(0, |same| same.first_net);
            }
        }
        self.skipped = self.skipped.min(other.skipped);
        self.openings.extend(other.openings);
    }

    fn same_player(&self, player: &PlayerScore) -> Option<&PlayerScore> {
        self.players.iter().find(|it| (it.key, it.copy) == (player.key, player.copy))
    }

    pub(super) fn seats_of(
        &self,
        key: Option<PublicKey>,
    ) -> impl DoubleEndedIterator<Item = &PlayerScore> {
        self.players.iter().filter(move |player| Some(player.key) == key)
    }

    /// A loss that its player has not signed for is taken back from those who won it or,
    /// where the file lacks those hands, from the table's winners.
    pub(super) fn unsigned_losses(&self) -> Vec<Unsigned> {
        let mut losses = Vec::new();
        for (loser, player) in self.players.iter().enumerate() {
            let Ok(chips) = Chips::try_from(player.signed.1.saturating_sub(player.net)) else {
                continue;
            };
            let others = || self.players.iter().enumerate().filter(|&(place, _)| place != loser);
            let winners = others().map(|(place, it)| (place, it.net.try_into().unwrap_or(0)));
            let everyone = others().map(|(place, _)| (place, 1));
            let weights = [player.lost_to.clone(), winners.collect(), everyone.collect()];
            let weights = weights.into_iter().find(|weights| weights.iter().any(|it| it.1 > 0));
            let shares = apportion(chips, &weights.unwrap_or_default());
            losses.extend(shares.into_iter().map(|(winner, chips)| Unsigned {
                loser,
                winner,
                chips: chips.cast_signed(),
            }));
        }
        losses
    }
}

/// Splits `chips` by weight into whole chips, losing none. Empty shares are left out.
fn apportion(mut chips: Chips, weights: &[(usize, Chips)]) -> Vec<(usize, Chips)> {
    let mut weight_left: u128 = weights.iter().map(|&(_, weight)| u128::from(weight)).sum();
    let share = |&(place, weight): &(usize, Chips)| {
        let share = (u128::from(chips) * u128::from(weight)).checked_div(weight_left)? as Chips;
        (chips, weight_left) = (chips - share, weight_left - u128::from(weight));
        (share > 0).then_some((place, share))
    };
    weights.iter().filter_map(share).collect()
}

#[cfg(test)]
mod tests;

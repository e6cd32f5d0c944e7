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
    /// A ring table's hands that the copies hold.
    openings: HashSet<[u8; 32]>,
    /// How many hands came before those.
    skipped: u64,
    pub(super) chip_value: ChipValue,
    pub(super) hands: u64,
    pub(super) players: Vec<Entrant>,
    /// Hands that were begun and have no result.
    pub(super) unfinished: Vec<u64>,
}

#[derive(Clone)]
pub(super) struct Entrant {
    pub(super) key: PublicKey,
    copy: u8,
    pub(super) name: String,
    /// What they had won by the hands that were skipped.
    first_net: i64,
    pub(super) net: i64,
    /// What they gave up in a hand that went on without the file's writer.
    pub(super) folded: Chips,
    /// Up to which hand they have signed, and what they had won by then.
    signed: (u64, i64),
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
            Receipts::HeadsUp(verified) => Some(Self::of_two(*verified)),
            Receipts::Ring(table) => Some(Self::of_ring(*table)),
            _ => None,
        }
    }

    fn of_two(verified: Verified) -> Self {
        let Verified { id, keys, names, settings, hands, net, unsettled, .. } = verified;
        let entrant = |seat| Entrant {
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
            players: Seat::BOTH.map(entrant).into(),
            unfinished: Vec::from_iter((!unsettled.is_empty()).then_some(hands + 1)),
        }
    }

    fn of_ring(table: VerifiedTable) -> Self {
        let players = table.players.into_iter().map(|player| Entrant {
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

    /// Whether `shorter` is a copy of this match. A ring table's host can use an id twice, to have
    /// one evening pass for the start of another. So copies must have a hand in common, or else one
    /// must take up `our` own result where the other left it.
    pub(super) fn includes(&self, shorter: &Self, our: Option<PublicKey>) -> bool {
        let takes_up = |was: &Entrant| {
            let now = self.twin(was).map_or(0, |player| player.first_net);
            now == was.net || now < was.net && shorter.unfinished.contains(&(shorter.hands + 1))
        };
        (&self.id, self.pair) == (&shorter.id, shorter.pair)
            && (self.pair.is_some()
                || !self.openings.is_disjoint(&shorter.openings)
                || self.skipped >= shorter.hands && shorter.seats_of(our).all(takes_up))
    }

    /// Adds a copy that this one [includes](Self::includes).
    pub(super) fn merge(&mut self, mut other: Self, our: Option<PublicKey>) {
        // Stops a copy that leaves the real table at some hand, and goes on without our signatures.
        let is_undercut = |was: &Entrant| {
            let (net, signed) = self.twin(was).map_or((0, 0), |it| (it.net, it.signed.0));
            net < was.net && signed < was.signed.0 && self.skipped < other.hands
        };
        if other.seats_of(our).any(is_undercut) {
            std::mem::swap(self, &mut other);
        }
        for player in &mut self.players {
            let twin = other.twin(player);
            // A signature from elsewhere can add to its player's debt, and never take from it.
            if let Some((hands, net)) = twin.map(|it| it.signed).filter(|it| it.0 > player.signed.0)
            {
                player.signed = (hands, net.min(player.signed.1));
            }
            if other.skipped < self.skipped {
                player.first_net = twin.map_or(0, |twin| twin.first_net);
            }
        }
        self.skipped = self.skipped.min(other.skipped);
        self.openings.extend(other.openings);
    }

    fn twin(&self, player: &Entrant) -> Option<&Entrant> {
        self.players.iter().find(|it| (it.key, it.copy) == (player.key, player.copy))
    }

    pub(super) fn seats_of(
        &self,
        key: Option<PublicKey>,
    ) -> impl DoubleEndedIterator<Item = &Entrant> {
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

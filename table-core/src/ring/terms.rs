//! What stays the same for a whole ring table.

use nodealer_poker::{Card, SeatSet, Seats};
use serde::{Deserialize, Serialize};

use super::crypto::DeckName;
use super::signed::Hash;
use crate::{PublicKey, Settings, SettingsError};

/// The terms as they are sent, signed and stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Terms {
    /// Makes the table's id unlike any other's.
    pub(super) nonce: Hash,
    pub(super) seats: usize,
    pub(super) settings: Settings,
}

/// Terms that can be played, with their hash. Every signature at the table covers that id.
#[derive(Debug)]
pub(super) struct Table {
    pub(super) terms: Terms,
    pub(super) id: Hash,
}

impl Table {
    pub(super) fn new(terms: Terms) -> Result<Self, SettingsError> {
        terms.settings.validate_for(terms.seats)?;
        Ok(Self { id: Hash::of("table", &terms), terms })
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.terms.settings
    }

    pub(super) fn seats(&self) -> SeatSet {
        SeatSet::first(self.terms.seats)
    }

    /// In a tournament, a seat that is away still pays its blinds.
    pub(super) fn is_tournament(&self) -> bool {
        self.settings().blinds_rise() && self.settings().ends_at_bust()
    }

    pub(super) fn deck_name(&self, deck: Hash, keys: &Seats<PublicKey>) -> DeckName {
        DeckName { table: self.id, deck, players: keys.values().copied().collect() }
    }
}

pub(super) fn whole_deck() -> Vec<u16> {
    (0..Card::COUNT).collect()
}

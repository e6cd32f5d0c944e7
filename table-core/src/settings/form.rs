//! The settings as they are sent, signed and saved.

use std::num::NonZeroU64;

use nodealer_circuit_gen::ShuffleKind;
use nodealer_poker::{Betting, Chips, Game};
use serde::{Deserialize, Serialize};

use super::Settings;

/// Version 1 of the receipts and of saved matches holds this, by name and by position. A new
/// setting needs a new form beside it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename = "Settings")]
pub(crate) struct SettingsV1 {
    game: Game,
    betting: Betting,
    stack: Chips,
    blinds: [Chips; 2],
    ante: Chips,
    #[serde(with = "shuffle_name")]
    shuffle: Option<ShuffleKind>,
    hands: Option<NonZeroU64>,
    reset_stacks: bool,
    blinds_up: Option<NonZeroU64>,
    clock: u32,
}

impl From<Settings> for SettingsV1 {
    fn from(settings: Settings) -> Self {
        let Settings {
            game,
            betting,
            stack,
            blinds,
            ante,
            shuffle,
            hands,
            reset_stacks,
            blinds_up,
            clock,
        } = settings;
        Self { game, betting, stack, blinds, ante, shuffle, hands, reset_stacks, blinds_up, clock }
    }
}

impl From<SettingsV1> for Settings {
    fn from(form: SettingsV1) -> Self {
        let SettingsV1 {
            game,
            betting,
            stack,
            blinds,
            ante,
            shuffle,
            hands,
            reset_stacks,
            blinds_up,
            clock,
        } = form;
        Self { game, betting, stack, blinds, ante, shuffle, hands, reset_stacks, blinds_up, clock }
    }
}

/// A shuffle travels by name, so that adding a kind renumbers nothing.
mod shuffle_name {
    use nodealer_circuit_gen::ShuffleKind;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(super) fn serialize<S: Serializer>(
        kind: &Option<ShuffleKind>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        kind.map(|kind| kind.to_string()).serialize(to)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Option<ShuffleKind>, D::Error> {
        let name = Option::<String>::deserialize(from)?;
        name.map(|name| name.parse().map_err(|_| D::Error::custom("unknown shuffle"))).transpose()
    }
}

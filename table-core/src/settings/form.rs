//! The settings as they are sent, signed and saved.

use std::num::{NonZeroU32, NonZeroU64};

use nodealer_circuit_gen::ShuffleKind;
use nodealer_poker::{Betting, Chips, Game};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{ChipValue, Settings};

/// The settings of the first release. Version 1 of a saved match holds them by position.
#[derive(Serialize, Deserialize)]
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

/// The later settings.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Additions {
    buy_in: Option<[Chips; 2]>,
    level_seconds: Option<NonZeroU32>,
    time_bank: u32,
    chip_value: ChipValue,
    guest_starts: bool,
}

/// The form for people, which leaves out the additions if none is in use.
#[derive(Serialize, Deserialize)]
struct Named {
    #[serde(flatten)]
    first: SettingsV1,
    #[serde(flatten, skip_serializing_if = "Additions::are_unused")]
    additions: Additions,
}

impl Additions {
    fn are_unused(&self) -> bool {
        *self == Self::default()
    }
}

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self { game, betting, stack, blinds, ante, shuffle, hands, .. } = *self;
        let Self { reset_stacks, blinds_up, clock, .. } = *self;
        let Self { buy_in, level_seconds, time_bank, chip_value, guest_starts, .. } = *self;
        let first = SettingsV1 {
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
        };
        let additions = Additions { buy_in, level_seconds, time_bank, chip_value, guest_starts };
        match to.is_human_readable() {
            true => Named { first, additions }.serialize(to),
            false => (first, additions).serialize(to),
        }
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let (first, additions) = match from.is_human_readable() {
            true => Named::deserialize(from).map(|named| (named.first, named.additions))?,
            false => <(SettingsV1, Additions)>::deserialize(from)?,
        };
        let Additions { buy_in, level_seconds, time_bank, chip_value, guest_starts } = additions;
        Ok(Self { buy_in, level_seconds, time_bank, chip_value, guest_starts, ..first.into() })
    }
}

impl From<SettingsV1> for Settings {
    fn from(form: SettingsV1) -> Self {
        let SettingsV1 { game, betting, stack, blinds, ante, shuffle, hands, .. } = form;
        let SettingsV1 { reset_stacks, blinds_up, clock, .. } = form;
        let later = Self::default();
        Self {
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
            ..later
        }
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

//! What carries over from one hand to the next.

use nodealer_mpc::Seat;
use nodealer_poker::{Chips, HandSetup, PerSeat};
use serde::{Deserialize, Serialize};

use crate::settings::Settings;

/// The standing after some settled hands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Score {
    pub(crate) hands: u64,
    pub(crate) stacks: PerSeat<Chips>,
    pub(crate) net: PerSeat<i64>,
}

impl Score {
    pub(crate) fn new(stack: Chips) -> Self {
        Self { hands: 0, stacks: PerSeat::from_fn(|_| stack), net: PerSeat::from_fn(|_| 0) }
    }

    fn next_stacks(&self, settings: &Settings) -> PerSeat<Chips> {
        PerSeat::from_fn(
            |seat| if settings.reset_stacks { settings.stack } else { self.stacks[seat] },
        )
    }

    pub(crate) fn is_final(&self, settings: &Settings) -> bool {
        let stacks = self.next_stacks(settings);
        stacks.host == 0
            || stacks.guest == 0
            || settings.hands.is_some_and(|hands| self.hands >= hands.get())
    }

    pub(crate) fn next_hand(&self, settings: &Settings) -> HandSetup {
        let button = if self.hands.is_multiple_of(2) { Seat::Host } else { Seat::Guest };
        HandSetup::new(
            self.hands + 1,
            settings.game,
            settings.betting,
            button,
            settings.stakes_after(self.hands, Default::default()).blinds,
            settings.ante,
            self.next_stacks(settings),
        )
        .expect("the settings are valid and neither player is broke")
    }

    pub(crate) fn settle(&mut self, settings: &Settings, stacks: PerSeat<Chips>) {
        let before = self.next_stacks(settings);
        for seat in Seat::BOTH {
            let won = stacks[seat].cast_signed() - before[seat].cast_signed();
            self.net[seat] = self.net[seat].saturating_add(won);
        }
        self.stacks = stacks;
        self.hands += 1;
    }
}

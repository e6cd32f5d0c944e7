//! What carries over from one hand of two players to the next.

use nodealer_mpc::Seat;
use nodealer_poker::{Chips, HandSetup, PerSeat, Stakes};
use serde::{Deserialize, Serialize};

use crate::settings::{Amendments, Settings};

/// The standing after some settled hands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Score {
    pub(crate) hands: u64,
    pub(crate) stacks: PerSeat<Chips>,
    pub(crate) net: PerSeat<i64>,
    pub(crate) amendments: Amendments,
}

/// What changes before a hand. It is a line of the receipts, which both sign.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Change {
    /// The hand.
    pub(crate) before: u64,
    pub(crate) bought: PerSeat<Chips>,
    #[serde(flatten)]
    pub(crate) amendments: Amendments,
}

impl Score {
    pub(crate) fn new(stack: Chips) -> Self {
        let (stacks, net) = (PerSeat::from_fn(|_| stack), PerSeat::from_fn(|_| 0));
        Self { hands: 0, stacks, net, amendments: Amendments::default() }
    }

    fn next_stacks(&self, settings: &Settings) -> PerSeat<Chips> {
        PerSeat::from_fn(
            |seat| if settings.reset_stacks { settings.stack } else { self.stacks[seat] },
        )
    }

    pub(crate) fn is_broke(&self, settings: &Settings, seat: Seat) -> bool {
        self.next_stacks(settings)[seat] == 0
    }

    pub(crate) fn is_final(&self, settings: &Settings) -> bool {
        !settings.is_cash() && Seat::BOTH.into_iter().any(|seat| self.is_broke(settings, seat))
            || settings.hands.is_some_and(|hands| self.hands >= hands.get())
    }

    /// All that `seat` has brought to the table.
    pub(crate) fn bought(&self, settings: &Settings, seat: Seat) -> Chips {
        settings.bought(self.stacks[seat], self.net[seat])
    }

    /// Whether `seat` may go into the next hand having bought this many chips, which may be none.
    pub(crate) fn allows_purchase(&self, settings: &Settings, seat: Seat, chips: Chips) -> bool {
        match chips {
            0 => !self.is_broke(settings, seat),
            _ => settings.check_purchase(self.stacks[seat], self.net[seat], chips).is_ok(),
        }
    }

    /// The standing from which the next hand begins, if the table allows this change.
    pub(crate) fn changed(&self, settings: &Settings, change: &Change) -> Option<Self> {
        let Change { bought, amendments, .. } = *change;
        let may_buy = |seat| self.allows_purchase(settings, seat, bought[seat]);
        (Seat::BOTH.into_iter().all(may_buy) && settings.allows(self.amendments, amendments, 2))
            .then(|| {
                let stacks = PerSeat::from_fn(|seat| self.stacks[seat] + bought[seat]);
                Self { stacks, amendments, ..*self }
            })
    }

    /// Gives `None` if a player is broke.
    pub(crate) fn next_hand(&self, settings: &Settings) -> Option<HandSetup> {
        let is_guests = self.hands.is_multiple_of(2) == settings.guest_starts;
        let button = if is_guests { Seat::Guest } else { Seat::Host };
        let Stakes { game, betting, blinds, ante, .. } =
            settings.stakes_after(self.hands, self.amendments);
        let stacks = self.next_stacks(settings);
        HandSetup::new(self.hands + 1, game, betting, button, blinds, ante, stacks).ok()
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

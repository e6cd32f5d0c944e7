//! What a watchful player remembers of the opponent: this hand's bets, and their habits.

use nodealer_mpc::Seat;

use crate::{Card, Event, HandCategory, SeenAction, old::pot::Pot};

/// A count is halved when it reaches this, so that a change of style shows.
const MEMORY: u32 = 120;
/// How many sightings weigh as much as the assumption of an ordinary player.
const PRIOR_WEIGHT: f32 = 8.0;

/// How often something happened when it could have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Frequency {
    times: u32,
    chances: u32,
}

impl Frequency {
    fn record(&mut self, happened: bool) {
        self.times += u32::from(happened);
        self.chances += 1;
        if self.chances == MEMORY {
            self.times = self.times.div_ceil(2);
            self.chances /= 2;
        }
    }

    fn estimate(self, prior: f32, weight: f32) -> f32 {
        (self.times as f32 + prior * weight) / (self.chances as f32 + weight)
    }
}

/// Where in a hand a betting decision falls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Spot {
    /// The betting round, from 0.
    pub(crate) round: usize,
    /// The bets and raises so far in that round, by either player.
    pub(crate) raises: u32,
}

impl Spot {
    /// Habits are kept apart for the first round and the rest, with and without a raise to answer.
    fn habit(self) -> usize {
        2 * usize::from(self.round > 0) + usize::from(self.raises > 0)
    }
}

/// A betting decision that kept the opponent in the hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wager {
    Check,
    Call,
    Raise { percent_of_pot: u64 },
}

/// One seat's notes on the other, taken from its events.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Notes {
    spot: Spot,
    wagers: Vec<(Spot, Wager)>,
    drew: Option<usize>,
    raises: [Frequency; 4],
    folds: [Frequency; 4],
    draws: [Frequency; 6],
    bluffs: Frequency,
}

impl Notes {
    /// Takes in the next event of seat `us`, given the pot and the board as they were before it.
    pub(crate) fn observe(&mut self, us: Seat, pot: &Pot, board: &[Card], event: &Event) {
        match event {
            Event::Hand { .. } => {
                self.spot = Spot::default();
                self.wagers.clear();
                // Counted only now, so that a rare draw is not evidence against itself.
                if let Some(drew) = self.drew.take() {
                    for (count, frequency) in self.draws.iter_mut().enumerate() {
                        frequency.record(count == drew);
                    }
                }
            }
            Event::Board { .. } => self.spot = Spot { round: self.spot.round + 1, raises: 0 },
            Event::Action { seat, action: SeenAction::Draw { count, .. }, .. } => {
                self.spot = Spot { round: 1, raises: 0 };
                if *seat != us {
                    self.drew = Some(*count);
                }
            }
            Event::Action { seat, action, .. } => {
                if *seat != us {
                    self.observe_bet(*seat, pot, action);
                }
                self.spot.raises += u32::from(matches!(action, SeenAction::Raise { .. }));
            }
            Event::Show { seat, cards } if *seat != us && self.spot.round > 0 && self.raised() => {
                let held = HandCategory::of(&[cards, board].concat());
                self.bluffs.record(held == HandCategory::of(board));
            }
            _ => {}
        }
    }

    fn observe_bet(&mut self, them: Seat, pot: &Pot, action: &SeenAction) {
        let habit = self.spot.habit();
        let owed = pot.owed(them);
        let wager = match *action {
            SeenAction::Fold => None,
            SeenAction::Check => Some(Wager::Check),
            SeenAction::Call => Some(Wager::Call),
            SeenAction::Raise { to } => {
                let by = to.saturating_sub(pot.current_bet());
                let after_calling = pot.total().saturating_add(owed).max(1);
                Some(Wager::Raise { percent_of_pot: by.saturating_mul(100) / after_calling })
            }
            SeenAction::Draw { .. } | SeenAction::Muck => return,
        };
        if owed > 0 {
            self.folds[habit].record(wager.is_none());
        }
        if !pot.anyone_all_in() && pot.stacks[them] > owed {
            self.raises[habit].record(matches!(wager, Some(Wager::Raise { .. })));
        }
        self.wagers.extend(wager.map(|wager| (self.spot, wager)));
    }

    /// Where the hand stands.
    pub(crate) fn spot(&self) -> Spot {
        self.spot
    }

    /// The opponent's betting in this hand.
    pub(crate) fn wagers(&self) -> &[(Spot, Wager)] {
        &self.wagers
    }

    /// Whether the opponent has bet or raised in this round.
    pub(crate) fn raised(&self) -> bool {
        self.wagers.iter().any(|(spot, wager)| {
            spot.round == self.spot.round && matches!(wager, Wager::Raise { .. })
        })
    }

    /// How often the opponent bets or raises in such a spot.
    pub(crate) fn raise_rate(&self, spot: Spot) -> f32 {
        // A player who bets every time is likely to raise a lot too, before we have seen it.
        let opens = self.raises[Spot { raises: 0, ..spot }.habit()].estimate(0.4, PRIOR_WEIGHT);
        match spot.raises {
            0 => opens,
            _ => self.raises[spot.habit()].estimate(0.8 * opens * opens, PRIOR_WEIGHT),
        }
    }

    /// How often the opponent folds in such a spot.
    pub(crate) fn fold_rate(&self, spot: Spot) -> f32 {
        self.folds[spot.habit()].estimate([0.2, 0.3, 0.0, 0.45][spot.habit()], PRIOR_WEIGHT)
    }

    /// How often the opponent, having bet at the end, shows nothing.
    pub(crate) fn bluff_rate(&self) -> f32 {
        self.bluffs.estimate(0.12, PRIOR_WEIGHT)
    }

    /// How often the opponent draws `count` cards, where a sound player's rate is `sound`.
    pub(crate) fn draw_rate(&self, count: usize, sound: f32) -> f32 {
        self.draws.get(count).map_or(sound, |seen| seen.estimate(sound, 3.0 * PRIOR_WEIGHT))
    }
}

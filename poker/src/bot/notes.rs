//! What the `strong` bot remembers of each opponent: this hand's bets, and their habits.

use crate::{Act, ChipCounts, HandCategory, HandEvent, HandView, SeatId, SeatSet};

/// A count is halved when it reaches this, so that a change of style shows.
const MEMORY: u32 = 120;
/// The rates assumed of an ordinary player count as this many observations.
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
pub(super) struct Spot {
    /// The betting round, from 0.
    pub(super) round: usize,
    /// The bets and raises so far in that round, by anyone.
    pub(super) raises: u32,
}

impl Spot {
    pub(super) fn of(view: &HandView) -> Spot {
        Spot { round: view.street_index(), raises: view.raises() }
    }

    /// Habits are kept apart for the first round and the rest, with and without a raise to answer.
    fn habit(self) -> usize {
        2 * usize::from(self.round > 0) + usize::from(self.raises > 0)
    }
}

/// A betting decision that kept the opponent in the hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wager {
    Check,
    Call,
    Raise { percent_of_pot: u64 },
}

/// One seat's notes on all the others, taken from its events.
#[derive(Default)]
pub(super) struct Notebook {
    notes: [Notes; SeatId::COUNT],
    /// The chips before the event being observed.
    chips: ChipCounts,
    /// Who could win before it.
    contenders: SeatSet,
}

impl Notebook {
    pub(super) fn on(&self, seat: SeatId) -> &Notes {
        &self.notes[seat.index()]
    }

    /// Takes in the event that has just been applied to `view`.
    pub(super) fn observe(&mut self, view: &HandView, event: &HandEvent) {
        match event {
            HandEvent::Start(terms) => {
                for (seat, notes) in SeatSet::first(SeatId::COUNT).iter().zip(&mut self.notes) {
                    match terms.seats().contains(seat) {
                        true => notes.start_hand(terms.seats().len()),
                        // Somebody else may be the next to play from an empty seat.
                        false => *notes = Notes::default(),
                    }
                }
            }
            // The moves of a seat that was put out are not its own.
            HandEvent::Acted { seat, act, .. } if self.contenders.contains(*seat) => {
                self.observe_act(view, *seat, act);
            }
            HandEvent::Show { seat, cards } => {
                let (notes, round) = (&mut self.notes[seat.index()], view.street_index());
                if round > 0 && notes.raised_in(round) {
                    let held = view.spec().category(cards, view.board());
                    notes.bluffs.record(held <= HandCategory::of(view.board()));
                }
            }
            _ => {}
        }
        (self.chips, self.contenders) = (*view.chips(), view.contenders());
    }

    fn observe_act(&mut self, view: &HandView, seat: SeatId, act: &Act) {
        let (notes, chips) = (&mut self.notes[seat.index()], &self.chips);
        let (mut spot, owed) = (Spot::of(view), chips.owed(seat));
        let wager = match *act {
            Act::Fold => None,
            Act::Check => Some(Wager::Check),
            Act::Call(_) => Some(Wager::Call),
            Act::Bet(to) | Act::Raise(to) => {
                spot.raises = spot.raises.saturating_sub(1);
                let by = to.saturating_sub(chips.current_bet());
                let after_calling = chips.pot.saturating_add(owed).max(1);
                Some(Wager::Raise { percent_of_pot: by.saturating_mul(100) / after_calling })
            }
            Act::Draw { count, .. } => return notes.drew = Some(count),
            Act::Muck => return,
        };
        if owed > 0 {
            notes.folds[spot.habit()].record(wager.is_none());
        }
        let can_answer = |other| chips.all_in_total(other) > chips.current_bet();
        if can_answer(seat) && (self.contenders - seat).iter().any(can_answer) {
            notes.raises[spot.habit()].record(matches!(wager, Some(Wager::Raise { .. })));
        }
        notes.wagers.extend(wager.map(|wager| (spot, wager)));
    }
}

/// The notes on one opponent.
#[derive(Default)]
pub(super) struct Notes {
    /// 0 heads-up, and nearer 1 the more are dealt in. An ordinary player starts fewer hands then.
    crowd: f32,
    wagers: Vec<(Spot, Wager)>,
    drew: Option<usize>,
    raises: [Frequency; 4],
    folds: [Frequency; 4],
    draws: [Frequency; 6],
    bluffs: Frequency,
}

impl Notes {
    fn start_hand(&mut self, players: usize) {
        self.crowd = 1.0 - 2.0 / players as f32;
        self.wagers.clear();
        // Counted only now, so that a rare draw is not evidence against itself.
        if let Some(drew) = self.drew.take() {
            for (count, frequency) in self.draws.iter_mut().enumerate() {
                frequency.record(count == drew);
            }
        }
    }

    /// The opponent's betting in this hand.
    pub(super) fn wagers(&self) -> &[(Spot, Wager)] {
        &self.wagers
    }

    /// Whether the opponent has bet or raised in this hand's `round`.
    pub(super) fn raised_in(&self, round: usize) -> bool {
        let is_raise = |wager: &Wager| matches!(wager, Wager::Raise { .. });
        self.wagers.iter().any(|(spot, wager)| spot.round == round && is_raise(wager))
    }

    /// How often the opponent bets or raises in such a spot.
    pub(super) fn raise_rate(&self, spot: Spot) -> f32 {
        let usual = if spot.round == 0 { 0.4 - 0.3 * self.crowd } else { 0.4 };
        // A player who bets every time is likely to raise a lot too, before we have seen it.
        let opens = self.raises[Spot { raises: 0, ..spot }.habit()].estimate(usual, PRIOR_WEIGHT);
        match spot.raises {
            0 => opens,
            _ => self.raises[spot.habit()].estimate(0.8 * opens * opens, PRIOR_WEIGHT),
        }
    }

    /// How often the opponent folds in such a spot.
    pub(super) fn fold_rate(&self, spot: Spot) -> f32 {
        let usual = [0.2 + 0.6 * self.crowd, 0.3 + 0.6 * self.crowd, 0.0, 0.45];
        self.folds[spot.habit()].estimate(usual[spot.habit()], PRIOR_WEIGHT)
    }

    /// How often the opponent, having bet at the end, shows nothing.
    pub(super) fn bluff_rate(&self) -> f32 {
        self.bluffs.estimate(0.12, PRIOR_WEIGHT)
    }

    /// How often the opponent draws `count` cards, where a sound player's rate is `sound`.
    pub(super) fn draw_rate(&self, count: usize, sound: f32) -> f32 {
        self.draws.get(count).map_or(sound, |seen| seen.estimate(sound, 3.0 * PRIOR_WEIGHT))
    }
}

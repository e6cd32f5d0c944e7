//! Programs that play a seat.

mod holding;
mod notes;
mod range;
mod showdowns;
mod situation;
mod strong;
#[cfg(test)]
mod tests;

use rand::RngExt;
use rand_chacha::ChaCha20Rng;

use self::strong::StrongBot;
use crate::{Action, Decision, HandEvent, HandView, Options, RaiseRange, names::named};

/// A player at a table of any size, who knows only what its seat has seen.
///
/// The game and the players may change from hand to hand.
pub trait Strategy: Send {
    /// Takes in this seat's next event, which has already been applied to `view`.
    fn observe(&mut self, view: &HandView, event: &HandEvent) {
        let _ = (view, event);
    }

    /// Chooses one of `decision`'s options.
    fn decide(&mut self, view: &HandView, decision: &Decision) -> Action;
}

/// The built-in bots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BotKind {
    /// Checks or calls, stands pat and shows.
    Call,
    /// Tries every kind of legal action, without looking at its cards.
    Random,
    /// Weighs its chances against the pot odds, bluffs, and adapts to each opponent's habits,
    /// which it learns from the events that it observes.
    Strong,
}

named!(BotKind { Call => "call", Random => "random", Strong => "strong" });

impl BotKind {
    /// Makes a player that draws its random choices from `rng`.
    pub fn strategy(self, rng: ChaCha20Rng) -> Box<dyn Strategy> {
        match self {
            BotKind::Call => Box::new(CallBot),
            BotKind::Random => Box::new(RandomBot(rng)),
            BotKind::Strong => Box::new(StrongBot::new(rng)),
        }
    }
}

fn stay_in(options: &Options) -> Action {
    if options.call.is_some() { Action::Call } else { options.passive() }
}

struct CallBot;

impl Strategy for CallBot {
    fn decide(&mut self, _: &HandView, decision: &Decision) -> Action {
        stay_in(&decision.options)
    }
}

struct RandomBot(ChaCha20Rng);

impl Strategy for RandomBot {
    fn decide(&mut self, view: &HandView, decision: &Decision) -> Action {
        let rng = &mut self.0;
        match decision.options {
            Options { draw: true, .. } => {
                // Picking the count first makes standing pat as common as any other draw.
                let mut discard = view.cards().to_vec();
                for _ in 0..rng.random_range(0..=discard.len()) {
                    discard.swap_remove(rng.random_range(0..discard.len()));
                }
                Action::Draw { discard }
            }
            Options { muck: true, .. } if rng.random_ratio(1, 5) => Action::Muck,
            Options { fold: true, .. } if rng.random_ratio(1, 7) => Action::Fold,
            Options { raise: Some(RaiseRange { min, max }), .. } if rng.random_ratio(2, 5) => {
                // Mostly small, so that hands reach the later streets.
                let to = match rng.random_range(0..10) {
                    0 => max,
                    1 => rng.random_range(min..=max),
                    2..5 => rng.random_range(min..=min.saturating_add(decision.chips.pot).min(max)),
                    _ => min,
                };
                Action::Raise { to }
            }
            _ => stay_in(&decision.options),
        }
    }
}

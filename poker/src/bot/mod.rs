//! Programs that play a seat.

mod holding;
mod range;
mod strong;
#[cfg(test)]
mod tests;

use rand::RngExt;
use rand_chacha::ChaCha20Rng;

use self::strong::StrongBot;
use crate::{Action, Options, RaiseRange, Turn, View, names::named};

/// A player that knows only what its seat has seen.
pub trait Bot: Send {
    /// Chooses one of `turn`'s options.
    fn decide(&mut self, view: &View, turn: &Turn) -> Action;
}

/// The built-in bots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BotKind {
    /// Checks or calls, stands pat and shows.
    Call,
    /// Tries every kind of legal action, without looking at its cards.
    Random,
    /// Weighs its chances against the pot odds, bluffs, and adapts to its opponent's habits, which
    /// it learns if one [`View`] follows the whole match.
    Strong,
}

named!(BotKind { Call => "call", Random => "random", Strong => "strong" });

impl BotKind {
    /// Makes a bot that takes its chances from `rng`.
    pub fn build(self, rng: ChaCha20Rng) -> Box<dyn Bot> {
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

impl Bot for CallBot {
    fn decide(&mut self, _: &View, turn: &Turn) -> Action {
        stay_in(&turn.options)
    }
}

struct RandomBot(ChaCha20Rng);

impl Bot for RandomBot {
    fn decide(&mut self, view: &View, turn: &Turn) -> Action {
        let rng = &mut self.0;
        match turn.options {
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
                    2..5 => rng.random_range(min..=min.saturating_add(turn.pot).min(max)),
                    _ => min,
                };
                Action::Raise { to }
            }
            _ => stay_in(&turn.options),
        }
    }
}

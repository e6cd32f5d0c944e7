//! Programs that play one of two seats.

use rand_chacha::ChaCha20Rng;

use crate::{Action, BotKind, HandView, Strategy, Turn, View};

/// A player that knows only what its seat has seen.
pub trait Bot: Send {
    /// Chooses one of `turn`'s options.
    fn decide(&mut self, view: &View, turn: &Turn) -> Action;
}

impl BotKind {
    /// Makes a bot that draws its random choices from `rng`. It observes the events that reached
    /// its [`View`] between decisions, so it learns most if one view follows the whole match.
    pub fn build(self, rng: ChaCha20Rng) -> Box<dyn Bot> {
        Box::new(Adapter { strategy: self.strategy(rng), last: None })
    }
}

/// Shows a [`Strategy`] the events that it has missed, and then asks it.
struct Adapter {
    strategy: Box<dyn Strategy>,
    /// The count of events and the hand at the last decision.
    last: Option<(u64, HandView)>,
}

impl Adapter {
    /// How many of `view`'s recent events have been observed, and the hand after them. Gives `None` if
    /// the view has moved on too far, or is not the one that we last saw.
    fn observed(&self, view: &View) -> Option<(usize, HandView)> {
        let (count, last) = self.last.as_ref()?;
        let missed = usize::try_from(view.count.checked_sub(*count)?).ok()?;
        let observed = view.recent.len().checked_sub(missed)?;
        let mut hand = last.clone();
        view.recent.range(observed..).for_each(|event| hand.apply(&event.widened(&hand)));
        (hand == view.hand).then(|| (observed, last.clone()))
    }
}

impl Bot for Adapter {
    fn decide(&mut self, view: &View, turn: &Turn) -> Action {
        let (observed, mut hand) =
            self.observed(view).unwrap_or_else(|| (0, view.before_recent.clone()));
        for event in view.recent.range(observed..) {
            let event = event.widened(&hand);
            hand.apply(&event);
            self.strategy.observe(&hand, &event);
        }
        self.last = Some((view.count, hand));
        self.strategy.decide(&view.hand, &turn.widened(view.seat()))
    }
}

//! The `strong` bot's decisions: its equity against the opponent's range, weighed against the pot.

use rand::RngExt;
use rand_chacha::ChaCha20Rng;

use super::{
    Bot,
    holding::{DrawPlan, is_drawing, showdown_score},
    range::{DrawBook, Range},
    stay_in,
};
use crate::{Action, Chips, Turn, View, notes::Spot};

/// Samples for each decision. Large pots are rare and matter most, so they get more.
const FEWEST_SAMPLES: u64 = 200;
const MOST_SAMPLES: u64 = 1_200;
const SAMPLES_PER_BIG_BLIND: u64 = 10;

/// Bet sizes as shares of the pot. Bluffs and value bets pick alike, so the size gives nothing away.
const SIZES: [f32; 4] = [0.5, 0.66, 0.75, 1.0];

pub(super) struct StrongBot {
    rng: ChaCha20Rng,
    book: DrawBook,
}

impl Bot for StrongBot {
    fn decide(&mut self, view: &View, turn: &Turn) -> Action {
        let options = &turn.options;
        if options.check || options.call.is_some() {
            return self.bet(view, turn);
        }
        match view.cards().try_into() {
            Ok(cards) if options.draw => {
                Action::Draw { discard: DrawPlan::new(cards).discards().to_vec() }
            }
            _ if options.muck && is_beaten(view) => Action::Muck,
            _ => options.passive(),
        }
    }
}

impl StrongBot {
    pub(super) fn new(mut rng: ChaCha20Rng) -> StrongBot {
        StrongBot { book: DrawBook::new(&mut rng), rng }
    }

    fn chance(&mut self, probability: f32) -> bool {
        self.rng.random::<f32>() < probability
    }

    fn bet(&mut self, view: &View, turn: &Turn) -> Action {
        let stakes = Stakes::new(view, turn);
        let samples = (stakes.pot / stakes.big_blind).saturating_mul(SAMPLES_PER_BIG_BLIND);
        let samples = samples.clamp(FEWEST_SAMPLES, MOST_SAMPLES) as usize;
        let range = Range::new(view, &self.book, samples, &mut self.rng);
        if let Some(to) = self.raise(view, turn, &stakes, &range) {
            Action::Raise { to }
        } else if range.equity(0.0) >= equity_to_call(view, &stakes) {
            stay_in(&turn.options)
        } else {
            turn.options.passive()
        }
    }

    /// The total to raise to, if this hand is worth a raise for value or as a bluff.
    fn raise(&mut self, view: &View, turn: &Turn, stakes: &Stakes, range: &Range) -> Option<Chips> {
        let legal = turn.options.raise?;
        let notes = view.notes();
        let spot = notes.spot();
        let fold_rate = notes.fold_rate(Spot { raises: spot.raises + 1, ..spot });
        // Someone who never folds is never bluffed, and pays the full pot to see a good hand.
        let never_folds = fold_rate < 0.08;
        let size = if never_folds { 1.0 } else { SIZES[self.rng.random_range(0..SIZES.len())] };
        let wanted = (size * stakes.pot as f32).round() as Chips;
        // A bet that would leave only crumbs behind takes them along.
        let wanted =
            if wanted >= stakes.behind - stakes.behind / 4 { stakes.behind } else { wanted };
        let current = turn.bets[view.seat().peer()];
        let to = current.saturating_add(wanted).clamp(legal.min, legal.max);

        let risk = to.saturating_sub(current).min(stakes.behind) as f32;
        let pot = stakes.pot as f32;
        let resolve = if notes.raised() { 0.7 } else { 1.0 };
        let folds = (fold_rate * resolve * (risk / (pot + risk) / 0.4).sqrt()).min(0.8);
        let called = range.equity(folds);

        // The larger the pot grows, the surer we want to be: this is what ends a raising war.
        let depth = ((pot + 2.0 * risk) / (120.0 * stakes.big_blind as f32)).min(1.0);
        let opening = spot == Spot::default() && view.button() == view.seat();
        let base = if opening { 0.51 - 0.28 * folds } else { 0.54 };
        if called > base + 0.06 * spot.raises.min(3) as f32 + 0.1 * depth {
            // Now and then a good hand lies low, so that a check is not a surrender.
            let last_word = stakes.last_round && (view.button() == view.seat() || spot.raises > 0);
            return (never_folds || last_word || !self.chance(0.15)).then_some(to);
        }

        let cost = stakes.call as f32 + risk;
        let if_called = called * (pot + 2.0 * risk) - cost;
        let raising = folds * (pot - stakes.call as f32) + (1.0 - folds) * if_called;
        let drawing = !stakes.last_round && is_drawing(&[view.cards(), view.board()].concat());
        let frequency = match (drawing, spot.raises) {
            _ if never_folds || raising < -0.05 * pot => 0.0,
            (true, 0) => 0.6,
            (true, _) => 0.25,
            // A middling hand would drive out only the hands that it beats.
            _ if range.equity(0.0) > 0.4 => 0.0,
            (false, 0) => 0.3 + 2.0 * (folds - 0.45).max(0.0),
            (false, _) => 0.1,
        };
        self.chance(frequency).then_some(to)
    }
}

/// What is being played for, leaving out chips that one player cannot match.
struct Stakes {
    call: Chips,
    /// The pot once we have called.
    pot: Chips,
    /// What can still be bet after that.
    behind: Chips,
    big_blind: Chips,
    last_round: bool,
}

impl Stakes {
    fn new(view: &View, turn: &Turn) -> Stakes {
        let (us, them) = (view.seat(), view.seat().peer());
        let call = turn.options.call.unwrap_or(0);
        let unmatched = turn.bets[them].saturating_sub(turn.bets[us] + call);
        Stakes {
            call,
            pot: (turn.pot + call).saturating_sub(unmatched).max(1),
            behind: turn.stacks[us].saturating_sub(call).min(turn.stacks[them]),
            big_blind: view.blinds()[1].max(1),
            last_round: view.notes().spot().round + 1 >= view.game().spec().streets.len(),
        }
    }
}

/// The pot odds, plus a margin for the bets still to come, which a weak hand cannot stand.
fn equity_to_call(view: &View, stakes: &Stakes) -> f32 {
    let odds = stakes.call as f32 / stakes.pot as f32;
    if stakes.last_round {
        return odds;
    }
    let to_come = (stakes.behind as f32 / stakes.pot as f32).min(1.0);
    let pressure = view.notes().raise_rate(Spot { round: 1, raises: 0 });
    let position = if view.button() == view.seat() { 0.0 } else { 0.02 };
    odds + to_come * (0.02 + 0.09 * pressure + position)
}

fn is_beaten(view: &View) -> bool {
    let score = |held: &[_]| showdown_score(&[held, view.board()].concat());
    view.shown(view.seat().peer()).is_some_and(|theirs| score(theirs) > score(view.cards()))
}

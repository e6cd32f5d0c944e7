//! The hands that the opponent may hold, as weighted samples played out to the showdown.
//!
//! Each sample starts with weight 1. Each of the opponent's wagers then multiplies it by the chance
//! that a player with their habits makes that wager with that hand.

use std::array;

use rand::{RngExt, seq::IndexedRandom};
use rand_chacha::ChaCha20Rng;

use super::holding::{DrawPlan, is_drawing, showdown_score, starting_score};
use crate::{
    Card, Game, View,
    notes::{Notes, Spot, Wager},
};

/// Enough hands to hold about a hundred that stand pat.
const DRAW_BOOK_HANDS: usize = 12_000;

/// The cards that we have not seen, dealt afresh for each sample.
struct Stub {
    cards: Vec<Card>,
    dealt: usize,
}

impl Stub {
    fn without(seen: u64) -> Stub {
        let deck = (0..Card::COUNT).filter_map(Card::from_number);
        Stub { cards: deck.filter(|&card| mask(&[card]) & seen == 0).collect(), dealt: 0 }
    }

    fn gather(&mut self) {
        self.dealt = 0;
    }

    fn deal(&mut self, rng: &mut ChaCha20Rng) -> Card {
        let pick = rng.random_range(self.dealt..self.cards.len());
        self.cards.swap(self.dealt, pick);
        self.dealt += 1;
        self.cards[self.dealt - 1]
    }

    /// The hand after `plan`'s draw, which brings none of the cards in `taken`.
    fn draw(&mut self, plan: DrawPlan, taken: u64, rng: &mut ChaCha20Rng) -> [Card; 5] {
        let mut cards = plan.cards;
        for card in &mut cards[plan.keep..] {
            *card = self.deal(rng);
            while mask(&[*card]) & taken != 0 {
                *card = self.deal(rng);
            }
        }
        cards
    }
}

fn mask(cards: &[Card]) -> u64 {
    cards.iter().fold(0, |mask, card| mask | 1 << card.number())
}

/// Random five-card hands in order of how many cards they keep. Hands that stand pat are too rare
/// to find by dealing during a decision.
pub(super) struct DrawBook(Vec<DrawPlan>);

impl DrawBook {
    pub(super) fn new(rng: &mut ChaCha20Rng) -> DrawBook {
        let mut stub = Stub::without(0);
        let deal = |_| {
            stub.gather();
            DrawPlan::new(array::from_fn(|_| stub.deal(rng)))
        };
        let mut plans: Vec<DrawPlan> = (0..DRAW_BOOK_HANDS).map(deal).collect();
        plans.sort_unstable_by_key(|plan| plan.keep);
        DrawBook(plans)
    }

    fn keeping(&self, keep: usize) -> &[DrawPlan] {
        let start = |keep| self.0.partition_point(|plan| plan.keep < keep);
        &self.0[start(keep)..start(keep + 1)]
    }
}

/// How the opponent's hand looked in one betting round.
#[derive(Clone, Copy, Default)]
struct Look {
    score: u16,
    drawing: bool,
}

impl Look {
    fn of(cards: &[Card], more_to_come: bool) -> Look {
        Look { score: showdown_score(cards), drawing: more_to_come && is_drawing(cards) }
    }
}

struct Sample {
    looks: [Look; 4],
    /// Our share of the pot at the showdown.
    share: f32,
    weight: f32,
}

impl Sample {
    fn new(looks: [Look; 4], ours: &[Card], theirs: &[Card]) -> Sample {
        let order = showdown_score(ours).cmp(&showdown_score(theirs));
        Sample { looks, share: f32::from(order as i8 + 1) / 2.0, weight: 1.0 }
    }
}

/// The opponent's possible hands, weakest first as they look now.
pub(super) struct Range(Vec<Sample>);

impl Range {
    /// Deals up to `samples` hands that fit what `view` has seen.
    pub(super) fn new(
        view: &View,
        book: &DrawBook,
        samples: usize,
        rng: &mut ChaCha20Rng,
    ) -> Range {
        let mut range = Range(match view.game() {
            Game::Draw => deal_draw(view, book, samples, rng),
            Game::Holdem | Game::Omaha => deal_holdem(view, samples, rng),
        });
        let notes = view.notes();
        for round in 0..=notes.spot().round.min(3) {
            range.0.sort_unstable_by_key(|sample| sample.looks[round].score);
            for &(spot, wager) in notes.wagers().iter().filter(|(spot, _)| spot.round == round) {
                range.narrow(notes, spot, wager);
            }
        }
        range
    }

    fn narrow(&mut self, notes: &Notes, spot: Spot, wager: Wager) {
        let raise_rate = notes.raise_rate(spot);
        // The best `share` of hands are weighed by `best`, and the others by `rest`.
        let (share, best, rest) = match wager {
            Wager::Check => (raise_rate.min(0.4), 0.4, 1.0),
            Wager::Call => (1.0 - notes.fold_rate(spot), 1.0, 0.15),
            Wager::Raise { percent_of_pot } => {
                // A large bet or a long raising war means more, unless they raise with anything.
                let size = (percent_of_pot as f32 / 100.0).min(3.0);
                let reraises = spot.raises.saturating_sub(1).min(3) as f32;
                let share = raise_rate.powf(0.85 + 0.3 * size + 0.3 * reraises).max(0.02);
                let bluffs = 1.5 * notes.bluff_rate();
                (share, 1.0, (bluffs * share.max(bluffs)).min(1.0))
            }
        };
        let count = self.0.len() as f32;
        for (better, sample) in self.0.iter_mut().rev().enumerate() {
            // Nobody's line is sharp: the weight fades from half of `share` to one and a half.
            let mut fit = (1.5 - better as f32 / count / share).clamp(0.0, 1.0);
            if sample.looks[spot.round].drawing {
                fit = fit.max(if wager == Wager::Call { 1.0 } else { share });
            }
            sample.weight *= rest + (best - rest) * fit.max(2.0 * share - 1.0);
            // A long raising war must not round every weight to zero.
            sample.weight = sample.weight.max(1e-12);
        }
    }

    /// Our share of the pot at a showdown, once the weakest `folded` of the range has left.
    pub(super) fn equity(&self, folded: f32) -> f32 {
        let staying = (1.0 - folded) * self.0.iter().map(|sample| sample.weight).sum::<f32>();
        let (mut won, mut left) = (0.0, staying);
        for sample in self.0.iter().rev() {
            let weight = sample.weight.min(left);
            won += weight * sample.share;
            left -= weight;
        }
        if staying > 0.0 { won / staying } else { 0.5 }
    }
}

fn deal_holdem(view: &View, samples: usize, rng: &mut ChaCha20Rng) -> Vec<Sample> {
    let known = [view.cards(), view.board()].concat();
    let mut stub = Stub::without(mask(&known));
    let sample = |_| {
        stub.gather();
        let ours: [Card; 7] =
            array::from_fn(|place| known.get(place).copied().unwrap_or_else(|| stub.deal(rng)));
        let mut theirs = ours;
        theirs[..2].fill_with(|| stub.deal(rng));
        let looks = array::from_fn(|round| match round + 4 {
            4 => Look { score: starting_score(theirs[0], theirs[1]), drawing: false },
            cards if cards <= known.len() => Look::of(&theirs[..cards], cards < 7),
            _ => Look::default(),
        });
        Sample::new(looks, &ours, &theirs)
    };
    (0..samples).map(sample).collect()
}

fn deal_draw(view: &View, book: &DrawBook, samples: usize, rng: &mut ChaCha20Rng) -> Vec<Sample> {
    let Ok(cards) = view.cards().try_into() else { return Vec::new() };
    let drew = view.drew(view.seat().peer());
    let our_plan = if drew.is_some() { DrawPlan { cards, keep: 5 } } else { DrawPlan::new(cards) };
    let their_keep = drew.map(|count| 5usize.saturating_sub(count));
    let fitting = their_keep.map_or(&[][..], |keep| book.keeping(keep));
    // A count that they draw far more often than good cards explain says little about their hand.
    let sound_rate = fitting.len() as f32 / DRAW_BOOK_HANDS as f32;
    let credit = drew.map_or(0.0, |count| {
        (1.5 * sound_rate / view.notes().draw_rate(count, sound_rate).max(1e-6)).min(0.85)
    });

    let seen = mask(view.cards()) | mask(view.discards());
    let mut stub = Stub::without(seen);
    let attempt = |_| {
        let plans = if rng.random::<f32>() < credit { fitting } else { &book.0 };
        let plan = *plans.choose(rng)?;
        let taken = mask(&plan.cards);
        (taken & seen == 0).then(|| {
            stub.gather();
            let ours = stub.draw(our_plan, taken, rng);
            let theirs =
                stub.draw(DrawPlan { keep: their_keep.unwrap_or(plan.keep), ..plan }, taken, rng);
            let mut looks = [Look::default(); 4];
            looks[0] = Look::of(&plan.cards, true);
            looks[1] = Look::of(&theirs, false);
            Sample::new(looks, &ours, &theirs)
        })
    };
    // At least three hands in ten avoid our cards.
    (0..4 * samples).filter_map(attempt).take(samples).collect()
}

//! The hands that one opponent may hold, as weighted samples.
//!
//! Each sample starts with weight 1. Each of the opponent's wagers then multiplies it by the chance
//! that a player with their habits makes that wager with that hand.

use std::array;

use rand::{RngExt, seq::IndexedRandom};
use rand_chacha::ChaCha20Rng;

use super::holding::{DrawPlan, is_drawing, showdown_score, starting_score};
use super::notes::{Notes, Spot, Wager};
use crate::card::{cards_in, mask};
use crate::{Card, Dealing, GameSpec, HandView};

/// The most betting rounds that a game has.
const ROUNDS: usize = 4;

/// Enough hands to hold about a hundred that stand pat.
const DRAW_BOOK_HANDS: usize = 12_000;

/// The cards that we have not seen, dealt afresh for each sample.
pub(super) struct Stub {
    cards: Vec<Card>,
    dealt: usize,
}

impl Stub {
    pub(super) fn unseen(view: &HandView) -> Stub {
        Stub::without(seen(view))
    }

    fn without(seen: u64) -> Stub {
        Stub { cards: cards_in(!seen), dealt: 0 }
    }

    fn deal(&mut self, rng: &mut ChaCha20Rng) -> Card {
        let pick = rng.random_range(self.dealt..self.cards.len());
        self.cards.swap(self.dealt, pick);
        self.dealt += 1;
        self.cards[self.dealt - 1]
    }

    fn deal_five(&mut self, rng: &mut ChaCha20Rng) -> [Card; 5] {
        self.dealt = 0;
        array::from_fn(|_| self.deal(rng))
    }

    /// Deals into `places` cards that are not among those `taken`.
    pub(super) fn fill(&mut self, places: &mut [Card], taken: u64, rng: &mut ChaCha20Rng) {
        self.dealt = 0;
        for card in places {
            *card = self.deal(rng);
            while mask(&[*card]) & taken != 0 {
                *card = self.deal(rng);
            }
        }
    }
}

fn seen(view: &HandView) -> u64 {
    mask(view.cards()) | mask(view.discards()) | mask(view.board())
}

/// Random five-card hands in order of how many cards they keep. Hands that stand pat are too rare
/// to find by dealing during a decision.
pub(super) struct DrawBook(Vec<DrawPlan>);

impl DrawBook {
    pub(super) fn new(rng: &mut ChaCha20Rng) -> DrawBook {
        let mut stub = Stub::without(0);
        let deal = |_| DrawPlan::new(stub.deal_five(rng));
        let mut plans: Vec<DrawPlan> = (0..DRAW_BOOK_HANDS).map(deal).collect();
        plans.sort_unstable_by_key(|plan| plan.keep);
        DrawBook(plans)
    }

    fn keeping(&self, keep: usize) -> &[DrawPlan] {
        let start = |keep| self.0.partition_point(|plan| plan.keep < keep);
        &self.0[start(keep)..start(keep + 1)]
    }
}

/// How good the opponent's hand was in one betting round.
#[derive(Clone, Copy, Default)]
struct RoundScore {
    score: u16,
    drawing: bool,
}

impl RoundScore {
    fn of(spec: &GameSpec, hole: &[Card], board: &[Card], more_to_come: bool) -> RoundScore {
        let drawing = more_to_come && is_drawing(spec, hole, board);
        RoundScore { score: showdown_score(spec, hole, board), drawing }
    }
}

/// One hand that the opponent may hold.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// What they would show. A game with fewer hole cards uses the first of these.
    cards: [Card; 5],
    /// The [`mask`] of every card that they were dealt, discards included.
    pub(super) taken: u64,
    /// Their score at the showdown, unless the board is still to grow.
    final_score: Option<u16>,
    rounds: [RoundScore; ROUNDS],
    weight: f32,
}

impl Sample {
    /// Their score at the showdown, with this whole board.
    pub(super) fn score(&self, spec: &GameSpec, board: &[Card]) -> u16 {
        let ranked = || showdown_score(spec, &self.cards[..spec.hole_cards()], board);
        self.final_score.unwrap_or_else(ranked)
    }
}

/// An opponent's possible hands.
#[derive(Clone)]
pub(super) struct Range(Vec<Sample>);

impl Range {
    /// Any `samples` hands of a game with a board.
    pub(super) fn with_board(view: &HandView, samples: usize, rng: &mut ChaCha20Rng) -> Range {
        let (spec, mut stub) = (view.spec(), Stub::unseen(view));
        let sample = |_| {
            let cards = stub.deal_five(rng);
            let hole = &cards[..spec.hole_cards()];
            let (mut rounds, mut dealt, mut final_score) =
                ([RoundScore::default(); ROUNDS], 0, None);
            for (round, street) in rounds.iter_mut().zip(spec.streets) {
                let Dealing::Board(count) = street.cards else {
                    round.score = starting_score(hole);
                    continue;
                };
                dealt += count;
                let Some(board) = view.board().get(..dealt) else { break };
                let is_whole = dealt == spec.board_cards();
                *round = RoundScore::of(spec, hole, board, !is_whole);
                final_score = is_whole.then_some(round.score);
            }
            Sample { cards, taken: mask(hole), final_score, rounds, weight: 1.0 }
        };
        Range((0..samples).map(sample).collect())
    }

    /// Up to `samples` hands of a game with a draw, which fit how many the opponent `drew`.
    pub(super) fn with_draw(
        view: &HandView,
        drew: Option<usize>,
        notes: &Notes,
        book: &DrawBook,
        samples: usize,
        rng: &mut ChaCha20Rng,
    ) -> Range {
        let keep = drew.map(|count| 5usize.saturating_sub(count));
        let fitting = keep.map_or(&[][..], |keep| book.keeping(keep));
        // A count that they draw far more often than good cards explain says little about their hand.
        let sound_rate = fitting.len() as f32 / DRAW_BOOK_HANDS as f32;
        let credit = drew.map_or(0.0, |count| {
            (1.5 * sound_rate / notes.draw_rate(count, sound_rate).max(1e-6)).min(0.85)
        });

        let (spec, seen, mut stub) = (view.spec(), seen(view), Stub::unseen(view));
        let attempt = |_| {
            let plans = if rng.random::<f32>() < credit { fitting } else { &book.0 };
            let plan = *plans.choose(rng)?;
            let first = mask(&plan.cards);
            (first & seen == 0).then(|| {
                let mut cards = plan.cards;
                stub.fill(&mut cards[keep.unwrap_or(plan.keep)..], first, rng);
                let mut rounds = [RoundScore::default(); ROUNDS];
                rounds[0] = RoundScore::of(spec, &plan.cards, &[], true);
                rounds[1] = RoundScore::of(spec, &cards, &[], false);
                let (taken, final_score) = (first | mask(&cards), Some(rounds[1].score));
                Sample { cards, taken, final_score, rounds, weight: 1.0 }
            })
        };
        // At least three hands in ten avoid our cards.
        Range((0..4 * samples).filter_map(attempt).take(samples).collect())
    }

    /// Weighs the hands by the opponent's wagers, and sorts them, weakest first by their score in
    /// `round`.
    pub(super) fn weigh(&mut self, notes: &Notes, round: usize) {
        for round in 0..=round.min(ROUNDS - 1) {
            self.0.sort_unstable_by_key(|sample| sample.rounds[round].score);
            for &(spot, wager) in notes.wagers().iter().filter(|(spot, _)| spot.round == round) {
                self.narrow(notes, spot, wager);
            }
        }
    }

    fn narrow(&mut self, notes: &Notes, spot: Spot, wager: Wager) {
        let raise_rate = notes.raise_rate(spot);
        // The best `share` of hands are weighed by `best`, and the others by `rest`.
        let (share, best, rest) = match wager {
            Wager::Check => (raise_rate.min(0.4), 0.4, 1.0),
            Wager::Call => (1.0 - notes.fold_rate(spot), 1.0, 0.15),
            Wager::Raise { percent_of_pot } => {
                // A large bet or many reraises show a better hand, unless they raise with anything.
                let size = (percent_of_pot as f32 / 100.0).min(3.0);
                let reraises = spot.raises.saturating_sub(1).min(3) as f32;
                let share = raise_rate.powf(0.85 + 0.3 * size + 0.3 * reraises).max(0.02);
                let bluffs = 1.5 * notes.bluff_rate();
                (share, 1.0, (bluffs * share.max(bluffs)).min(1.0))
            }
        };
        let count = self.0.len() as f32;
        for (better, sample) in self.0.iter_mut().rev().enumerate() {
            // No player has an exact cut-off, so `fit` falls from 1 to 0 between the best
            // 0.5 × `share` of the hands and the best 1.5 × `share`.
            let mut fit = (1.5 - better as f32 / count / share).clamp(0.0, 1.0);
            if sample.rounds[spot.round].drawing {
                fit = fit.max(if wager == Wager::Call { 1.0 } else { share });
            }
            sample.weight *= rest + (best - rest) * fit.max(2.0 * share - 1.0);
            // Many reraises must not round every weight to zero.
            sample.weight = sample.weight.max(1e-12);
        }
    }

    /// `count` hands at even steps through the weight, so that each comes about as often as it is
    /// likely. With each is the share of the range that is weaker. An empty range gives none.
    pub(super) fn spread(&self, count: usize) -> Vec<(f32, &Sample)> {
        let total: f32 = self.0.iter().map(|sample| sample.weight).sum();
        let (mut place, mut passed) = (0, 0.0);
        let pick = |step| {
            let standing = (step as f32 + 0.5) / count as f32;
            while place + 1 < self.0.len() && passed + self.0[place].weight < standing * total {
                passed += self.0[place].weight;
                place += 1;
            }
            Some((standing, self.0.get(place)?))
        };
        (0..count).filter_map(pick).collect()
    }
}

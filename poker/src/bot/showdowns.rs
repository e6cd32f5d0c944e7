//! Simulated showdowns against all the opponents at once, each with a hand from their own range.

use std::cmp::Ordering;

use rand::seq::SliceRandom;
use rand_chacha::ChaCha20Rng;

use super::holding::{DrawPlan, showdown_score};
use super::notes::Notebook;
use super::range::{DrawBook, Range, Stub};
use crate::card::mask;
use crate::{Card, HandView, SeatId};

/// Our hand against one opponent's, in one showdown.
struct Comparison {
    /// The share of their range that is weaker now, and so would fold first.
    standing: f32,
    /// Greater if we win.
    order: Ordering,
}

/// How an opponent is expected to answer our move.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    /// How often they fold.
    pub(super) folds: f32,
    /// The chips that they add otherwise.
    pub(super) adds: f32,
}

/// What to expect if not every opponent folds.
pub(super) struct Prospect {
    /// Our share of the pot.
    pub(super) equity: f32,
    /// The pot, with what the opponents add.
    pub(super) pot: f32,
    /// How many opponents stay.
    pub(super) rivals: f32,
}

impl Prospect {
    /// An average hand's share of this pot, as a multiple of the half that it has heads-up.
    pub(super) fn dilution(&self) -> f32 {
        2.0 / (self.rivals + 1.0)
    }
}

/// For each showdown in turn, a comparison with each opponent.
pub(super) struct Showdowns(Vec<Comparison>);

impl Showdowns {
    /// Plays the hand out `count` times, or not at all if `view` does not fit its game.
    pub(super) fn play(
        view: &HandView,
        opponents: &[SeatId],
        notebook: &Notebook,
        book: &DrawBook,
        count: usize,
        rng: &mut ChaCha20Rng,
    ) -> Showdowns {
        let spec = view.spec();
        let known = [view.cards(), view.board()].concat();
        let fits = mask(&known).count_ones() as usize == known.len()
            && view.cards().len() == spec.hole_cards()
            && view.board().len() <= spec.board_cards()
            && view.discards().len() <= spec.hole_cards();
        if !fits {
            return Showdowns(Vec::new());
        }
        // Only a draw tells one opponent's cards from another's before their bets are weighed.
        let shared = (!spec.has_draw()).then(|| Range::with_board(view, count, rng));
        let range = |&seat: &SeatId| {
            let notes = notebook.on(seat);
            let drawn = || Range::with_draw(view, view.drew(seat), notes, book, count, rng);
            let mut range = shared.clone().unwrap_or_else(drawn);
            range.weigh(notes, view.street_index());
            range
        };
        let ranges: Vec<Range> = opponents.iter().map(range).collect();
        let mut spreads: Vec<_> = ranges.iter().map(|range| range.spread(count)).collect();
        spreads.iter_mut().skip(1).for_each(|spread| spread.shuffle(rng));

        let (mut runout, mut comparisons) = (Runout::new(view), Vec::new());
        for showdown in 0..spreads.iter().map(Vec::len).min().unwrap_or(0) {
            // Two opponents may hold the same card here. Each is compared only with us.
            let hands = spreads.iter().map(|spread| spread[showdown]);
            let ours = runout.deal(hands.clone().fold(0, |all, (_, hand)| all | hand.taken), rng);
            comparisons.extend(hands.map(|(standing, hand)| Comparison {
                standing,
                order: ours.cmp(&hand.score(spec, &runout.board)),
            }));
        }
        Showdowns(comparisons)
    }

    /// What becomes of `pot` if each opponent answers so, folding the weakest of their range.
    pub(super) fn prospect(&self, pot: f32, answers: &[Answer]) -> Prospect {
        let (mut contested, mut rivals, mut pots, mut won) = (0.0, 0.0, 0.0, 0.0);
        for comparisons in self.0.chunks(answers.len().max(1)) {
            let (mut staying, mut pot, mut sharers, mut is_lost) = (0.0, pot, 1.0, false);
            for (comparison, answer) in comparisons.iter().zip(answers) {
                if comparison.standing >= answer.folds {
                    staying += 1.0;
                    pot += answer.adds;
                    sharers += f32::from(comparison.order.is_eq());
                    is_lost |= comparison.order.is_lt();
                }
            }
            if staying > 0.0 {
                contested += 1.0;
                rivals += staying;
                pots += pot;
                won += if is_lost { 0.0 } else { pot / sharers };
            }
        }
        match contested > 0.0 {
            true => {
                Prospect { equity: won / pots, pot: pots / contested, rivals: rivals / contested }
            }
            false => Prospect { equity: 0.5, pot, rivals: 1.0 },
        }
    }
}

/// Our cards and the board as they may be at the showdown.
struct Runout<'a> {
    view: &'a HandView,
    stub: Stub,
    hole: Vec<Card>,
    /// How many of `hole` we keep.
    keep: usize,
    board: Vec<Card>,
    /// Our score, once it is known that no card is to come.
    final_score: Option<u16>,
}

impl Runout<'_> {
    fn new(view: &HandView) -> Runout<'_> {
        let spec = view.spec();
        let (hole, keep) = match view.cards().try_into().map(DrawPlan::new) {
            Ok(plan) if spec.has_draw() && view.street_index() == 0 => {
                (plan.cards.into(), plan.keep)
            }
            _ => (view.cards().to_vec(), view.cards().len()),
        };
        let mut board = view.board().to_vec();
        let is_final = keep == hole.len() && board.len() == spec.board_cards();
        let final_score = is_final.then(|| showdown_score(spec, &hole, &board));
        // Any card holds the places that `deal` fills.
        board.resize(spec.board_cards(), hole[0]);
        Runout { view, stub: Stub::unseen(view), hole, keep, board, final_score }
    }

    /// Deals the cards to come from those not `taken`, and returns our score.
    fn deal(&mut self, taken: u64, rng: &mut ChaCha20Rng) -> u16 {
        self.final_score.unwrap_or_else(|| {
            // No game has both a draw and a board, so these two cannot deal the same card.
            self.stub.fill(&mut self.hole[self.keep..], taken, rng);
            self.stub.fill(&mut self.board[self.view.board().len()..], taken, rng);
            showdown_score(self.view.spec(), &self.hole, &self.board)
        })
    }
}

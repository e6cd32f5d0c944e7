//! The `strong` bot's decisions: its equity against the opponents' ranges, weighed against the pot.
//!
//! Its thresholds are those of a heads-up pot, scaled by the [`Prospect::dilution`] of a larger one.

use rand::RngExt;
use rand_chacha::ChaCha20Rng;

use super::holding::{DrawPlan, is_drawing};
use super::notes::Notebook;
use super::range::DrawBook;
use super::showdowns::{Prospect, Showdowns};
use super::situation::Situation;
use super::{Strategy, stay_in};
use crate::{Action, Chips, Decision, HandEvent, HandView, SeatId};

/// Showdowns for each decision. Large pots are rare and matter most, so they get more.
const FEWEST_SHOWDOWNS: u64 = 200;
const SHOWDOWNS_PER_BIG_BLIND: u64 = 10;
/// The most hole cards that those deal to all players together, which bounds a decision's time.
const MOST_CARDS: u64 = 7_200;
const MOST_SHOWDOWNS: u64 = 1_200;

/// Bet sizes as shares of the pot. Bluffs and value bets pick alike, so the size gives nothing away.
const SIZES: [f32; 4] = [0.5, 0.66, 0.75, 1.0];

pub(super) struct StrongBot {
    rng: ChaCha20Rng,
    book: DrawBook,
    notebook: Notebook,
}

impl StrongBot {
    pub(super) fn new(mut rng: ChaCha20Rng) -> StrongBot {
        StrongBot { book: DrawBook::new(&mut rng), notebook: Notebook::default(), rng }
    }

    fn bet(&mut self, view: &HandView, decision: &Decision) -> Action {
        let StrongBot { rng, book, notebook } = self;
        let situation = Situation::new(view, decision, notebook);
        let seats: Vec<SeatId> = situation.opponents.iter().map(|other| other.seat).collect();
        let cards = (seats.len() + 1) * view.spec().hole_cards();
        let count = (situation.pot / situation.big_blind).saturating_mul(SHOWDOWNS_PER_BIG_BLIND);
        let count = count.min(MOST_CARDS / cards as u64).clamp(FEWEST_SHOWDOWNS, MOST_SHOWDOWNS);
        let showdowns = Showdowns::play(view, &seats, notebook, book, count as usize, rng);
        let calling = showdowns.prospect(situation.pot as f32, &situation.answers_to_call());
        if let Some(to) = raise(view, decision, &situation, &showdowns, &calling, rng) {
            Action::Raise { to }
        } else if calling.equity >= equity_to_call(&situation, &calling) {
            stay_in(&decision.options)
        } else {
            decision.options.passive()
        }
    }
}

impl Strategy for StrongBot {
    fn observe(&mut self, view: &HandView, event: &HandEvent) {
        self.notebook.observe(view, event);
    }

    fn decide(&mut self, view: &HandView, decision: &Decision) -> Action {
        let options = &decision.options;
        if options.check || options.call.is_some() {
            return self.bet(view, decision);
        }
        match view.cards().try_into() {
            Ok(cards) if options.draw => {
                Action::Draw { discard: DrawPlan::new(cards).discards().to_vec() }
            }
            _ if options.muck && is_beaten(view, decision.seat) => Action::Muck,
            _ => options.passive(),
        }
    }
}

/// The total to raise to, if this hand is worth a raise for value or as a bluff.
fn raise(
    view: &HandView,
    decision: &Decision,
    situation: &Situation,
    showdowns: &Showdowns,
    calling: &Prospect,
    rng: &mut ChaCha20Rng,
) -> Option<Chips> {
    let legal = decision.options.raise?;
    let &Situation { spot, behind, last_round, .. } = situation;
    let (pot, call) = (situation.pot as f32, situation.call as f32);
    // Someone who never folds is never bluffed, and pays the full pot to see a good hand.
    let never_folds = situation.is_sure_to_be_called();
    let size = if never_folds { 1.0 } else { SIZES[rng.random_range(0..SIZES.len())] };
    let wanted = (size * pot).round() as Chips;
    // A bet of three quarters of what can still be bet becomes all of it.
    let wanted = if wanted >= behind - behind / 4 { behind } else { wanted };
    let current = decision.chips.current_bet();
    let to = current.saturating_add(wanted).clamp(legal.min, legal.max);

    let risk = to.saturating_sub(current).min(behind);
    let (answers, risk) = (situation.answers_to_raise(risk), risk as f32);
    let all_fold: f32 = answers.iter().map(|answer| answer.folds).product();
    let called = showdowns.prospect(pot + risk, &answers);

    // A larger pot needs more equity, so that two of these bots do not reraise without end.
    let depth = ((pot + 2.0 * risk) / (120.0 * situation.big_blind as f32)).min(1.0);
    let base = if situation.is_opening { 0.51 - 0.28 * all_fold } else { 0.54 };
    let wanted_equity = base + 0.06 * spot.raises.min(3) as f32 + 0.1 * depth;
    // Among many, a hand needs more than its even share: one of them is likely to be strong.
    if called.equity > wanted_equity * called.dilution().powf(0.8) {
        // A good hand sometimes checks or calls, so that doing so does not show a weak one.
        let is_last_chance =
            last_round && (situation.yet_to_act(&answers) == 0.0 || spot.raises > 0);
        return (never_folds || is_last_chance || rng.random::<f32>() >= 0.15).then_some(to);
    }

    let if_called = called.equity * called.pot - call - risk;
    let raising = all_fold * (pot - call) + (1.0 - all_fold) * if_called;
    let drawing = !last_round && is_drawing(view.spec(), view.cards(), view.board());
    let frequency = match (drawing, spot.raises) {
        _ if never_folds || raising < -0.05 * pot => 0.0,
        (true, 0) => 0.6,
        (true, _) => 0.25,
        // A middling hand would drive out only the hands that it beats.
        _ if calling.equity > 0.4 * calling.dilution() => 0.0,
        (false, 0) => 0.3 + 2.0 * (all_fold - 0.45).max(0.0),
        (false, _) => 0.1,
    };
    (rng.random::<f32>() < frequency * called.dilution()).then_some(to)
}

/// The pot odds, plus a margin for the bets still to come, which a weak hand cannot stand, least of
/// all if it must act first.
fn equity_to_call(situation: &Situation, calling: &Prospect) -> f32 {
    let odds = situation.call as f32 / calling.pot;
    if situation.last_round {
        return odds;
    }
    let to_come = (situation.behind as f32 / calling.pot).min(1.0);
    let position = 0.02 * situation.yet_to_act(&situation.answers_to_call());
    odds + to_come * (0.02 + 0.09 * situation.pressure() + position) * calling.dilution()
}

/// Whether a better hand has been shown. Nobody may muck while a player is all in, so that hand is
/// in every pot.
fn is_beaten(view: &HandView, us: SeatId) -> bool {
    let strength = |held| view.spec().strength(held, view.board());
    let mut shown = (view.contenders() - us).iter().filter_map(|seat| view.shown(seat));
    shown.any(|theirs| strength(theirs) > strength(view.cards()))
}

//! What a betting decision is played for, and against whom.

use super::notes::{Notebook, Notes, Spot};
use super::showdowns::Answer;
use crate::{Chips, Decision, HandView, SeatId};

/// No opponent is counted on to fold more often than this.
const MOST_FOLDS: f32 = 0.8;

/// An opponent who is still in the hand.
pub(super) struct Opponent<'a> {
    pub(super) seat: SeatId,
    notes: &'a Notes,
    /// What they have bet in this round.
    bet: Chips,
    stack: Chips,
    /// Whether they act after us once the first round is over.
    has_position: bool,
}

/// A betting decision, leaving out chips that we cannot win or that nobody can match.
pub(super) struct Situation<'a> {
    pub(super) spot: Spot,
    pub(super) opponents: Vec<Opponent<'a>>,
    pub(super) call: Chips,
    /// Our bet in this round once we have called.
    level: Chips,
    /// The pot once we have called.
    pub(super) pot: Chips,
    /// What can still be bet after that.
    pub(super) behind: Chips,
    pub(super) big_blind: Chips,
    pub(super) last_round: bool,
    /// Whether nobody has raised the blinds, and we are not the big one.
    pub(super) is_opening: bool,
}

impl<'a> Situation<'a> {
    pub(super) fn new(view: &HandView, decision: &Decision, notebook: &'a Notebook) -> Self {
        let (&Decision { seat: us, ref chips, options }, terms) = (decision, view.terms());
        let place = |seat| terms.seats().after(terms.button).position(|other| other == seat);
        let opponent = |seat| Opponent {
            seat,
            notes: notebook.on(seat),
            bet: chips.bets.of(seat),
            stack: chips.stacks.of(seat),
            has_position: place(seat) > place(us),
        };
        let others = view.contenders() - us;
        let (spot, call) = (Spot::of(view), options.call.unwrap_or(0));
        let level = chips.bets.of(us) + call;
        let unmatched = chips.bets.values().map(|bet| bet.saturating_sub(level)).sum();
        let deepest = others.iter().map(|seat| chips.all_in_total(seat)).max().unwrap_or(0);
        Situation {
            spot,
            opponents: others.iter().map(opponent).collect(),
            call,
            level,
            pot: (chips.pot + call).saturating_sub(unmatched).max(1),
            behind: chips.all_in_total(us).min(deepest).saturating_sub(level),
            big_blind: terms.stakes.blinds[1].max(1),
            last_round: spot.round + 1 >= view.spec().streets.len(),
            is_opening: spot == Spot::default() && terms.blind_seats()[1] != us,
        }
    }

    /// How each opponent answers if we check or call.
    pub(super) fn answers_to_call(&self) -> Vec<Answer> {
        self.answers(self.level, |opponent| opponent.notes.fold_rate(self.spot))
    }

    /// How each opponent answers if we raise by `risk`.
    pub(super) fn answers_to_raise(&self, risk: Chips) -> Vec<Answer> {
        let price = (risk as f32 / (self.pot + risk) as f32 / 0.4).sqrt();
        self.answers(self.level + risk, |opponent| {
            let resolve = if opponent.notes.raised_in(self.spot.round) { 0.7 } else { 1.0 };
            self.folds_to_raise(opponent) * resolve * price
        })
    }

    fn answers(&self, level: Chips, folds: impl Fn(&Opponent) -> f32) -> Vec<Answer> {
        let answer = |opponent: &Opponent| {
            let owed = level.saturating_sub(opponent.bet).min(opponent.stack);
            let folds = if owed > 0 { folds(opponent).min(MOST_FOLDS) } else { 0.0 };
            Answer { folds, adds: owed as f32 }
        };
        self.opponents.iter().map(answer).collect()
    }

    fn folds_to_raise(&self, opponent: &Opponent) -> f32 {
        opponent.notes.fold_rate(Spot { raises: self.spot.raises.saturating_add(1), ..self.spot })
    }

    /// Whether somebody is all in, or has shown that they do not fold.
    pub(super) fn is_sure_to_be_called(&self) -> bool {
        let stays =
            |opponent: &Opponent| opponent.stack == 0 || self.folds_to_raise(opponent) < 0.08;
        self.opponents.iter().any(stays)
    }

    /// How many opponents stay after these answers, and act after us in the later rounds.
    pub(super) fn yet_to_act(&self, answers: &[Answer]) -> f32 {
        let both = self.opponents.iter().zip(answers);
        let later = both.filter(|(opponent, _)| opponent.has_position && opponent.stack > 0);
        later.map(|(_, answer)| 1.0 - answer.folds).sum()
    }

    /// How often the most aggressive opponent bets in a later round.
    pub(super) fn pressure(&self) -> f32 {
        let bets = |opponent: &Opponent| opponent.notes.raise_rate(Spot { round: 1, raises: 0 });
        self.opponents.iter().map(bets).fold(0.0, f32::max)
    }
}

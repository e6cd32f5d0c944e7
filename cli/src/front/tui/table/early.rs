//! A check, fold or call that is chosen before our turn. It holds only for the bet that was shown.

use std::time::Instant;

use crossterm::event::KeyCode;
use nodealer_poker::{Act, Action, Chips, Dealing, Decision, HandView, SeatId};

use super::Table;
use super::decision::REACTION;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choice {
    CheckOrFold,
    Call(Chips),
}

#[derive(Default)]
pub(crate) struct EarlyMove {
    pub(crate) chosen: Option<Choice>,
    /// The street and the bet to match.
    spot: (usize, Chips),
    /// When the screen began to show them.
    since: Option<Instant>,
}

impl EarlyMove {
    /// Takes in the hand as it is now shown, and says whether that cancels a choice.
    pub(super) fn follow(&mut self, hand: &HandView, now: Instant) -> bool {
        let spot = (hand.street_index(), hand.chips().current_bet());
        if self.since.is_some() && self.spot == spot {
            return false;
        }
        let before = std::mem::replace(self, Self { chosen: None, spot, since: Some(now) });
        before.chosen.is_some() && hand.result().is_none()
    }

    /// The answer to `turn`, if one was chosen for just that.
    pub(super) fn take(&mut self, turn: &Decision) -> Option<Action> {
        let (options, stack) = (turn.options, turn.chips.stacks.of(turn.seat));
        match self.chosen.take().filter(|_| turn.chips.current_bet() == self.spot.1)? {
            Choice::CheckOrFold if options.check => Some(Action::Check),
            Choice::CheckOrFold => options.fold.then_some(Action::Fold),
            Choice::Call(chips) => {
                (options.call == Some(chips) && chips < stack).then_some(Action::Call)
            }
        }
    }
}

/// What `seat` would have to call, if it has yet to speak at the bet as it stands.
fn owed(hand: &HandView, seat: SeatId) -> Option<Chips> {
    let call = hand.chips().current_bet() - hand.chips().bets.of(seat);
    let has_spoken = !matches!(hand.last_act(seat), None | Some(Act::Draw { .. }));
    let is_drawing = hand.street().cards == Dealing::Draw
        && hand.contenders().iter().any(|seat| hand.drew(seat).is_none());
    let can_bet = hand.contenders().contains(seat) && hand.stack(seat) > 0;
    (can_bet && !is_drawing && (call > 0 || !has_spoken)).then_some(call)
}

impl Table {
    /// What can be chosen now. A call that would put us all in cannot.
    pub(crate) fn early_choices(&self) -> Vec<Choice> {
        let is_waiting = self.acting.is_some_and(|(seat, _)| seat != self.you());
        let hand = self.view.hand().filter(|_| is_waiting && self.offline.is_none());
        let Some((hand, you)) = hand.zip(self.view.you()) else { return Vec::new() };
        match owed(hand, you) {
            None => Vec::new(),
            Some(call @ 1..) if call < hand.stack(you) => {
                vec![Choice::CheckOrFold, Choice::Call(call)]
            }
            Some(_) => vec![Choice::CheckOrFold],
        }
    }

    pub(super) fn early_choice_of(&self, key: char) -> Option<Choice> {
        let is_free = owed(self.view.hand()?, self.view.you()?) == Some(0);
        self.early_choices().into_iter().find(|choice| match choice {
            Choice::CheckOrFold => key == 'f' || is_free && matches!(key, 'k' | 'c'),
            Choice::Call(_) => key == 'c',
        })
    }

    /// A choice's own key takes it back, as Esc does.
    pub(super) fn choose_early(&mut self, key: KeyCode, at: Instant) {
        let choice = key.as_char().and_then(|key| self.early_choice_of(key));
        let early = &mut self.hand.early;
        if key == KeyCode::Esc || choice.is_some() && choice == early.chosen {
            early.chosen = None;
        } else if choice.is_some() && early.since.is_some_and(|since| at >= since + REACTION) {
            early.chosen = choice;
        }
    }
}

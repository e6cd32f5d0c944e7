//! What one hand says about one player.

use nodealer_poker::{Amount, Play, Position, RecordedHand, Step};

use super::dealt;

#[derive(Clone, Copy)]
pub(super) struct PlayerHand {
    /// The row of [`dealt::rows`] for the first cards, if the file gives them.
    pub(super) dealt: Option<usize>,
    pub(super) position: Position,
    pub(super) played: bool,
    pub(super) raised: bool,
    /// Whether the player three-bet, if they had the chance.
    pub(super) three_bet: Option<bool>,
    /// Whether the player made a continuation bet, if they had the chance.
    pub(super) continuation_bet: Option<bool>,
    /// Whether the player was in a showdown with a known result.
    pub(super) showdown: bool,
    pub(super) won: bool,
    /// This and the other amounts are chips times a chip's value.
    pub(super) net: Option<Amount>,
    /// The mean result of an all-in before the river, over every board.
    pub(super) expected_net: Option<f64>,
    pub(super) big_blind: f64,
}

impl PlayerHand {
    pub(super) fn of(hand: &RecordedHand, player: usize) -> Self {
        let is_own = |step: &&Step| step.player == Some(player);
        let round = |street| hand.steps.iter().filter(move |step| step.street == street);
        let called = round(0).filter(is_own).any(|step| matches!(step.play, Play::Call { .. }));
        let raised = round(0).filter(is_own).any(is_raise);
        let raised_last = round(0).rfind(|step| is_raise(step)).is_some_and(|step| is_own(&step));
        let is_exit = |step: &Step| matches!(step.play, Play::Fold | Play::PutOut);
        let stayed = !hand.steps.iter().filter(is_own).any(is_exit);
        let chip_value = hand.notes.chip_value.map_or(1.0, Amount::to_f64);
        Self {
            dealt: dealt::row(hand, player),
            position: Position::new(player, hand.players.len()),
            played: called || raised,
            raised,
            three_bet: raise_after(1, round(0), player),
            continuation_bet: raise_after(0, round(1), player).filter(|_| raised_last),
            showdown: hand.showdown && hand.has_result() && stayed,
            won: hand.pots.iter().any(|pot| pot.winners == [player]),
            net: hand.players[player].net.and_then(|net| worth(hand, net)),
            expected_net: hand.expected_net(player).map(|net| net * chip_value),
            big_blind: hand.big_blind().to_f64() * chip_value,
        }
    }

    /// `None` in a game with no blinds.
    pub(super) fn in_big_blinds(&self, amount: f64) -> Option<f64> {
        Some(amount / self.big_blind).filter(|blinds| blinds.is_finite())
    }

    pub(super) fn big_blinds_won(&self) -> Option<f64> {
        self.in_big_blinds(self.net?.to_f64())
    }
}

/// `chips` times this hand's chip value. `None` if that has too many digits.
pub(super) fn worth(hand: &RecordedHand, chips: Amount) -> Option<Amount> {
    hand.notes.chip_value.map_or(Some(chips), |value| chips.checked_mul(value))
}

fn is_raise(step: &Step) -> bool {
    matches!(step.play, Play::Raise { .. })
}

/// Whether `player` raised, if they could at a turn with exactly `raises` bets or raises before it
/// in the round.
fn raise_after<'a>(
    raises: usize,
    round: impl Iterator<Item = &'a Step>,
    player: usize,
) -> Option<bool> {
    let mut before = 0;
    for step in round {
        if before == raises && step.player == Some(player) && step.could_raise {
            return Some(is_raise(step));
        }
        before += usize::from(is_raise(step));
    }
    None
}

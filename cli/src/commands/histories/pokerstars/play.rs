//! The lines of a hand from its antes to its last action.

use nodealer_poker::{Card, Play, Step};
use rust_decimal::Decimal;

use super::money::exact;
use super::{Player, Writer, bracketed};
use crate::commands::histories::dealt;
use crate::output::count;

impl Writer<'_> {
    pub(super) fn play(&mut self) {
        let (steps, spec) = (&self.hand.steps, self.hand.game.spec());
        self.post();
        let title = if spec.has_draw() { "DEALING HANDS" } else { "HOLE CARDS" };
        self.lines.push(format!("*** {title} ***"));
        let is_wager = |step: &&Step| matches!(step.play, Play::Call { .. } | Play::Raise { .. });
        let last_wagered_on = steps.iter().rfind(is_wager).map_or(0, |step| step.street);
        let mut rest = &steps[..];
        for street in steps.chunk_by(|a, b| a.street == b.street) {
            self.open(street);
            for step in street {
                rest = &rest[1..];
                self.act(step, street, rest);
            }
            if street[0].street == last_wagered_on {
                self.reconcile_bets();
            }
            self.players.iter_mut().for_each(|player| player.bet = Decimal::ZERO);
        }
    }

    fn post(&mut self) {
        let (players, [small, big]) = (&self.hand.players, self.blind_players());
        for player in self.by_seat() {
            self.pay(player, exact(players[player].ante), "posts the ante");
            self.players[player].bet = Decimal::ZERO;
        }
        for player in [small, big].into_iter().chain(2..players.len()) {
            let action = match players[player].is_post {
                false if player == small => "posts small blind",
                false if player != big => "posts straddle",
                _ => "posts big blind",
            };
            self.pay(player, exact(players[player].blind), action);
        }
    }

    /// Says that `player` puts in `chips`, or as many as they have, unless that is none.
    fn pay(&mut self, player: usize, chips: Decimal, action: &str) {
        let chips = chips.min(self.players[player].stack - self.players[player].paid);
        if chips > Decimal::ZERO {
            self.wager(player, chips, &format!("{action} {}", self.unit.show(chips)));
        }
    }

    fn wager(&mut self, player: usize, chips: Decimal, action: &str) {
        let Player { paid, bet, stack, .. } = &mut self.players[player];
        (*paid, *bet) = (*paid + chips, *bet + chips);
        let all_in = if paid == stack { " and is all-in" } else { "" };
        self.say(player, &format!("{action}{all_in}"));
    }

    /// Gives the board or the first cards, which a file may deal in several steps.
    fn open(&mut self, street: &[Step]) {
        let new = dealt::cards(street, None);
        if !new.is_empty() {
            let name = self.hand.game.spec().streets[street[0].street].name.to_uppercase();
            let old =
                if self.board.is_empty() { String::new() } else { bracketed(&self.board) + " " };
            self.lines.push(format!("*** {name} *** {old}{}", bracketed(&new)));
            self.board.extend(new);
        }
        if street[0].street == 0 {
            (0..self.players.len()).for_each(|player| self.deal(player, street));
        }
    }

    /// Only a whole hand is written, and only the writer's if the file has one: a tracker takes whoever
    /// is dealt cards for its user.
    fn deal(&mut self, player: usize, street: &[Step]) {
        let (new, Player { name, held, .. }) =
            (dealt::cards(street, Some(player)), &mut self.players[player]);
        let is_whole = held.len() + new.len() == self.hand.game.spec().hole_cards();
        if is_whole && !new.is_empty() && self.hand.writer.is_none_or(|writer| writer == player) {
            let kept = if held.is_empty() { String::new() } else { bracketed(held) + " " };
            self.lines.push(format!("Dealt to {name} {kept}{}", bracketed(&new)));
            held.extend(new);
        }
    }

    /// `later` is the rest of the hand.
    fn act(&mut self, step: &Step, street: &[Step], later: &[Step]) {
        let Some(player) = step.player else { return };
        match &step.play {
            // The format has no word for it, and it costs the same pots as a fold.
            Play::PutOut
                if later.iter().any(|it| it.player == step.player && it.play == Play::Fold) => {}
            Play::Fold | Play::Forfeit | Play::PutOut => {
                self.players[player].folded_on = Some(step.street);
                self.say(player, "folds");
            }
            Play::Check => self.say(player, "checks"),
            Play::Call { amount, .. } => self.pay(player, exact(*amount), "calls"),
            Play::Raise { to, opening: true, .. } => self.pay(player, exact(*to), "bets"),
            Play::Raise { to, .. } => {
                let highest =
                    self.players.iter().map(|player| player.bet).max().unwrap_or_default();
                let to = exact(*to);
                let action =
                    format!("raises {} to {}", self.unit.show(to - highest), self.unit.show(to));
                self.wager(player, to - self.players[player].bet, &action);
            }
            Play::Discard(_) if self.players[player].folded_on.is_some() => {}
            Play::Discard(cards) if cards.is_empty() => self.say(player, "stands pat"),
            Play::Discard(cards) => self.draw(player, cards, street),
            Play::Show(cards) if let Some(cards) = cards.iter().copied().collect() => {
                self.players[player].shown = Some(cards);
            }
            _ => {}
        }
    }

    fn draw(&mut self, player: usize, discards: &[Option<Card>], street: &[Step]) {
        let held = std::mem::take(&mut self.players[player].held);
        let (gone, kept): (Vec<_>, _) =
            held.iter().partition(|&&card| discards.contains(&Some(card)));
        let which = if gone.is_empty() { String::new() } else { format!(" {}", bracketed(&gone)) };
        self.say(player, &format!("discards {}{which}", count(discards.len() as u64, "card")));
        self.players[player].held = kept;
        self.deal(player, street);
    }

    /// Makes what each player has put in agree with the hand's result. It returns an uncalled bet,
    /// and adds a call for a player who won without one because the others were put out.
    fn reconcile_bets(&mut self) {
        for player in 0..self.players.len() {
            let net = exact(self.hand.players[player].net.unwrap_or_default());
            let Player { name, paid, won, .. } = &mut self.players[player];
            let extra = *paid - (*won - net);
            if extra > Decimal::ZERO {
                *paid -= extra;
                self.lines
                    .push(format!("Uncalled bet ({}) returned to {name}", self.unit.show(extra)));
            } else {
                self.pay(player, -extra, "calls");
            }
        }
    }
}

//! The end of a hand: the showdown, who collects, and the summary.

use nodealer_poker::Play;
use rust_decimal::Decimal;

use super::money::exact;
use super::{Player, Writer, bracketed};

impl Writer<'_> {
    pub(super) fn summary(&mut self) {
        if self.hand.showdown {
            self.lines.push("*** SHOW DOWN ***".to_owned());
            self.show("mucks hand");
            self.collect();
        } else {
            self.collect();
            self.show("doesn't show hand");
        }
        self.lines.push("*** SUMMARY ***".to_owned());
        self.lines.push(self.total());
        if !self.board.is_empty() {
            self.lines.push(format!("Board {}", bracketed(&self.board)));
        }
        let seats: Vec<_> = self.by_seat().into_iter().map(|player| self.outcome(player)).collect();
        self.lines.extend(seats);
    }

    /// Each player who is still in, in the order in which they showed or mucked.
    fn show(&mut self, otherwise: &str) {
        let mut players: Vec<_> = (0..self.players.len()).collect();
        players.retain(|&player| self.players[player].folded_on.is_none());
        players.sort_by_cached_key(|&player| {
            self.hand.steps.iter().position(|step| {
                step.player == Some(player) && matches!(step.play, Play::Show(_) | Play::Muck)
            })
        });
        for player in players {
            let shown = self.players[player].shown.as_ref();
            let action = shown
                .map(|cards| format!("shows {} ({})", bracketed(cards), self.hand_name(cards)));
            self.say(player, action.as_deref().unwrap_or(otherwise));
        }
    }

    fn pot_name(&self, index: usize) -> String {
        match (index, self.hand.pots.len()) {
            (_, 1) => "pot".to_owned(),
            (0, _) => "main pot".to_owned(),
            (_, 2) => "side pot".to_owned(),
            _ => format!("side pot-{index}"),
        }
    }

    fn collect(&mut self) {
        for (index, pot) in self.hand.pots.iter().enumerate().rev() {
            for (&winner, &share) in pot.winners.iter().zip(&pot.shares) {
                let (name, share) = (&self.players[winner].name, self.unit.show(exact(share)));
                self.lines.push(format!("{name} collected {share} from {}", self.pot_name(index)));
            }
        }
    }

    fn total(&self) -> String {
        let mut line = format!("Total pot {}", self.unit.show(exact(self.hand.pot)));
        for (index, pot) in self.hand.pots.iter().enumerate().filter(|_| self.hand.pots.len() > 1) {
            let mut name = self.pot_name(index);
            name[..1].make_ascii_uppercase();
            line += &format!(" {name} {}.", self.unit.show(exact(pot.amount)));
        }
        format!("{line} | Rake {}", self.unit.show(Decimal::ZERO))
    }

    fn outcome(&self, player: usize) -> String {
        let Player { seat, name, paid, won, folded_on, shown, held, .. } = &self.players[player];
        let [small, big] = self.blind_players();
        let roles = [
            (self.players.len() - 1, " (button)"),
            (small, " (small blind)"),
            (big, " (big blind)"),
        ];
        let roles: String =
            roles.iter().filter(|role| role.0 == player).map(|role| role.1).collect();
        let prize = (*won > Decimal::ZERO).then(|| self.unit.show(*won));
        let shown = shown.as_ref().filter(|_| self.hand.showdown && folded_on.is_none());
        let outcome = match (shown, prize, folded_on) {
            (Some(cards), prize, _) => {
                let result = prize.map_or("lost".to_owned(), |prize| format!("won ({prize})"));
                format!("showed {} and {result} with {}", bracketed(cards), self.hand_name(cards))
            }
            (_, Some(prize), _) => format!("collected ({prize})"),
            (_, _, Some(street)) => {
                let is_free = *paid <= exact(self.hand.players[player].ante);
                format!(
                    "folded {}{}",
                    self.moment(*street),
                    if is_free { " (didn't bet)" } else { "" }
                )
            }
            _ if held.is_empty() => "mucked".to_owned(),
            _ => format!("mucked {}", bracketed(held)),
        };
        format!("Seat {seat}: {name}{roles} {outcome}")
    }

    fn moment(&self, street: usize) -> &'static str {
        match (self.hand.game.spec().has_draw(), street) {
            (true, 0) => "before the Draw",
            (true, _) => "after the Draw",
            (_, 0) => "before Flop",
            (_, 1) => "on the Flop",
            (_, 2) => "on the Turn",
            _ => "on the River",
        }
    }
}

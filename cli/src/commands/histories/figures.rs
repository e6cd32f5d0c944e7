//! One player's figures, over every game.

use nodealer_poker::Game;

use super::identify::{LocatedHand, Presence};
use super::player_hand::PlayerHand;
use super::tally::Tally;

#[derive(Clone, Default)]
pub(super) struct Figures {
    pub(super) hands: u64,
    /// Hands between other players.
    pub(super) other_hands: u64,
    /// Hands in which two players have your name.
    pub(super) unclear_hands: u64,
    pub(super) games: Vec<Tally>,
}

impl Figures {
    pub(super) fn add(&mut self, LocatedHand { location, hand }: &LocatedHand, presence: Presence) {
        match presence {
            Presence::At(player) => {
                self.hands += 1;
                self.tally(hand.game).add(&PlayerHand::of(hand, player));
            }
            Presence::Absent => self.other_hands += 1,
            Presence::Ambiguous => {
                self.unclear_hands += 1;
                let who = if hand.players.len() == 2 { "both" } else { "two" };
                location.report(format_args!("{who} players have the same name"));
            }
        }
    }

    fn tally(&mut self, game: Game) -> &mut Tally {
        let known = self.games.iter().position(|tally| tally.game == game);
        let index = known.unwrap_or_else(|| {
            self.games.push(Tally::new(game));
            self.games.len() - 1
        });
        &mut self.games[index]
    }
}

//! The figures of one reading of who "you" are.

use nodealer_poker::Game;

use super::part::Part;
use super::tally::Tally;
use super::you::{Seating, Sitting};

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
    pub(super) fn add(&mut self, Sitting { place, hand }: &Sitting, seating: Seating) {
        match seating {
            Seating::At(player) => {
                self.hands += 1;
                self.tally(hand.game).add(&Part::of(hand, player));
            }
            Seating::Absent => self.other_hands += 1,
            Seating::Either => {
                self.unclear_hands += 1;
                let who = if hand.players.len() == 2 { "both" } else { "two" };
                place.blame(format_args!("{who} players have the same name"));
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

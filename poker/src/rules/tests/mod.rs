//! What the tests of the rules share. Seat `s1` has the button throughout.

mod heads_up;
mod ring;

use Betting::{FixedLimit, NoLimit, PotLimit};
use Game::{Draw, Holdem};
use Move::{Call, Check, Fold, Muck, Show};

use super::*;
use crate::{Betting, Game, HandTerms, MAX_STACK, Seats, Stakes};

const PAT: Move = Move::Draw { places: 0 };

fn s(number: usize) -> SeatId {
    SeatId::new(number - 1).unwrap()
}

fn by_seat<const N: usize>(chips: [Chips; N]) -> Seats<Chips> {
    SeatSet::first(N).map(|seat| chips[seat.index()])
}

fn raise(to: Chips) -> Move {
    Move::Raise { to }
}

fn terms<const N: usize>(
    game: Game,
    betting: Betting,
    blinds: [Chips; 2],
    ante: Chips,
    stacks: [Chips; N],
) -> Terms {
    let stakes = Stakes::new(game, betting, blinds, ante);
    (&HandTerms::new(1, stakes, s(1), by_seat(stacks)).unwrap()).into()
}

/// A hand, and what its last move turned up.
struct Played {
    rules: Rules,
    reveals: Vec<Reveal>,
}

/// Makes each move for whoever is due.
fn play(terms: Terms, moves: &[Move]) -> Played {
    let mut rules = Rules::new(terms);
    let mut reveals = rules.advance();
    for &chosen in moves {
        let (seat, _) = rules.decision().unwrap();
        rules.play(seat, chosen).unwrap();
        reveals = rules.advance();
    }
    Played { rules, reveals }
}

impl Played {
    fn due(&self) -> String {
        self.rules.decision().map_or("over".into(), |(seat, options)| format!("{seat}: {options}"))
    }

    fn showers(&self) -> Vec<SeatId> {
        let shower = |reveal: &Reveal| match *reveal {
            Reveal::Show(seat, _) => Some(seat),
            _ => None,
        };
        self.reveals.iter().filter_map(shower).collect()
    }

    /// The deck holds each seat's cards in seat order, and then the board.
    fn stacks(mut self, deck: &str) -> Vec<Chips> {
        for (position, card) in deck.split_whitespace().enumerate() {
            self.rules.layout.learn(position, card.parse().unwrap());
        }
        self.rules.outcome().unwrap().stacks.values().copied().collect()
    }
}

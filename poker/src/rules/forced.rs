//! What a hand is played for, and its forced bets.

use super::pots::Bank;
use crate::{Betting, Chips, Game, HandTerms, SeatId, SeatSet, Seats, Stakes};

/// [`HandTerms`], in the wider form that other tables' histories need. The stacks must add up to a
/// number that [`Chips`] can hold, and be no more than the game's deck serves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub(crate) game: Game,
    pub(crate) betting: Betting,
    pub(crate) button: SeatId,
    pub(crate) stacks: Seats<Chips>,
    pub(crate) antes: Seats<Chips>,
    /// Whether a player wins only as much of each ante as they paid themselves.
    pub(crate) antes_are_matched: bool,
    /// Blinds, straddles and posts.
    pub(crate) blinds: Seats<Chips>,
    /// Whose blinds are newcomers' posts, which do not change who acts first.
    pub(crate) posts: SeatSet,
    /// The smallest bet on an early street, and on one where fixed-limit doubles it.
    pub(crate) bet_sizes: [Chips; 2],
}

impl From<&HandTerms> for Terms {
    fn from(terms: &HandTerms) -> Terms {
        let Stakes { game, betting, blinds, ante } = terms.stakes;
        Terms {
            game,
            betting,
            button: terms.button,
            stacks: terms.stacks,
            antes: terms.stacks.map(|_, _| ante),
            antes_are_matched: false,
            blinds: terms.blind_seats().into_iter().zip(blinds).collect(),
            posts: SeatSet::EMPTY,
            bet_sizes: betting.bet_sizes(blinds[1]),
        }
    }
}

impl Terms {
    /// Posts the antes, then the blinds.
    pub(crate) fn post(&self) -> Bank {
        let (mut bank, seats) = (Bank::new(self.stacks), self.stacks.seats());
        seats.iter().for_each(|seat| bank.post_ante(seat, self.antes.of(seat)));
        if self.antes_are_matched {
            bank.match_antes();
            bank.collect();
        }
        seats.iter().for_each(|seat| bank.bet_to(seat, self.blinds.of(seat)));
        bank
    }

    /// Who opens a round: the seat after the last and largest blind, or else after the button.
    pub(super) fn opener(&self, bets: &Seats<Chips>) -> SeatId {
        let seats = self.stacks.seats();
        let blinds = seats.filter(|seat| !self.posts.contains(seat) || bets[seat] == 0);
        let last = blinds.after(self.button).max_by_key(|&seat| bets[seat]);
        seats.after(last.unwrap_or(self.button)).next().unwrap_or(self.button)
    }
}

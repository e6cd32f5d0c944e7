//! Which player of each hand the figures are about.

use nodealer_poker::{Game, Replay};
use nodealer_table::printable;

use super::figures::Figures;
use super::files::Place;
use super::roster::Roster;
use super::tally::Part;
use crate::failure::Failure;

/// All that `stats` needs of a hand.
pub(super) struct Sitting<'a> {
    pub(super) place: Place<'a>,
    pub(super) game: Game,
    pub(super) parts: [Part; 2],
    players: [String; 2],
    writer: Option<usize>,
}

impl<'a> Sitting<'a> {
    pub(super) fn new(place: Place<'a>, hand: Replay) -> Self {
        let parts = [0, 1].map(|player| Part::of(&hand, player));
        Self { place, game: hand.game, parts, players: hand.players, writer: hand.writer }
    }

    fn seat_of(&self, name: &str) -> Seating {
        match self.players.each_ref().map(|player| player == name) {
            [true, true] => self.writer.map_or(Seating::Either, Seating::At),
            [true, false] => Seating::At(0),
            [false, true] => Seating::At(1),
            [false, false] => Seating::Absent,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Seating {
    At(usize),
    Absent,
    /// Both players have your name.
    Either,
}

/// Adds up the hands in one pass, for each player who may yet turn out to be you.
pub(super) struct You {
    guess: Guess,
    roster: Roster,
}

enum Guess {
    /// This player, whoever wrote the hand.
    Chosen(String, Figures),
    /// Whoever wrote each hand, while every hand says.
    Writer(Figures),
    /// The writer, or one of these players in a hand that marks none.
    Inferred { first_unmarked: String, candidates: Vec<Candidate> },
}

/// A player who has been in every unmarked hand.
struct Candidate {
    name: String,
    cards_always_given: bool,
    figures: Figures,
}

impl You {
    pub(super) fn new(chosen: Option<&str>) -> Self {
        let guess = match chosen {
            Some(name) => Guess::Chosen(printable(name), Figures::default()),
            None => Guess::Writer(Figures::default()),
        };
        Self { guess, roster: Roster::default() }
    }

    pub(super) fn add(&mut self, hand: &Sitting) {
        match (&mut self.guess, hand.writer.map(Seating::At)) {
            (Guess::Chosen(name, figures), _) => {
                self.roster.add(&hand.players);
                figures.add(hand, hand.seat_of(name));
            }
            (Guess::Writer(figures), Some(writer)) => figures.add(hand, writer),
            (Guess::Writer(figures), None) => {
                let names = hand.players.iter().filter(|_| hand.players[0] != hand.players[1]);
                let candidates = names.map(|name| Candidate {
                    name: name.clone(),
                    cards_always_given: true,
                    figures: figures.clone(),
                });
                let candidates = candidates.collect();
                self.guess = Guess::Inferred { first_unmarked: hand.place.name(), candidates };
                self.add(hand);
            }
            (Guess::Inferred { candidates, .. }, Some(writer)) => {
                candidates.iter_mut().for_each(|candidate| candidate.figures.add(hand, writer));
            }
            (Guess::Inferred { candidates, .. }, None) => {
                self.roster.add(&hand.players);
                candidates.retain(|candidate| hand.players.contains(&candidate.name));
                for candidate in candidates {
                    let seating = hand.seat_of(&candidate.name);
                    candidate.cards_always_given &=
                        matches!(seating, Seating::At(at) if hand.parts[at].dealt.is_some());
                    candidate.figures.add(hand, seating);
                }
            }
        }
    }

    /// Your name, unless you wrote every hand, and your figures. Of two players who are in every
    /// unmarked hand, you are the one whose cards are always given.
    pub(super) fn finish(self) -> Result<(Option<String>, Figures), Failure> {
        let Self { guess, roster } = self;
        match guess {
            Guess::Chosen(name, Figures { hands: 0, unclear_hands: 0, other_hands: 1.., .. }) => {
                Err(Failure::Usage(format!("No player is called \"{name}\".\n{roster}")))
            }
            Guess::Chosen(name, figures) => Ok((Some(name), figures)),
            Guess::Writer(figures) => Ok((None, figures)),
            Guess::Inferred { first_unmarked, mut candidates } => {
                if candidates.len() == 2 {
                    candidates.retain(|candidate| candidate.cards_always_given);
                }
                match <[_; 1]>::try_from(candidates) {
                    Ok([Candidate { name, figures, .. }]) => Ok((Some(name), figures)),
                    Err(_) => Err(Failure::Usage(format!(
                        "{first_unmarked} does not say which player you are. \
                         Pass --player NAME.\n{roster}"
                    ))),
                }
            }
        }
    }
}

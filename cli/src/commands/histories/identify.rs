//! Works out which player of each hand the figures are about: "you".

use nodealer_poker::{RecordedHand, printable};

use super::dealt;
use super::figures::Figures;
use super::files::Location;
use super::roster::Roster;
use crate::failure::Failure;

/// A hand, and where it is written.
pub(super) struct LocatedHand<'a> {
    pub(super) location: Location<'a>,
    pub(super) hand: RecordedHand,
}

impl LocatedHand<'_> {
    fn seat_of(&self, name: &str) -> Presence {
        let has_name = |&player: &usize| self.hand.players[player].name == name;
        let mut players = (0..self.hand.players.len()).filter(has_name);
        match (players.next(), players.next()) {
            (None, _) => Presence::Absent,
            (Some(player), None) => Presence::At(player),
            _ => self.hand.writer.filter(has_name).map_or(Presence::Ambiguous, Presence::At),
        }
    }

    /// Where the writer sat, if the hand says.
    fn writer(&self) -> Option<Presence> {
        self.hand.writer.map(Presence::At).or(self.hand.is_watched.then_some(Presence::Absent))
    }
}

/// Where you are among the players of a hand.
#[derive(Clone, Copy)]
pub(super) enum Presence {
    At(usize),
    Absent,
    /// Two players have your name.
    Ambiguous,
}

/// Adds up the hands in one pass, for each player who may yet turn out to be you.
pub(super) struct PlayerSearch {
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

impl PlayerSearch {
    pub(super) fn new(chosen: Option<&str>) -> Self {
        let guess = match chosen {
            Some(name) => Guess::Chosen(printable(name), Figures::default()),
            None => Guess::Writer(Figures::default()),
        };
        Self { guess, roster: Roster::default() }
    }

    pub(super) fn add(&mut self, hand: &LocatedHand) {
        let players = &hand.hand.players;
        match (&mut self.guess, hand.writer()) {
            (Guess::Chosen(name, figures), _) => {
                self.roster.add(players);
                figures.add(hand, hand.seat_of(name));
            }
            (Guess::Writer(figures), Some(writer)) => figures.add(hand, writer),
            (Guess::Writer(figures), None) => {
                let names = players.iter().map(|player| &player.name);
                let names = names.filter(|name| matches!(hand.seat_of(name), Presence::At(_)));
                let candidates = names.map(|name| Candidate {
                    name: name.clone(),
                    cards_always_given: true,
                    figures: figures.clone(),
                });
                let candidates = candidates.collect();
                self.guess = Guess::Inferred { first_unmarked: hand.location.name(), candidates };
                self.add(hand);
            }
            (Guess::Inferred { candidates, .. }, Some(writer)) => {
                candidates.iter_mut().for_each(|candidate| candidate.figures.add(hand, writer));
            }
            (Guess::Inferred { candidates, .. }, None) => {
                self.roster.add(players);
                candidates.retain(|candidate| players.iter().any(|p| p.name == candidate.name));
                for candidate in candidates {
                    let presence = hand.seat_of(&candidate.name);
                    candidate.cards_always_given &= match presence {
                        Presence::At(player) => dealt::row(&hand.hand, player).is_some(),
                        _ => false,
                    };
                    candidate.figures.add(hand, presence);
                }
            }
        }
    }

    /// Your name, unless you wrote every hand, and your figures. Of several who are in every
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
                if candidates.len() > 1 {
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

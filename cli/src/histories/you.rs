//! Which player of each hand the figures are about.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use nodealer_poker::{Game, Replay};
use nodealer_table::printable;

use super::files::Place;
use super::tally::Part;
use crate::failure::Failure;
use crate::output::count;

const NAMES_LISTED: usize = 6;

/// All that `stats` keeps of a hand until it knows who you are.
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

#[derive(PartialEq)]
pub(super) enum Seating {
    At(usize),
    Absent,
    /// Both players have your name.
    Either,
}

pub(super) enum You {
    /// Whoever wrote each hand.
    Writer,
    /// The writer, or this player in a hand that marks none.
    Inferred(String),
    /// This player, whoever wrote the hand.
    Chosen(String),
}

impl You {
    pub(super) fn choose(name: &str, hands: &[Sitting]) -> Result<Self, Failure> {
        let name = name.to_owned();
        if hands.is_empty() || hands.iter().any(|hand| hand.players.contains(&name)) {
            return Ok(Self::Chosen(name));
        }
        let name = printable(&name);
        Err(Failure::Usage(format!("No player is called \"{name}\".\n{}", roster(hands.iter()))))
    }

    /// Takes the one player who is in every unmarked hand or, of two, the one whose cards are
    /// always given.
    pub(super) fn infer(hands: &[Sitting]) -> Result<Self, Failure> {
        let unmarked = hands.iter().filter(|hand| hand.writer.is_none());
        let Some(first) = unmarked.clone().next() else { return Ok(Self::Writer) };
        let mut names: Vec<_> = first.players.iter().collect();
        names.retain(|name| unmarked.clone().all(|hand| hand.players.contains(name)));
        if names.len() == 2 {
            names.retain(|name| {
                unmarked.clone().all(|hand| {
                    matches!(hand.seat_of(name), Seating::At(at) if hand.parts[at].dealt.is_some())
                })
            });
        }
        match names[..] {
            [name] => Ok(Self::Inferred(name.clone())),
            _ => Err(Failure::Usage(format!(
                "{} does not say which player you are. Pass --player NAME.\n{}",
                first.place.name(),
                roster(unmarked)
            ))),
        }
    }

    pub(super) fn name(&self) -> Option<&str> {
        match self {
            Self::Writer => None,
            Self::Inferred(name) | Self::Chosen(name) => Some(name),
        }
    }

    pub(super) fn seat_in(&self, hand: &Sitting) -> Seating {
        match (self, hand.writer) {
            (Self::Chosen(name), _) | (Self::Inferred(name), None) => hand.seat_of(name),
            (_, writer) => writer.map_or(Seating::Absent, Seating::At),
        }
    }
}

/// The players with the most hands.
fn roster<'a>(hands: impl Iterator<Item = &'a Sitting<'a>>) -> String {
    let mut counts = BTreeMap::<&str, u64>::new();
    for name in hands.flat_map(|hand| &hand.players) {
        *counts.entry(name).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, hands)| Reverse(hands));
    let mut names: Vec<_> = (counts.iter().take(NAMES_LISTED))
        .map(|&(name, hands)| format!("\"{name}\" ({})", count(hands, "hand")))
        .collect();
    if counts.len() > NAMES_LISTED {
        names.push(format!("and {} more", counts.len() - NAMES_LISTED));
    }
    format!("The players are {}.", names.join(", "))
}

//! `nodealer stats`: how a player has done, and what they were dealt.

use std::path::PathBuf;

use nodealer_poker::Game;
use serde::Serialize;

use super::files::{self, Problems};
use super::page::Page;
use super::tally::Tally;
use super::you::{Seating, Sitting, You};
use crate::failure::Failure;
use crate::home::Home;
use crate::output::{self, count};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// Hand histories (.phh or .phhs), or folders of them [default: every match you have played]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Whose figures to show [default: whoever wrote the history]
    #[arg(long, value_name = "NAME")]
    player: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    player: Option<&'a str>,
    hands: u64,
    /// Hands between two other players.
    other_hands: u64,
    #[serde(flatten)]
    problems: Problems,
    games: Vec<Tally>,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let mut problems = Problems::default();
    let paths = match args.files.is_empty() {
        true => saved(&mut problems)?,
        false => files::expand(&args.files, &mut problems),
    };
    let mut hands = Vec::new();
    for path in &paths {
        files::each_hand(path, &mut problems, |place, hand, problems| {
            match hand {
                Ok(hand) => hands.push(Sitting::new(place, hand)),
                Err(error) => {
                    problems.bad_hands += 1;
                    place.blame(error);
                }
            }
            Ok(())
        })?;
    }
    let you = match &args.player {
        Some(name) => You::choose(name, &hands)?,
        None => You::infer(&hands)?,
    };
    let report = Report::new(&you, &hands, problems);
    if args.json {
        output::json(&report)?;
    } else {
        output::text(report.text())?;
    }
    report.problems.into_result()
}

/// The histories in the data folder, oldest first.
fn saved(problems: &mut Problems) -> Result<Vec<PathBuf>, Failure> {
    let folder = Home::find()?.histories();
    let paths = match folder.try_exists() {
        Ok(false) => Vec::new(),
        _ => files::in_folder(&folder, problems),
    };
    if paths.is_empty() && problems.bad_files == 0 {
        output::note(format_args!(
            "There are no hands in {} yet.\n\
             Play some with `nodealer practice`, or name a history: `nodealer stats FILE`.",
            folder.display()
        ));
    }
    Ok(paths)
}

impl<'a> Report<'a> {
    fn new(you: &'a You, hands: &[Sitting], problems: Problems) -> Self {
        let games = Vec::new();
        let mut report = Self { player: you.name(), hands: 0, other_hands: 0, problems, games };
        for hand in hands {
            match you.seat_in(hand) {
                Seating::At(player) => {
                    report.hands += 1;
                    report.tally(hand.game).add(hand.parts[player]);
                }
                Seating::Absent => report.other_hands += 1,
                Seating::Either => {
                    report.problems.bad_hands += 1;
                    hand.place.blame("both players have the same name");
                }
            }
        }
        report
    }

    fn tally(&mut self, game: Game) -> &mut Tally {
        let known = self.games.iter().position(|tally| tally.game == game);
        let index = known.unwrap_or_else(|| {
            self.games.push(Tally::new(game));
            self.games.len() - 1
        });
        &mut self.games[index]
    }

    fn text(&self) -> String {
        let mut parts: Vec<_> = self.games.iter().map(|tally| Page(tally).to_string()).collect();
        if let Some(name) = self.player.filter(|_| self.hands > 0) {
            parts.insert(0, format!("Player: {name}\n"));
        }
        if self.other_hands > 0 {
            let hands = count(self.other_hands, "hand");
            parts.push(format!("Not counted: {hands} between other players.\n"));
        }
        parts.join("\n")
    }
}

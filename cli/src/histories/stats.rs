//! `nodealer stats`: how a player has done, and what they were dealt.

use std::path::PathBuf;

use serde::Serialize;

use super::figures::Figures;
use super::files::{self, Problems};
use super::page::Page;
use super::tally::Tally;
use super::you::{Sitting, You};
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
struct Report {
    player: Option<String>,
    hands: u64,
    /// Hands between other players.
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
    let mut you = You::new(args.player.as_deref());
    for path in &paths {
        files::each_hand(path, &mut problems, |place, hand, problems| {
            match hand {
                Ok(hand) => you.add(&Sitting { place, hand }),
                Err(error) => {
                    problems.bad_hands += 1;
                    place.blame(error);
                }
            }
            Ok(())
        })?;
    }
    let (player, Figures { hands, other_hands, unclear_hands, games }) = you.finish()?;
    problems.bad_hands += unclear_hands;
    let report = Report { player, hands, other_hands, problems, games };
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
            output::path(&folder)
        ));
    }
    Ok(paths)
}

impl Report {
    fn text(&self) -> String {
        let mut parts: Vec<_> = self.games.iter().map(|tally| Page(tally).to_string()).collect();
        if let Some(name) = self.player.as_ref().filter(|_| self.hands > 0) {
            parts.insert(0, format!("Player: {name}\n"));
        }
        if self.other_hands > 0 {
            let hands = count(self.other_hands, "hand");
            parts.push(format!("Not counted: {hands} between other players.\n"));
        }
        parts.join("\n")
    }
}

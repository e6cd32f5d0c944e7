//! `nodealer stats`: how a player has done, and what they were dealt.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::figures::Figures;
use super::files::{self, Problems};
use super::filter::Filter;
use super::identify::{LocatedHand, PlayerSearch};
use super::tally::Tally;
use super::tally_text::TallyText;
use crate::failure::Failure;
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
    #[command(flatten)]
    filter: Filter,
}

#[derive(Serialize)]
struct Report {
    player: Option<String>,
    hands: u64,
    /// Hands between other players.
    other_hands: u64,
    /// Hands that a filter left out.
    filtered_hands: u64,
    #[serde(flatten)]
    problems: Problems,
    games: Vec<Tally>,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let mut problems = Problems::default();
    let paths = files::named_or_saved(&args.files, "stats", &mut problems)?;
    let report = Report::of(&paths, args.player.as_deref(), &args.filter, problems)?;
    if args.json {
        output::json(&report)?;
    } else {
        output::text(report.text())?;
    }
    report.problems.into_result()
}

/// All that `stats` would say of the histories in `folder`, for a full screen to show.
pub(crate) fn text_for(folder: &Path, filter: &Filter) -> String {
    let mut problems = Problems::quiet();
    let paths = files::saved(folder, &mut problems);
    match Report::of(&paths, None, filter, problems) {
        Ok(report) => match report.problems.into_result() {
            Ok(()) => report.text(),
            Err(failure) => format!("{failure} `nodealer stats` says why.\n\n{}", report.text()),
        },
        Err(failure) => failure.to_string(),
    }
}

impl Report {
    fn of(
        paths: &[PathBuf],
        player: Option<&str>,
        filter: &Filter,
        mut problems: Problems,
    ) -> Result<Self, Failure> {
        let (mut search, mut filtered_hands) = (PlayerSearch::new(player), 0);
        for path in paths {
            files::each_hand(path, &mut problems, |location, hand, problems| {
                match hand {
                    Ok(hand) if filter.keeps(location, &hand, player) => {
                        search.add(&LocatedHand { location, hand })
                    }
                    Ok(_) => filtered_hands += 1,
                    Err(error) => problems.bad_hand(location, error),
                }
                Ok(())
            })?;
        }
        let (player, Figures { hands, other_hands, unclear_hands, games }) = search.finish()?;
        problems.bad_hands += unclear_hands;
        Ok(Self { player, hands, other_hands, filtered_hands, problems, games })
    }

    fn text(&self) -> String {
        let mut parts: Vec<_> =
            self.games.iter().map(|tally| TallyText(tally).to_string()).collect();
        if let Some(name) = self.player.as_ref().filter(|_| self.hands > 0) {
            parts.insert(0, format!("Player: {name}\n"));
        }
        if self.other_hands > 0 {
            let hands = count(self.other_hands, "hand");
            parts.push(format!("Not counted: {hands} between other players.\n"));
        }
        if self.filtered_hands > 0 {
            let hands = count(self.filtered_hands, "hand");
            parts.push(format!("Not counted: {hands} that the filters leave out.\n"));
        }
        parts.join("\n")
    }
}

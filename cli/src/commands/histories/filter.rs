//! The flags that choose among hands.

use nodealer_poker::{RecordedHand, printable};
use unicode_normalization::UnicodeNormalization;

use super::files::Location;
use crate::commands::since::Since;

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
pub(crate) struct Filter {
    /// Only hands in which this player was dealt in too
    #[arg(long, value_name = "NAME", value_parser = parse_name)]
    against: Option<String>,
    /// Only hands from this day on, such as 2026-12-01, today, friday or 7d
    #[arg(long, value_name = "DATE")]
    since: Option<Since>,
    /// Leave out hands of `nodealer practice`
    #[arg(long)]
    no_practice: bool,
}

fn parse_name(text: &str) -> Result<String, &'static str> {
    Some(folded(text)).filter(|name| !name.is_empty()).ok_or("give a player's name")
}

/// A name as it is compared.
fn folded(name: &str) -> String {
    printable(name).nfkc().flat_map(char::to_lowercase).collect()
}

impl Filter {
    pub(crate) fn new(since: Option<Since>, no_practice: bool) -> Self {
        Self { against: None, since, no_practice }
    }

    /// `you` is the player of that name, or else whoever wrote the hand.
    pub(super) fn keeps(&self, location: Location, hand: &RecordedHand, you: Option<&str>) -> bool {
        let is_against = |name: &String| {
            let you = you.or_else(|| Some(&hand.players[hand.writer?].name));
            let namesakes = hand.players.iter().filter(|player| folded(&player.name) == *name);
            namesakes.count() > usize::from(you.is_some_and(|you| folded(you) == *name))
        };
        !(self.no_practice && hand.notes.is_practice)
            && self.since.is_none_or(|since| since.includes(location.time_of(hand)))
            && self.against.as_ref().is_none_or(is_against)
    }
}

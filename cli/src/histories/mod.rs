//! `nodealer replay` and `stats`, which read hand histories.

mod chart;
mod files;
mod page;
pub(crate) mod replay;
pub(crate) mod stats;
mod story;
mod tally;
mod you;

use nodealer_poker::Game;

fn title(game: Game) -> &'static str {
    match game {
        Game::Draw => "five-card draw",
        Game::Holdem => "Texas hold'em",
    }
}

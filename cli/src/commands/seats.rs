//! The `--seats` flag, which several commands take.

use nodealer_poker::Game;

use crate::failure::Failure;
use crate::output;

const MAX_SEATS: usize = 9;

/// Why a ring table takes none of the flags that choose a shuffle.
pub(super) const NO_CIRCUIT: &str = "--shuffle is for two seats. A ring table has no circuit: \
                                     each player shuffles the deck, with a proof";

pub(super) fn parse_seats(text: &str) -> Result<usize, String> {
    let seats = text.parse().ok().filter(|seats| (2..=MAX_SEATS).contains(seats));
    seats.ok_or_else(|| format!("give a number from 2 to {MAX_SEATS}"))
}

/// Refuses more players than the deck has cards for.
pub(super) fn check_seats(seats: usize, game: Game) -> Result<(), Failure> {
    let most = game.spec().max_players();
    if seats > most {
        return Err(Failure::usage(format_args!(
            "{} takes {most} seats at most. For more, add --game holdem or --game omaha",
            output::game_title(game)
        )));
    }
    Ok(())
}

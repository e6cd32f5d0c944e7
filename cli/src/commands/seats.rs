//! The `--seats` flag, which several commands take.

use nodealer_poker::Game;

use crate::failure::Failure;
use crate::output;

const MAX_SEATS: usize = 9;

pub(super) fn parse_seats(text: &str) -> Result<usize, String> {
    let seats = text.parse().ok().filter(|seats| (2..=MAX_SEATS).contains(seats));
    seats.ok_or_else(|| format!("give a number from 2 to {MAX_SEATS}"))
}

/// Refuses more players than the deck has cards for.
pub(super) fn check_seats(seats: usize, game: Game) -> Result<(), Failure> {
    let most = game.spec().max_players();
    if seats > most {
        return Err(Failure::usage(format_args!(
            "{} takes {most} seats at most. For more, use --game holdem or --game omaha",
            output::game_title(game)
        )));
    }
    Ok(())
}

/// Refuses `flag`, which chooses a circuit, if it was given for a ring table.
pub(super) fn check_circuit_flag(seats: usize, flag: &str, is_given: bool) -> Result<(), Failure> {
    if seats > 2 && is_given {
        return Err(Failure::usage(format_args!(
            "{flag} is for two seats. A ring table has no circuit: each player shuffles the deck, \
             with a proof"
        )));
    }
    Ok(())
}

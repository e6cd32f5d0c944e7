//! What a player may type at a ring table, and the hints that say so.

use nodealer_poker::{SeatId, SeatSet};
use nodealer_table::{Command, Lineup, MatchView, TableEvent};

use super::typed::normalise;
use crate::front::narrate::{Narrator, labels, short_key};

const HELP: &str = "on your turn type one of the choices shown; \
    a raise is your total for the round, or `min`, `3x`, `1/3`, `half`, `2/3`, `3/4`, `pot` or `all in`. \
    At any time, type `say TEXT` to chat, `who` for the players and their keys, \
    `sit out` or `sit in`, `adjourn` to go and keep your seat, or `quit` (q) to leave for good. \
    When a player's time has run out, `vote NAME` goes on without them, and `set aside` drops the hand. \
    The host can `start` the table and `turn away NAME`";

/// The commands that only a ring table has.
pub(super) fn command(line: &str, view: &MatchView) -> Option<Command> {
    let line = normalise(line);
    let words: Vec<_> = line.split_whitespace().collect();
    let named = |name: &[&str], command: fn(SeatId) -> Command| {
        seat_named(&name.join(" "), view).map_or_else(Command::Unreadable, command)
    };
    Some(match words[..] {
        ["start"] => Command::Start,
        ["sit", "out"] | ["sitout" | "sit_out" | "break"] => Command::SitOut,
        ["sit", "in"] | ["sitin" | "sit_in" | "back"] => Command::SitIn,
        ["set", "aside"] => Command::SetAside,
        ["vote"] if let Some(seat) = view.absent().sole() => Command::Vote(seat),
        ["vote", ref name @ ..] => named(name, Command::Vote),
        ["turn", "away", ref name @ ..] => named(name, Command::TurnAway),
        ["help" | "?", ..] => Command::Unreadable(HELP.to_owned()),
        _ => return None,
    })
}

/// A seat takes precedence over a name, so that a player called `s3` cannot redirect a vote.
fn seat_named(name: &str, view: &MatchView) -> Result<SeatId, String> {
    let (names, number) = (view.names(), name.strip_prefix('s').unwrap_or(name));
    let matching: SeatSet = match format!("s{number}").parse::<SeatId>() {
        Ok(seat) => names.seats() & seat,
        Err(_) => names.seats().filter(|seat| normalise(&names[seat].to_string()) == name),
    };
    let hint = "name one player, or a seat such as s3 (`who` lists them)";
    matching.sole().ok_or_else(|| hint.to_owned())
}

pub(super) fn asks_who(line: &str) -> bool {
    matches!(normalise(line).as_str(), "who" | "players")
}

pub(super) fn players(view: &MatchView, lineup: &Lineup) -> String {
    let row = |(seat, key)| {
        let you = (view.you() == Some(seat)).then(|| "you".to_owned());
        let marks: Vec<_> = you.into_iter().chain(labels(lineup, seat)).collect();
        let (key, stack) = (short_key(key), view.stacks().of(seat));
        let marks =
            if marks.is_empty() { String::new() } else { format!(" ({})", marks.join(", ")) };
        format!("  {seat}  key {key}  {stack:>6}  {}{marks}\n", Narrator(view).title(seat))
    };
    let rows: String = lineup.keys.iter().map(row).collect();
    format!("{rows}The line-up's code is {}.", lineup.code)
}

/// What the player could type about an event that `view` has taken in.
pub(super) fn hint(view: &MatchView, event: &TableEvent) -> Option<String> {
    match event {
        TableEvent::Absent { seat, may_vote: true, .. } => Some(format!(
            "Type `vote {seat}` to go on without them, or `set aside` to drop this hand.\n\
             Or wait: the host may be cutting them off."
        )),
        TableEvent::Lineup(lineup) if view.is_gathering() => {
            let seated = format!(
                "{} of {} seats are taken, and the line-up's code is {}.",
                lineup.names.seats().len(),
                view.start().seats,
                lineup.code
            );
            Some(match view.is_hosting() {
                true if view.others().is_empty() => return None,
                true => format!("{seated}\nType `start` to deal, or `turn away NAME`."),
                false => format!("{seated}\nWaiting for the host to start."),
            })
        }
        TableEvent::Lineup(lineup)
            if lineup.sitting_out.contains(view.you()?) && !view.must_buy() =>
        {
            Some("You are not dealt in. If you have sat out, type `sit in` to play.".to_owned())
        }
        _ => None,
    }
}

/// Whether the table waits for something from this player other than a move.
pub(super) fn awaits_command(view: &MatchView) -> bool {
    let Some((lineup, you)) = view.lineup().zip(view.you()) else { return false };
    match view.is_gathering() {
        true => view.is_hosting() && !view.others().is_empty(),
        false => lineup.sitting_out.contains(you) || !view.absent().is_empty(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::front::scripted_hands::{lineup, ring_start, seat};

    #[test]
    fn a_vote_names_one_player_or_is_a_hint() {
        let (mut view, mut lineup) = (MatchView::new(ring_start(Some(seat(1)), 5)), lineup(5));
        lineup.names.insert(seat(4), "s2".parse().unwrap());
        lineup.names.insert(seat(5), "CY".parse().unwrap());
        view.apply(&TableEvent::Lineup(Box::new(lineup)));
        for line in ["vote s2", "Vote 2", "vote  BO"] {
            assert_eq!(command(line, &view), Some(Command::Vote(seat(2))), "{line}");
        }
        for line in ["vote", "vote cy", "vote s6", "vote 0", "turn away", "turn away nobody"] {
            assert!(matches!(command(line, &view), Some(Command::Unreadable(_))), "{line}");
        }
        view.apply(&TableEvent::absent(seat(3), true));
        assert_eq!(command("vote", &view), Some(Command::Vote(seat(3))));
        assert_eq!(command("say start", &view), None);
    }
}

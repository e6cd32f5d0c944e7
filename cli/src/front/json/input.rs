//! The lines that a program writes, as commands.

use nodealer_poker::{Action, Chips, SeatId, Stakes};
use nodealer_table::{Command, printable};
use serde::Deserialize;

use crate::front::lines;

/// The fields of an answer that the rules do not read.
#[derive(Deserialize)]
#[serde(expecting = "an object such as {\"action\":\"call\"}")]
struct Envelope {
    action: String,
    id: Option<u64>,
    text: Option<String>,
}

/// Read only for an answer that names a seat. In any other, `seat` may hold anything.
#[derive(Deserialize)]
struct SeatField {
    seat: SeatId,
}

#[derive(Deserialize)]
struct ChipsField {
    chips: Chips,
}

#[derive(Deserialize)]
struct StakesField {
    stakes: Stakes,
}

/// The command in a line of input. `None` is the end of the input.
pub(crate) fn command(line: Option<&lines::InputLine>) -> Command {
    line.map_or_else(lines::at_end, |line| {
        line.text().and_then(parse).unwrap_or_else(Command::Unreadable)
    })
}

fn parse(line: &str) -> Result<Command, String> {
    let unreadable =
        |error: serde_json::Error| format!("not a valid answer: {}", printable(&error.to_string()));
    if !line.starts_with('{') {
        return Err(
            r#"an answer is one JSON object on a line, such as {"action":"call"}"#.to_owned()
        );
    }
    let Envelope { action, id, text } = serde_json::from_str(line).map_err(unreadable)?;
    let seat = || serde_json::from_str(line).map(|SeatField { seat }| seat).map_err(unreadable);
    let stakes =
        || serde_json::from_str(line).map(|StakesField { stakes }| stakes).map_err(unreadable);
    match action.as_str() {
        "buy" => serde_json::from_str(line)
            .map(|ChipsField { chips }| Command::Buy(chips))
            .map_err(unreadable),
        "propose" => stakes().map(Command::Propose),
        "agree" => stakes().map(Command::Agree),
        "decline" => Ok(Command::Decline),
        "start" => Ok(Command::Start),
        "sit_out" => Ok(Command::SitOut),
        "sit_in" => Ok(Command::SitIn),
        "set_aside" => Ok(Command::SetAside),
        "vote" => seat().map(Command::Vote),
        "turn_away" => seat().map(Command::TurnAway),
        "quit" => Ok(Command::Quit),
        "break" => Ok(Command::Break),
        "adjourn" => Ok(Command::Adjourn),
        "next" => Ok(Command::Next),
        "reveal" => Ok(Command::Reveal),
        "chat" => text.map(Command::Chat).ok_or_else(|| "chat needs a `text`".to_owned()),
        _ => Ok(Command::Act {
            id,
            action: serde_json::from_str::<Action>(line).map_err(unreadable)?,
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vote_needs_a_seat() {
        let third = SeatId::new(2).unwrap();
        assert_eq!(parse(r#"{"action":"vote","seat":"s3"}"#), Ok(Command::Vote(third)));
        assert_eq!(parse(r#"{"action":"sit_out","seat":"host"}"#), Ok(Command::SitOut));
        for seat in ["", r#","seat":"host""#, r#","seat":"s0""#, r#","seat":3"#] {
            assert!(parse(&format!(r#"{{"action":"vote"{seat}}}"#)).is_err(), "{seat}");
        }
    }
}

//! The JSON lines that a program reads and writes to play a seat.

use std::num::NonZeroU64;

use nodealer_poker::{Action, Betting, Card, Chips, Game, PerSeat, Seat, Turn};
use nodealer_table::{Command, Ending, Event, Name, Summary, printable};
use serde::{Deserialize, Serialize};

use super::{ending, lines};
use crate::win_rate::WinRate;

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(super) enum Line<'a> {
    Listening {
        invite: &'a str,
        words: Option<&'a str>,
    },
    Start {
        you: Seat,
        names: &'a PerSeat<Name>,
        game: Game,
        betting: Betting,
        shuffle: String,
        stack: Chips,
        blinds: [Chips; 2],
        ante: Chips,
        hands: Option<NonZeroU64>,
        reset_stacks: bool,
        blinds_up: Option<NonZeroU64>,
        clock: u32,
        #[serde(rename = "match")]
        id: &'a str,
        keys: &'a PerSeat<nodealer_link::PublicKey>,
        resumed: bool,
    },
    Turn {
        id: u64,
        /// Whole seconds left, rounded up; 0 if there is no clock.
        seconds: u64,
        #[serde(flatten)]
        turn: &'a Turn,
    },
    Chat {
        seat: Seat,
        text: &'a str,
    },
    Break {
        seat: Seat,
    },
    Reveal {
        number: u64,
        seat: Seat,
        cards: &'a [Card],
    },
    Reconnecting {
        seconds: u64,
    },
    Reconnected,
    #[serde(rename = "line")]
    Path {
        relayed: bool,
        round_trip_ms: u128,
    },
    Rejected {
        message: &'a str,
    },
    End {
        reason: &'static str,
        hands: u64,
        signed_hands: u64,
        stacks: PerSeat<Chips>,
        net: PerSeat<i64>,
        bytes_sent: u64,
        bytes_received: u64,
        #[serde(skip_serializing_if = "Option::is_none")]
        saved_as: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        bb_per_100: Option<PerSeat<WinRate>>,
    },
    #[serde(untagged)]
    Hand(&'a nodealer_poker::Event),
}

impl<'a> Line<'a> {
    pub(super) fn of_event(event: &'a Event) -> Option<Self> {
        Some(match event {
            Event::Start(start) => Self::Start {
                you: start.you,
                names: &start.names,
                game: start.settings.game,
                betting: start.settings.betting,
                shuffle: start.shuffle.to_string(),
                stack: start.settings.stack,
                blinds: start.settings.blinds,
                ante: start.settings.ante,
                hands: start.settings.hands,
                reset_stacks: start.settings.reset_stacks,
                blinds_up: start.settings.blinds_up,
                clock: start.settings.clock,
                id: &start.id,
                keys: &start.keys,
                resumed: start.resumed,
            },
            Event::Hand(event) => Self::Hand(event),
            Event::Turn { id, time_left, turn, .. } => {
                let seconds = time_left.map_or(0, |left| (left.as_secs_f64().ceil() as u64).max(1));
                Self::Turn { id: *id, seconds, turn }
            }
            Event::Chat { seat, text, .. } => Self::Chat { seat: *seat, text },
            Event::Break { seat, .. } => Self::Break { seat: *seat },
            Event::Revealed { number, seat, cards, .. } => {
                Self::Reveal { number: *number, seat: *seat, cards }
            }
            Event::Reconnecting { time_left, .. } => {
                Self::Reconnecting { seconds: time_left.as_secs() }
            }
            Event::Reconnected => Self::Reconnected,
            Event::Path(path) if path.may_change => {
                Self::Path { relayed: path.relayed, round_trip_ms: path.round_trip.as_millis() }
            }
            Event::Rejected(message) => Self::Rejected { message },
            _ => return None,
        })
    }

    pub(super) fn of_summary(summary: &Summary, bb_per_100: Option<PerSeat<WinRate>>) -> Self {
        let reason = match summary.ending {
            Ending::Finished => "finished",
            Ending::Adjourned(_) => "adjourned",
            Ending::Disconnected(_) | Ending::Suspended | Ending::Refused(_) => "disconnected",
            Ending::Cheating(_) => "cheating",
            _ if ending::is_adjourned(summary) => "disconnected",
            _ => "left",
        };
        Self::End {
            reason,
            hands: summary.hands,
            signed_hands: summary.signed_hands,
            stacks: summary.stacks,
            net: summary.net,
            bytes_sent: summary.traffic.sent,
            bytes_received: summary.traffic.received,
            saved_as: summary.saved_as.clone(),
            bb_per_100,
        }
    }

    /// The end of a match that its host left before any guest came.
    pub(super) fn unplayed(stack: Chips) -> Self {
        let (stacks, net) = (PerSeat::from_fn(|_| stack), PerSeat::from_fn(|_| 0));
        Self::End {
            reason: "left",
            hands: 0,
            signed_hands: 0,
            stacks,
            net,
            bytes_sent: 0,
            bytes_received: 0,
            saved_as: None,
            bb_per_100: None,
        }
    }
}

/// The fields of an answer that the rules do not read.
#[derive(Deserialize)]
#[serde(expecting = "an object such as {\"action\":\"call\"}")]
struct Envelope {
    action: String,
    id: Option<u64>,
    text: Option<String>,
}

/// The command in a line of input. `None` is the end of the input.
pub(super) fn command(line: Option<&lines::Line>) -> Command {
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
    match action.as_str() {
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

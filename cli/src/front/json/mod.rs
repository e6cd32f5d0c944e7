//! The JSON lines that a program reads and writes to play a seat.

mod cash;
mod encoder;
mod hand;
mod input;
mod naming;
mod ring;

use std::num::{NonZeroU32, NonZeroU64};

use nodealer_poker::{Betting, Card, Chips, Game, Options, SeatSet, Seats};
use nodealer_table::{ChipValue, Ending, Name, Report, TableEvent};
use serde::Serialize;

use crate::commands::play::ending;
use crate::win_rate::WinRate;
use cash::CashLine;
pub(crate) use encoder::Encoder;
use hand::{ChipFields, HandLine};
pub(crate) use input::command;
use naming::{BySeat, Naming, SeatName};
use ring::RingLine;

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(crate) enum OutputLine<'a> {
    Listening {
        invite: &'a str,
        words: Option<&'a str>,
    },
    Start {
        you: Option<SeatName>,
        names: BySeat<Name>,
        game: Game,
        betting: Betting,
        shuffle: Option<String>,
        stack: Chips,
        blinds: [Chips; 2],
        ante: Chips,
        hands: Option<NonZeroU64>,
        reset_stacks: bool,
        blinds_up: Option<NonZeroU64>,
        clock: u32,
        #[serde(rename = "match")]
        id: &'a str,
        keys: BySeat<nodealer_link::PublicKey>,
        resumed: bool,
        seats: usize,
        buy_in: Option<[Chips; 2]>,
        chip_value: ChipValue,
        level_seconds: Option<NonZeroU32>,
        time_bank: u32,
    },
    Turn {
        id: u64,
        /// Whole seconds left, rounded up; 0 if there is no clock.
        seconds: u64,
        /// Whole seconds more in the time bank.
        bank: u64,
        #[serde(flatten)]
        chips: ChipFields,
        options: Options,
    },
    TimedOut {
        seat: SeatName,
    },
    Idle,
    Level {
        next: [Chips; 2],
        seconds: u64,
    },
    Chat {
        seat: SeatName,
        text: &'a str,
    },
    Break {
        seat: SeatName,
    },
    Reveal {
        number: u64,
        seat: SeatName,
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
        stacks: BySeat<Chips>,
        net: BySeat<i64>,
        bytes_sent: u64,
        bytes_received: u64,
        #[serde(skip_serializing_if = "Option::is_none")]
        saved_as: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        bb_per_100: Option<BySeat<WinRate>>,
        /// Which of a ring table's endings it was, where `reason` covers several.
        #[serde(skip_serializing_if = "Option::is_none")]
        cause: Option<&'static str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        places: Option<BySeat<usize>>,
    },
    #[serde(untagged)]
    Cash(CashLine),
    #[serde(untagged)]
    Ring(RingLine),
    #[serde(untagged)]
    Hand(HandLine<'a>),
}

impl<'a> OutputLine<'a> {
    fn of_event(event: &'a TableEvent, naming: Naming) -> Option<Self> {
        Some(match event {
            TableEvent::Start(start) => Self::Start {
                you: start.you.map(|you| naming.seat(you)),
                names: naming.keyed(&start.names),
                game: start.settings.game,
                betting: start.settings.betting,
                shuffle: start.shuffle.map(|shuffle| shuffle.to_string()),
                stack: start.settings.stack,
                blinds: start.settings.blinds,
                ante: start.settings.ante,
                hands: start.settings.hands,
                reset_stacks: start.settings.reset_stacks,
                blinds_up: start.settings.blinds_up,
                clock: start.settings.clock,
                id: &start.id,
                keys: naming.keyed(&start.keys),
                resumed: start.resumed,
                seats: start.seats,
                buy_in: start.settings.buy_in,
                chip_value: start.settings.chip_value,
                level_seconds: start.settings.level_seconds,
                time_bank: start.settings.time_bank,
            },
            TableEvent::Hand(event) => Self::Hand(HandLine::new(event, naming)?),
            TableEvent::Turn { id, time_left, bank, decision, .. } => {
                let seconds = time_left.map_or(0, |left| (left.as_secs_f64().ceil() as u64).max(1));
                let chips = ChipFields::new(&decision.chips, naming);
                Self::Turn {
                    id: *id,
                    seconds,
                    bank: bank.as_secs(),
                    chips,
                    options: decision.options,
                }
            }
            TableEvent::TimedOut { seat, .. } => Self::TimedOut { seat: naming.seat(*seat) },
            TableEvent::Idle => Self::Idle,
            TableEvent::Level { next, time_left, .. } => {
                Self::Level { next: *next, seconds: time_left.as_secs() }
            }
            TableEvent::Chat { seat, text, .. } => Self::Chat { seat: naming.seat(*seat), text },
            TableEvent::Break { seat, .. } => Self::Break { seat: naming.seat(*seat) },
            TableEvent::Revealed { number, seat, cards, .. } => {
                Self::Reveal { number: *number, seat: naming.seat(*seat), cards }
            }
            TableEvent::Reconnecting { time_left, .. } => {
                Self::Reconnecting { seconds: time_left.as_secs() }
            }
            TableEvent::Reconnected => Self::Reconnected,
            TableEvent::Path(path) if path.may_change => {
                Self::Path { relayed: path.relayed, round_trip_ms: path.round_trip.as_millis() }
            }
            TableEvent::Rejected(message) => Self::Rejected { message },
            _ if let Some(line) = CashLine::of_event(event, naming) => Self::Cash(line),
            _ => Self::Ring(RingLine::of_event(event)?),
        })
    }

    fn of_report(report: &Report, rates: Option<Seats<WinRate>>, naming: Naming) -> Self {
        let reason = match report.ending {
            Ending::Finished => "finished",
            Ending::Adjourned(_) | Ending::HostLeft | Ending::SteppedAway => "adjourned",
            Ending::Stalled | Ending::TurnedAway(_) => "disconnected",
            Ending::Disconnected(_) | Ending::Suspended | Ending::Refused(_) => "disconnected",
            Ending::Cheating(_) => "cheating",
            _ if ending::is_adjourned(report) => "disconnected",
            _ => "left",
        };
        let cause = match report.ending {
            Ending::HostLeft => Some("host_left"),
            Ending::SteppedAway => Some("stepped_away"),
            Ending::Stalled => Some("stalled"),
            Ending::TurnedAway(_) => Some("turned_away"),
            _ => None,
        };
        Self::End {
            reason,
            cause,
            places: (!report.places.seats().is_empty()).then(|| naming.keyed(&report.places)),
            hands: report.hands,
            signed_hands: report.signed_hands,
            stacks: naming.keyed(&report.stacks),
            net: naming.keyed(&report.net),
            bytes_sent: report.traffic.sent,
            bytes_received: report.traffic.received,
            saved_as: report.saved_as.clone(),
            bb_per_100: rates.map(|rates| naming.keyed(&rates)),
        }
    }

    /// The end of a match that its host left before any guest came.
    pub(super) fn unplayed(stack: Chips) -> Self {
        let (seats, naming) = (SeatSet::first(2), Naming::HeadsUp);
        let (stacks, net) = (naming.keyed(&seats.map(|_| stack)), naming.keyed(&seats.map(|_| 0)));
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
            cause: None,
            places: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::front::scripted_hands::three_way_all_in;

    #[test]
    fn a_ring_has_numbered_seats_and_a_watcher_gets_no_cards() {
        let events = three_way_all_in(None);
        let TableEvent::Start(start) = &events[0] else { panic!("a match starts first") };
        let lines =
            events.iter().filter_map(|event| OutputLine::of_event(event, Naming::of(start)));
        let lines: Vec<Value> = lines.map(|line| json!(line)).collect();
        assert_eq!((&lines[0]["you"], &lines[0]["seats"]), (&Value::Null, &json!(3)));
        assert_eq!(lines[0]["names"], json!({"s1": "Ada", "s2": "Bo", "s3": "Cy"}));
        assert!(lines.iter().all(|line| line["event"] != "cards"));
        let result = json!({
            "event": "result", "number": 1, "stacks": {"s1": 150, "s2": 50, "s3": 50},
            "pot": 250, "winner": null, "left": null,
            "pots": [{"amount": 150, "winners": ["s1"]}, {"amount": 100, "winners": ["s2", "s3"]}],
        });
        assert_eq!(lines.last(), Some(&result));
    }
}

//! The lines that only a ring table has.

use nodealer_link::PublicKey;
use nodealer_poker::{Chips, SeatId, SeatSet, Seats};
use nodealer_table::{Lineup, Name, TableEvent};
use serde::Serialize;

#[derive(Clone, PartialEq, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(crate) enum RingLine {
    Lineup(Box<LineupFields>),
    Presence { host: Option<SeatId>, disconnected: Vec<SeatId>, watchers: usize },
    Absent { seat: SeatId, may_vote: bool },
    Back { seat: SeatId },
    Voted { seat: SeatId, against: SeatId, votes: usize, needed: usize },
    WouldSetAside { seat: SeatId },
    Convicted { seat: SeatId, message: String },
}

#[derive(Clone, PartialEq, Serialize)]
pub(crate) struct LineupFields {
    names: Seats<Name>,
    keys: Seats<PublicKey>,
    stacks: Seats<Chips>,
    sitting_out: Vec<SeatId>,
    places: Seats<usize>,
    gathering: bool,
    code: String,
}

impl RingLine {
    pub(super) fn of_event(event: &TableEvent) -> Option<Self> {
        Some(match *event {
            TableEvent::Absent { seat, may_vote, .. } => Self::Absent { seat, may_vote },
            TableEvent::Back { seat, .. } => Self::Back { seat },
            TableEvent::Voted { voter, against, votes, needed, .. } => {
                Self::Voted { seat: voter, against, votes, needed }
            }
            TableEvent::WouldSetAside { seat, .. } => Self::WouldSetAside { seat },
            TableEvent::Convicted { seat, cheat, .. } => {
                Self::Convicted { seat, message: cheat.to_string() }
            }
            _ => return None,
        })
    }

    pub(super) fn lineup(lineup: &Lineup) -> Self {
        Self::Lineup(Box::new(LineupFields {
            names: lineup.names.clone(),
            keys: lineup.keys,
            stacks: lineup.stacks,
            sitting_out: lineup.sitting_out.into(),
            places: lineup.places,
            gathering: lineup.is_gathering,
            code: lineup.code.clone(),
        }))
    }

    pub(super) fn presence(host: Option<SeatId>, disconnected: SeatSet, watchers: usize) -> Self {
        Self::Presence { host, disconnected: disconnected.into(), watchers }
    }
}

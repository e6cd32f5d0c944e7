//! What a match tells whoever sits in one of two seats.

use std::time::Duration;

use nodealer_circuit_gen::ShuffleKind;
use nodealer_mpc::Seat;
use nodealer_poker::{Card, PerSeat, Turn};
use nodealer_table_core::PublicKey;

use crate::{Name, Path, Settings, TableEvent};

/// The agreed terms, as one seat sees them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Start {
    /// Our seat.
    pub you: Seat,
    /// The match's id, in hex.
    pub id: String,
    /// Whether the match began in an earlier run.
    pub resumed: bool,
    /// Both players' long-term keys.
    pub keys: Box<PerSeat<PublicKey>>,
    /// Both players' names.
    pub names: PerSeat<Name>,
    /// The game and its stakes.
    pub settings: Settings,
    /// The shuffle that deals every hand.
    pub shuffle: ShuffleKind,
}

/// Something that happened at the table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// The terms are agreed. Only [`Event::Reconnecting`] and [`Event::Warning`] can come
    /// before this.
    Start(Start),
    /// Something happened in a hand.
    Hand(nodealer_poker::Event),
    /// We must decide. It is repeated after each [`Event::Rejected`], and if its clock starts again
    /// after running out with no connection.
    #[non_exhaustive]
    Turn {
        /// Counts our decisions from 1. The count starts again when a saved match is resumed.
        id: u64,
        /// The time left on the clock, if there is one.
        time_left: Option<Duration>,
        /// The chips, and what is legal.
        turn: Turn,
    },
    /// The peer must decide.
    #[non_exhaustive]
    PeerTurn {
        /// The time on its clock, if there is one.
        time_left: Option<Duration>,
    },
    /// What the hand that is about to start cost to deal, as its share of a batch.
    #[non_exhaustive]
    Dealt {
        /// The size of the shuffle circuit.
        and_gates: usize,
        /// The protocol's messages, in both directions.
        bytes: u64,
        /// The time, most of which passed while earlier hands were played.
        time: Duration,
    },
    /// We are holding up the next hand to let the player read the result.
    #[non_exhaustive]
    Pause {
        /// How long for.
        time_left: Duration,
    },
    /// A player is on a break, until the next hand starts.
    #[non_exhaustive]
    Break {
        /// Who.
        seat: Seat,
        /// How long they may stay away.
        time_left: Duration,
    },
    /// We won by a fold, and may [show](crate::Command::Reveal) until the next hand ends.
    MayReveal,
    /// The winner of an earlier hand chose to show.
    #[non_exhaustive]
    Revealed {
        /// Which hand.
        number: u64,
        /// Who showed.
        seat: Seat,
        /// Their cards, checked like any that are shown.
        cards: Vec<Card>,
    },
    /// There is no connection, and we are looking for the opponent. An open turn stays open.
    #[non_exhaustive]
    Reconnecting {
        /// How long before the match is adjourned.
        time_left: Duration,
    },
    /// The match goes on from where it was.
    Reconnected,
    /// How a network connection travels, soon after it is made and whenever that changes much.
    Path(Path),
    /// Our clock ran out, so the program checks, folds, stands pat or shows for us.
    OutOfTime,
    /// A line of chat from either seat, safe to print.
    #[non_exhaustive]
    Chat {
        /// Who said it.
        seat: Seat,
        /// What they said.
        text: String,
    },
    /// Our last command changed nothing, for this reason.
    Rejected(String),
    /// Something is amiss that does not stop the match, such as receipts that were changed. It is
    /// in whole sentences, safe to print.
    Warning(String),
}

impl Event {
    /// The same event, if a table of two has such.
    pub(super) fn narrowed(event: TableEvent) -> Option<Self> {
        Some(match event {
            TableEvent::Start(start) => Self::Start(Start {
                you: start.you?.role(),
                id: start.id,
                resumed: start.resumed,
                keys: Box::new((&*start.keys).into()),
                names: (&start.names).into(),
                settings: start.settings,
                shuffle: start.shuffle?,
            }),
            TableEvent::Hand(event) => Self::Hand(nodealer_poker::Event::narrowed(event)?),
            TableEvent::Turn { id, time_left, decision, .. } => {
                Self::Turn { id, time_left, turn: Turn::narrowed(&decision) }
            }
            TableEvent::OtherTurn { time_left, .. } => Self::PeerTurn { time_left },
            TableEvent::Dealt { and_gates, bytes, time, .. } => {
                Self::Dealt { and_gates, bytes, time }
            }
            TableEvent::Pause { time_left, .. } => Self::Pause { time_left },
            TableEvent::Break { seat, time_left, .. } => {
                Self::Break { seat: seat.role(), time_left }
            }
            TableEvent::MayReveal => Self::MayReveal,
            TableEvent::Revealed { number, seat, cards, .. } => {
                Self::Revealed { number, seat: seat.role(), cards }
            }
            TableEvent::Reconnecting { time_left, .. } => Self::Reconnecting { time_left },
            TableEvent::Reconnected => Self::Reconnected,
            TableEvent::Path(path) => Self::Path(path),
            TableEvent::OutOfTime => Self::OutOfTime,
            TableEvent::Chat { seat, text, .. } => Self::Chat { seat: seat.role(), text },
            TableEvent::Rejected(reason) => Self::Rejected(reason),
            TableEvent::Warning(text) => Self::Warning(text),
            _ => return None,
        })
    }
}

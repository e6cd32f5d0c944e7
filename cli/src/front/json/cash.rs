//! The lines that only a cash table has.

use nodealer_poker::{Chips, Stakes};
use nodealer_table::TableEvent;
use serde::Serialize;

use super::naming::{Naming, SeatName};

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(crate) enum CashLine {
    Broke,
    Buying { chips: Chips },
    Bought { seat: SeatName, chips: Chips, total: Chips },
    Offer { stakes: Stakes, awaited: Vec<SeatName> },
    Declined { seat: SeatName },
    Stakes { stakes: Stakes },
}

impl CashLine {
    pub(super) fn of_event(event: &TableEvent, naming: Naming) -> Option<Self> {
        Some(match *event {
            TableEvent::Broke => Self::Broke,
            TableEvent::Buying(chips) => Self::Buying { chips },
            TableEvent::Bought { seat, chips, total, .. } => {
                Self::Bought { seat: naming.seat(seat), chips, total }
            }
            TableEvent::Offered(offer) => {
                Self::Offer { stakes: offer.stakes, awaited: naming.list(offer.awaited) }
            }
            TableEvent::Declined { seat, .. } => Self::Declined { seat: naming.seat(seat) },
            TableEvent::NewStakes(stakes) => Self::Stakes { stakes },
            _ => return None,
        })
    }
}

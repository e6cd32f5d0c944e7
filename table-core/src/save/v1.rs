//! The records of format version 1, which are read and never written. None of these may change.

use nodealer_mpc::{Opening, Seat};
use nodealer_poker::{Chips, Move, PerSeat};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::codec::decode;
use crate::heads_up as current;
use crate::receipts::{self, Chain};
use crate::score::Score;
use crate::settings::SettingsV1;
use crate::{DriverData, Name, PublicKey, Signature, hex};

#[derive(Deserialize)]
struct Snapshot {
    header: Header,
    ticket: Ticket,
    memo: String,
    receipts: Option<String>,
    _receipt_bytes: u64,
    checkpoint: Option<Checkpoint>,
}

#[derive(Deserialize)]
struct Header {
    id: String,
    keys: PerSeat<PublicKey>,
    names: PerSeat<Name>,
    settings: SettingsV1,
}

/// As JSON, this is the ticket that `nodealer-link` reads.
#[derive(Serialize, Deserialize)]
struct Ticket {
    seat: Seat,
    peer: PublicKey,
    #[serde(with = "hex")]
    secret: Zeroizing<[u8; 32]>,
    address: Option<String>,
    derived: bool,
}

#[derive(Deserialize)]
struct Checkpoint {
    hands: u64,
    stacks: PerSeat<Chips>,
    net: PerSeat<i64>,
    chain: [u8; 32],
    heard: u64,
    sent: u64,
    signature: Signature,
}

#[derive(Deserialize)]
enum Entry {
    Dealt { connection: [u8; 32], deal: Zeroizing<Vec<u8>> },
    PeerReady { hand: u64, connection: [u8; 32], deal: u64, signature: Signature },
    Redeal,
    Acted(String),
    Heard(Step),
    Left,
}

#[derive(Deserialize)]
enum Step {
    Decision(Move, Signature),
    Open(Opening),
    Receipt(Signature),
    Leave,
    Goodbye,
    Done,
}

/// A first record, and the entries after it.
type Records = ((u64, u64, super::Snapshot), Vec<current::Entry>);

pub(super) fn decode_records(first: &[u8], later: &[&[u8]]) -> Option<Records> {
    let (generation, written_with, snapshot): (_, _, Snapshot) = decode(first)?;
    let entries: Vec<Entry> = later.iter().map(|record| decode(record)).collect::<Option<_>>()?;
    let entries = entries.into_iter().filter_map(Entry::migrate).collect();
    Some(((generation, written_with, snapshot.migrate()), entries))
}

impl Snapshot {
    fn migrate(self) -> super::Snapshot {
        let Self { header, ticket, memo, receipts, checkpoint, .. } = self;
        let json = serde_json::to_string(&ticket).expect("a ticket is plain data");
        let Header { id, keys, names, settings } = header;
        super::Snapshot {
            seat: ticket.seat,
            header: receipts::Header { id, keys, names, settings: settings.into() },
            driver: DriverData { ticket: json.into(), memo, receipts },
            checkpoint: checkpoint.map(Checkpoint::migrate),
        }
    }
}

impl Checkpoint {
    fn migrate(self) -> current::Checkpoint {
        let Self { hands, stacks, net, chain, heard, sent, signature } = self;
        let (score, chain) = (Score { hands, stacks, net }, Chain(chain));
        current::Checkpoint { score, chain, heard, sent, signature }
    }
}

impl Entry {
    fn migrate(self) -> Option<current::Entry> {
        Some(match self {
            Self::Dealt { connection, deal } => current::Entry::Dealt { connection, deal },
            Self::PeerReady { hand, connection, deal, signature } => {
                let claim = current::Claim { hand, connection, deal };
                current::Entry::PeerReady(current::Ready { claim, signature })
            }
            Self::Redeal => current::Entry::Redeal,
            Self::Acted(action) => current::Entry::Acted(action),
            Self::Heard(step) => current::Entry::Heard(step.migrate()?),
            Self::Left => current::Entry::Left,
        })
    }
}

impl Step {
    fn migrate(self) -> Option<current::Step> {
        Some(match self {
            Self::Decision(chosen, signature) => current::Step::Decision(chosen, signature),
            Self::Open(opening) => current::Step::Open(opening),
            Self::Receipt(signature) => current::Step::Receipt(signature),
            Self::Leave => current::Step::Leave,
            Self::Goodbye => current::Step::Goodbye,
            // It bore no signature. Left out, it counts as lost, and the peer sends a signed one.
            Self::Done => return None,
        })
    }
}

//! The records of format versions 1 and 2, which are read and never written. None of these may change.

use nodealer_mpc::{Opening, Seat};
use nodealer_poker::{Chips, Move, PerSeat};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use super::StoredSnapshot;
use super::journal::{Records, decode_records};
use crate::heads_up as current;
use crate::receipts::{self, Chain};
use crate::score::Score;
use crate::settings::{Amendments, SettingsV1};
use crate::{DriverData, Name, PublicKey, Signature, hex};

/// Version 1's. That of version 2 differs from today's only in its checkpoint.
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
enum Entry<Closing> {
    Dealt { connection: [u8; 32], deal: Zeroizing<Vec<u8>> },
    PeerReady { hand: u64, connection: [u8; 32], deal: u64, signature: Signature },
    Redeal,
    Acted(String),
    Heard(Step<Closing>),
    Left,
}

#[derive(Deserialize)]
enum Step<Closing> {
    Decision(Move, Signature),
    Open(Opening),
    Receipt(Signature),
    Leave,
    Goodbye,
    Close(Closing),
}

type Migrated = Records<super::Snapshot, current::Entry>;

/// Its last step bore no signature. Left out, that counts as lost, and the peer sends a signed one.
pub(super) fn decode_version_1(first: &[u8], later: &[&[u8]]) -> Option<Migrated> {
    decode(first, later, |snapshot: Snapshot| Some(snapshot.migrate()), |()| None)
}

pub(super) fn decode_version_2(first: &[u8], later: &[&[u8]]) -> Option<Migrated> {
    let migrate = |old: StoredSnapshot<Checkpoint>| {
        let StoredSnapshot { seat, terms, ticket, memo, receipts, checkpoint } = old;
        let checkpoint = checkpoint.map(Checkpoint::migrate);
        StoredSnapshot { seat, terms, ticket, memo, receipts, checkpoint }.try_into().ok()
    };
    decode(first, later, migrate, Some)
}

fn decode<Old: DeserializeOwned, Closing: DeserializeOwned>(
    first: &[u8],
    later: &[&[u8]],
    migrate: impl Fn(Old) -> Option<super::Snapshot>,
    signature_of: fn(Closing) -> Option<Signature>,
) -> Option<Migrated> {
    let ((generation, written_with, snapshot), entries): Records<Old, Entry<Closing>> =
        decode_records(first, later)?;
    let entries = entries.into_iter().filter_map(|entry| entry.migrate(signature_of)).collect();
    Some(((generation, written_with, migrate(snapshot)?), entries))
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
        let (score, chain) =
            (Score { hands, stacks, net, amendments: Amendments::default() }, Chain(chain));
        current::Checkpoint { score, chain, heard, sent, signature }
    }
}

impl<Closing> Entry<Closing> {
    fn migrate(self, signature_of: fn(Closing) -> Option<Signature>) -> Option<current::Entry> {
        let request = current::ChangeRequest::default();
        Some(match self {
            Self::Dealt { connection, deal } => current::Entry::Dealt { connection, deal, request },
            Self::PeerReady { hand, connection, deal, signature } => {
                let claim = current::Claim { hand, connection, deal };
                current::Entry::PeerReady(current::Ready { claim, request, signature })
            }
            Self::Redeal => current::Entry::Redeal,
            Self::Acted(action) => current::Entry::Acted(action),
            Self::Heard(step) => current::Entry::Heard(step.migrate(signature_of)?),
            Self::Left => current::Entry::Left,
        })
    }
}

impl<Closing> Step<Closing> {
    fn migrate(self, signature_of: fn(Closing) -> Option<Signature>) -> Option<current::Step> {
        Some(match self {
            Self::Decision(chosen, signature) => current::Step::Decision(chosen, signature),
            Self::Open(opening) => current::Step::Open(opening),
            Self::Receipt(signature) => current::Step::Receipt(signature),
            Self::Leave => current::Step::Leave,
            Self::Goodbye => current::Step::Goodbye,
            Self::Close(closing) => current::Step::Close(signature_of(closing)?),
        })
    }
}

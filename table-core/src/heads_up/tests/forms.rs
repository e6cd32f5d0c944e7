//! The bytes of every message and stored form, so that a change to one shows in review.

use std::num::NonZeroU64;

use nodealer_mpc::{Opening, Seat};
use nodealer_poker::{Betting, Game, Move, PerSeat};
use serde_json::{Value, json};

use crate::codec::encode;
use crate::heads_up::harness::{Disk, key, save_file};
use crate::heads_up::terms::Terms;
use crate::heads_up::wire::{
    ChangeRequest, Claim, Greeting, Message, Progress, Ready, Rejoin, Step,
};
use crate::heads_up::{Checkpoint, Entry};
use crate::machine::Outputs;
use crate::receipts::{Chain, Header};
use crate::save::{FORMAT, Journal, Saved, Snapshot};
use crate::score::Score;
use crate::{DriverData, Save, SavedMatchError, Settings, Signature};

/// What the first release wrote for [`snapshot`] and [`entries`], a record on each line. Its last
/// step had no signature.
const RECORDS_1: &str = include_str!("saved_records_1.hex");
const RECORDS_2: &str = include_str!("saved_records_2.hex");

fn hex_lines(forms: &[Vec<u8>]) -> String {
    let digits = |form: &[u8]| form.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    forms.iter().map(|form| digits(form) + "\n").collect()
}

fn signature() -> Signature {
    Signature::from_bytes([7; 64])
}

fn opening() -> Opening {
    serde_json::from_value(json!({"bits": [1, 2], "proof": vec![3; 32]})).unwrap()
}

fn ready() -> Ready {
    Ready {
        claim: Claim { hand: 300, connection: [4; 32], deal: 5 },
        request: ChangeRequest::default(),
        signature: signature(),
    }
}

fn settings() -> Settings {
    Settings {
        game: Game::Holdem,
        betting: Betting::PotLimit,
        stack: 1000,
        blinds: [5, 10],
        ante: 1,
        shuffle: "waksman".parse().ok(),
        hands: NonZeroU64::new(400),
        reset_stacks: true,
        blinds_up: NonZeroU64::new(20),
        clock: 60,
        ..Settings::default()
    }
}

fn header() -> Header {
    Header {
        id: "ab".repeat(32),
        keys: PerSeat::from_fn(|_| "62".repeat(32).parse().unwrap()),
        names: PerSeat::from_fn(|seat| seat.to_string().parse().unwrap()),
        settings: settings(),
    }
}

fn steps() -> Vec<Step> {
    use Move::*;
    let moves = [Fold, Check, Call, Raise { to: 300 }, Draw { places: 5 }, Show, Muck];
    let others = [
        Step::Open(opening()),
        Step::Receipt(signature()),
        Step::Leave,
        Step::Goodbye,
        Step::Close(signature()),
    ];
    moves.map(|chosen| Step::Decision(chosen, signature())).into_iter().chain(others).collect()
}

fn snapshot() -> Snapshot {
    let ticket = format!(
        r#"{{"seat":"guest","peer":"{}","secret":"{}","address":"127.0.0.1:7452","derived":false}}"#,
        "62".repeat(32),
        "08".repeat(32)
    );
    let (stacks, net) = (PerSeat { host: 990, guest: 1010 }, PerSeat { host: -10, guest: 10 });
    let (score, chain) =
        (Score { hands: 2, stacks, net, amendments: Default::default() }, Chain([6; 32]));
    let (memo, receipts) = ("memo".to_owned(), Some("receipts/a".to_owned()));
    Snapshot {
        seat: Seat::Guest,
        header: header(),
        driver: DriverData { ticket: ticket.into(), memo, receipts },
        checkpoint: Some(Checkpoint { score, chain, heard: 11, sent: 12, signature: signature() }),
    }
}

fn entries() -> Vec<Entry> {
    let others = [
        Entry::Dealt {
            connection: [4; 32],
            deal: vec![1, 2, 3].into(),
            request: ChangeRequest::default(),
        },
        Entry::PeerReady(ready()),
        Entry::Redeal,
        Entry::Acted(r#"{"action":"call"}"#.to_owned()),
        Entry::Left,
    ];
    others.into_iter().chain(steps().into_iter().map(Entry::Heard)).collect()
}

pub(super) fn every_message() -> Vec<Vec<u8>> {
    let terms = Terms { settings: settings(), digit_bits: 4, batches: [1, 7], circuit: [9; 32] };
    let progress = Progress { heard: 1, oldest: 2, sent: 3, dealt: 4, readies: Some([ready(); 2]) };
    let stakes = settings().stakes();
    let first = [
        encode(&Greeting { name: "Ada".parse().unwrap(), terms: terms.clone() }),
        encode(&Rejoin { progress, terms }),
    ];
    let others = [
        Message::Chat("hi".to_owned()),
        Message::Break,
        Message::Reveal { hand: 2, opening: opening() },
        Message::Ready(ready()),
        Message::Adjourn,
        Message::Willing,
        Message::Probe(300),
        Message::Ack(300),
        Message::Step(Step::Change(signature())),
        Message::Ready(Ready {
            request: ChangeRequest { buy: 300, next_level: true, stakes: Some(stakes) },
            ..ready()
        }),
        Message::TimedOut,
        Message::Offer(stakes),
        Message::Agree(stakes),
        Message::Decline(stakes),
    ];
    let later = steps().into_iter().map(Message::Step).chain(others);
    first.into_iter().chain(later.map(|message| encode(&message))).collect()
}

pub(super) fn records_1() -> Vec<Vec<u8>> {
    from_hex(RECORDS_1)
}

fn from_hex(lines: &str) -> Vec<Vec<u8>> {
    let byte = |line: &str, at| u8::from_str_radix(&line[at..at + 2], 16).unwrap();
    let record = |line: &str| (0..line.len()).step_by(2).map(|at| byte(line, at)).collect();
    lines.lines().map(record).collect()
}

pub(super) fn records_3() -> Vec<Vec<u8>> {
    let first = encode(&(3_u64, entries().len() as u64, snapshot()));
    [first].into_iter().chain(entries().iter().map(encode)).collect()
}

#[test]
fn messages() {
    insta::assert_snapshot!(hex_lines(&every_message()));
}

#[test]
fn saved_records() {
    insta::assert_snapshot!(hex_lines(&records_3()));
}

#[test]
fn terms_line() {
    insta::assert_snapshot!(serde_json::to_string(&header()).unwrap());
}

/// A saved match holds the peer's ready, so what a ready signs may never change.
#[test]
fn a_ready_signs_its_claim_as_in_the_first_release() {
    let claim = [&[0xfb, 0x2c, 0x01][..], &[4; 32], &[5]].concat();
    let signed = Ready::sign(ready().claim, ChangeRequest::default(), &key(Seat::Host));
    assert_eq!(signed.signature, key(Seat::Host).sign("nodealer 1 ready", &claim));
}

#[test]
fn settings_have_the_json_of_the_terms_line() {
    let (line, json) = (serde_json::to_string(&header()), serde_json::to_string(&settings()));
    let json = json.unwrap();
    assert!(line.unwrap().ends_with(&format!("\"settings\":{json}}}")));
    assert_eq!(serde_json::from_str::<Settings>(&json).unwrap(), settings());
    assert_eq!(serde_json::to_value(Settings::default()).unwrap()["shuffle"], Value::Null);
}

#[test]
fn a_save_is_its_records_in_their_frames() {
    let save = Saved { generation: 2, snapshot: snapshot(), entries: entries() };
    let mut outputs = Outputs::new();
    Journal::reopen(FORMAT, &save, &mut outputs);
    assert_eq!(Disk::after(outputs.make_contiguous()).save, [vec![], save_file(3, &records_3())]);
    assert_eq!(Save::barred_note("why"), "nodealer barred match 1\nwhy\n");
}

#[test]
fn every_record_of_the_first_release_is_migrated() {
    let save = Save::read([&[], &save_file(1, &records_1())]).unwrap();
    assert_eq!((records_1().len(), save.0.generation), (18, 3));
    assert_eq!(encode(&save.0.snapshot), encode(&snapshot()));
    let mut expected = entries();
    assert!(matches!(expected.pop(), Some(Entry::Heard(Step::Close(_)))));
    assert_eq!(encode(&save.0.entries), encode(&expected));
}

#[test]
fn every_record_of_version_2_is_migrated() {
    let save = Save::read([&[], &save_file(2, &from_hex(RECORDS_2))]).unwrap();
    assert_eq!(encode(&(save.0.snapshot, save.0.entries)), encode(&(snapshot(), entries())));
}

#[test]
fn a_save_of_a_later_version_is_named_as_such() {
    let read = Save::read([&[], &save_file(4, &records_3())]);
    assert!(matches!(read, Err(SavedMatchError::Newer)), "{read:?}");
}

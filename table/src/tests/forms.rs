//! The bytes of every message and stored form, so that a change to one shows in review.

use std::num::NonZeroU64;

use nodealer_link::{PublicKey, Signature, Ticket};
use nodealer_mpc::Opening;
use nodealer_poker::{Betting, Game, Move, PerSeat};
use serde::Serialize;
use serde_json::json;

use crate::Settings;
use crate::agreement::{Greeting, Terms};
use crate::ledger::{Checkpoint, Entry};
use crate::receipts::Header;
use crate::wire::{Claim, Message, Progress, Ready, Step, encode};

fn hex(form: &impl Serialize) -> String {
    encode(form).iter().map(|byte| format!("{byte:02x}")).collect::<String>() + "\n"
}

fn key() -> PublicKey {
    "62".repeat(32).parse().unwrap()
}

fn signature() -> Signature {
    "07".repeat(64).parse().unwrap()
}

fn opening() -> Opening {
    serde_json::from_value(json!({"bits": [1, 2], "proof": vec![3; 32]})).unwrap()
}

fn ready() -> Ready {
    Ready { claim: Claim { hand: 300, connection: [4; 32], deal: 5 }, signature: signature() }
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
    }
}

fn steps() -> Vec<Step> {
    use Move::*;
    let moves = [Fold, Check, Call, Raise { to: 300 }, Draw { places: 5 }, Show, Muck];
    let others =
        [Step::Open(opening()), Step::Receipt(signature()), Step::Leave, Step::Goodbye, Step::Done];
    moves.map(|chosen| Step::Decision(chosen, signature())).into_iter().chain(others).collect()
}

#[test]
fn messages() {
    let terms = Terms { settings: settings(), digit_bits: 4, batches: [1, 7], circuit: [9; 32] };
    let progress = Progress { heard: 1, oldest: 2, sent: 3, dealt: 4, readies: Some([ready(); 2]) };
    let others = [
        Message::Chat("hi".to_owned()),
        Message::Break,
        Message::Reveal { hand: 2, opening: opening() },
        Message::Ready(ready()),
        Message::Adjourn,
    ];
    let mut text = hex(&Greeting { name: "Ada".parse().unwrap(), terms: terms.clone() });
    text += &hex(&(progress, terms));
    text.extend(steps().into_iter().map(Message::Step).chain(others).map(|message| hex(&message)));
    insta::assert_snapshot!(text);
}

#[test]
fn saved_records() {
    let header = Header {
        id: "ab".repeat(32),
        keys: PerSeat::from_fn(|_| key()),
        names: PerSeat::from_fn(|seat| seat.to_string().parse().unwrap()),
        settings: settings(),
    };
    let ticket: Ticket = serde_json::from_value(json!({
        "seat": "guest", "peer": key(), "secret": "08".repeat(32),
        "address": "127.0.0.1:7452", "derived": false,
    }))
    .unwrap();
    let checkpoint: Checkpoint = serde_json::from_value(json!({
        "score": {"hands": 2, "stacks": {"host": 990, "guest": 1010}, "net": {"host": -10, "guest": 10}},
        "chain": vec![6; 32], "heard": 11, "sent": 12, "signature": signature(),
    }))
    .unwrap();
    let snapshot = (&header, ticket, "memo", Some("receipts/a"), 700_u64, Some(checkpoint));
    let others = [
        Entry::Dealt { connection: [4; 32], deal: vec![1, 2, 3].into() },
        Entry::PeerReady(ready()),
        Entry::Redeal,
        Entry::Acted(r#"{"action":"call"}"#.to_owned()),
        Entry::Left,
    ];
    let mut text = hex(&(3_u64, 0_u64, snapshot));
    text.extend(others.into_iter().chain(steps().into_iter().map(Entry::Heard)).map(|e| hex(&e)));
    insta::assert_snapshot!(text);
    insta::assert_snapshot!("terms_line", serde_json::to_string(&header).unwrap());
}

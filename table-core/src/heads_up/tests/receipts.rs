//! Receipts that both keys have signed, but that no honest match gives.

use nodealer_mpc::Seat;
use nodealer_poker::{Move, PerSeat};

use crate::heads_up::harness::key;
use crate::receipts::{Chain, DecisionLine, Header, Receipt};
use crate::{Settings, verify};

const FOLD: (Seat, Move) = (Seat::Host, Move::Fold);

/// Verifies one hand of `moves`, whose receipt says that the host folded until `alter` has its way.
fn verdict(moves: &[(Seat, Move)], alter: fn(&mut Receipt)) -> Result<u64, String> {
    let keys = PerSeat::from_fn(key);
    let header = Header {
        id: "00".repeat(32),
        keys: PerSeat::from_fn(|seat| keys[seat].public_key()),
        names: PerSeat::from_fn(|seat| seat.to_string().parse().unwrap()),
        settings: Settings::default(),
    };
    let mut chain = Chain::default();
    let mut lines = vec![(chain.add(&header), Seat::BOTH.to_vec())];
    let mut receipt = Receipt {
        hand: 1,
        previous: chain.to_hex(),
        stacks: PerSeat { host: 199, guest: 201 },
        net: PerSeat { host: -1, guest: 1 },
        ..Receipt::default()
    };
    alter(&mut receipt);
    for &(seat, chosen) in moves {
        lines.push((chain.add(&DecisionLine::new(1, seat, chosen)), vec![seat]));
    }
    lines.push((chain.add(&receipt), Seat::BOTH.to_vec()));
    let text = lines.into_iter().fold(format!("{}\n", header.title()), |text, (line, signers)| {
        let signatures: Vec<_> = signers.iter().map(|&seat| line.sign(&keys[seat])).collect();
        text + &line.into_text(&signatures)
    });
    verify(text.as_bytes()).map(|verified| verified.hands).map_err(|error| error.to_string())
}

#[track_caller]
fn refused(moves: &[(Seat, Move)], alter: fn(&mut Receipt), cause: &str) {
    let error = verdict(moves, alter).unwrap_err();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn signatures_do_not_make_illegal_betting_valid() {
    assert_eq!(verdict(&[FOLD], |_| ()), Ok(1));
    for illegal in [
        (Seat::Guest, Move::Fold),
        (Seat::Host, Move::Check),
        (Seat::Host, Move::Raise { to: 3 }),
        (Seat::Host, Move::Raise { to: u64::MAX }),
        (Seat::Host, Move::Draw { places: u8::MAX }),
    ] {
        refused(&[illegal, FOLD], |_| (), "line 3 (hand 1): an illegal action");
    }
    refused(&[FOLD, (Seat::Guest, Move::Check)], |_| (), "line 4 (hand 1): an illegal action");
    refused(&[(Seat::Host, Move::Call)], |_| (), "do not make a whole hand");
}

#[test]
fn signatures_do_not_make_a_false_receipt_valid() {
    refused(&[FOLD], |receipt| receipt.stacks.guest += 1, "stacks are not those");
    refused(&[FOLD], |receipt| receipt.net.host = 0, "stacks are not those");
    refused(&[FOLD], |receipt| receipt.previous.clear(), "does not follow");
    refused(&[FOLD], |receipt| receipt.hand = 2, "missing or out of order");
    refused(&[FOLD], |receipt| receipt.left = Some(Seat::Guest), "whole hand");
    refused(&[FOLD], |receipt| receipt.board.push("As".parse().unwrap()), "whole hand");
}

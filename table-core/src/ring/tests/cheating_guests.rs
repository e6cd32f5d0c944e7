//! A guest who signs something false is named by everyone, and nobody else is.

use std::cell::RefCell;
use std::rc::Rc;

use curve25519_dalek::constants::RISTRETTO_BASEPOINT_POINT;
use curve25519_dalek::ristretto::{CompressedRistretto, RistrettoPoint};
use nodealer_poker::Move;

use super::*;
use crate::ring::wire::DeckMessage;

const KEY_BYTES: usize = 96;
const CHEAT: usize = 2;

fn assert_named(table: &TestTable, honest: &[usize], cheat: Cheat) {
    for &index in honest {
        assert_eq!(table.convictions(index), [(seat_of(CHEAT), cheat)], "player {index}");
    }
    assert!(matches!(table.ending(CHEAT), Some(Ending::TurnedAway(_))));
}

/// The cheat changes its deck messages, given those of the others so far. The rest then play alone.
fn cheat_in_the_deck(cheat: Cheat, change: impl Fn(&mut Vec<u8>, &[Vec<u8>]) + 'static) {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    let seen = Rc::new(RefCell::new(Vec::new()));
    let record = seen.clone();
    table.on_down = Box::new(move |to, down| {
        if let (CHEAT, Down::Deck(message)) = (to, &down) {
            record.borrow_mut().push(message.body.0.0.clone());
        }
        vec![down]
    });
    table.on_up = Box::new(move |from, up| match up {
        Up::Deck(Signed { on, body: DeckMessage(Bytes(mut bytes)), .. }) => {
            match from {
                CHEAT => change(&mut bytes, &seen.borrow()),
                _ => seen.borrow_mut().push(bytes.clone()),
            }
            vec![Up::Deck(signed_by(from, on, DeckMessage(Bytes(bytes))))]
        }
        up => vec![up],
    });
    table.command(0, Command::Start);
    assert_named(&table, &[0, 1], cheat);
    table.play_on();
    table.assert_finished(&[0, 1]);
}

fn point(bytes: &[u8]) -> RistrettoPoint {
    CompressedRistretto::from_slice(&bytes[..32]).unwrap().decompress().unwrap()
}

/// Moves the first point of a message to another valid one.
fn nudge(bytes: &mut [u8]) {
    let moved = point(bytes) + RISTRETTO_BASEPOINT_POINT;
    bytes[..32].copy_from_slice(moved.compress().as_bytes());
}

#[test]
fn a_key_chosen_to_cancel_the_others_convicts() {
    cheat_in_the_deck(Cheat::FalseKey, |key, others| {
        let sum: RistrettoPoint = others[..2].iter().map(|key| point(key)).sum();
        let cancelling = point(key) - sum;
        key[..32].copy_from_slice(cancelling.compress().as_bytes());
    });
}

#[test]
fn a_duplicated_card_convicts() {
    cheat_in_the_deck(Cheat::FalseShuffle, |bytes, _| {
        if bytes.len() > KEY_BYTES {
            bytes.copy_within(..64, 64);
        }
    });
}

#[test]
fn a_replaced_card_convicts() {
    cheat_in_the_deck(Cheat::FalseShuffle, |bytes, _| {
        if bytes.len() > KEY_BYTES {
            nudge(&mut bytes[32..]);
        }
    });
}

#[test]
fn a_proof_replayed_from_another_seat_convicts() {
    cheat_in_the_deck(Cheat::FalseKey, |key, others| key.clone_from(&others[0]));
    cheat_in_the_deck(Cheat::FalseShuffle, |bytes, others| {
        if bytes.len() > KEY_BYTES {
            bytes.clone_from(others.last().unwrap());
        }
    });
}

#[test]
fn a_proof_replayed_from_another_deck_convicts() {
    let mut table = TestTable::new(settings(Game::Holdem, 2), 3);
    let mut first_key = None;
    table.on_up = Box::new(move |from, up| match up {
        Up::Deck(Signed { on, body, .. }) if from == CHEAT && body.0.0.len() == KEY_BYTES => {
            vec![Up::Deck(signed_by(from, on, first_key.get_or_insert(body).clone()))]
        }
        up => vec![up],
    });
    table.command(0, Command::Start);
    assert_eq!(table.convictions(1), [(seat_of(CHEAT), Cheat::FalseKey)]);
}

/// The hand goes on without the cheat, and needs no votes for that.
fn cheat_in_the_hand(cheat: Cheat, change: impl FnMut(&mut Step) + 'static) {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.falsify_steps(CHEAT, change);
    table.play_on();
    assert_named(&table, &[0, 1], cheat);
    table.assert_finished(&[0, 1]);
    assert_eq!((table.results(1)[0].net[seat_of(CHEAT)], table.stubs(1)), (-2, 1));
    assert!(table.verified(1).players.iter().map(|player| player.cheat).eq([
        None,
        None,
        Some(cheat)
    ]));
}

#[test]
fn a_false_share_convicts() {
    cheat_in_the_hand(Cheat::FalseShare, |step| {
        if let Step::Shares(shares) = step {
            nudge(&mut shares[0].0);
        }
    });
}

#[test]
fn a_fold_without_its_shares_convicts() {
    cheat_in_the_hand(Cheat::MalformedStep, |step| {
        *step = Step::Decide { chosen: Move::Fold, leaves: true, shares: Vec::new() };
    });
}

#[test]
fn an_illegal_move_convicts() {
    for (chosen, leaves) in
        [(Move::Raise { to: 201 }, false), (Move::Fold, false), (Move::Check, true)]
    {
        cheat_in_the_hand(Cheat::IllegalMove, move |step| {
            *step = Step::Decide { chosen, leaves, shares: Vec::new() }
        });
    }
}

#[test]
fn a_step_of_the_wrong_kind_convicts() {
    cheat_in_the_hand(Cheat::MalformedStep, |step| *step = Step::Shares(Vec::new()));
    cheat_in_the_hand(Cheat::MalformedStep, |step| *step = Step::Stub(Bytes(vec![0; KEY_BYTES])));
}

/// Seat 3 is voted out, and the cheat changes its message in this round of the stub.
fn cheat_in_the_stub(cheat: Cheat, message: usize) {
    let mut table = dealt(Game::Holdem, 4, 1);
    let mut count = 0;
    table.falsify_steps(CHEAT, move |step| {
        if let Step::Stub(Bytes(bytes)) = step {
            count += 1;
            if count == message {
                nudge(bytes);
            }
        }
    });
    table.crash(3);
    table.vote_out(3, &[0, 1, 2]);
    table.play_on();
    assert_named(&table, &[0, 1], cheat);
    table.assert_finished(&[0, 1]);
}

#[test]
fn a_false_blinding_convicts() {
    cheat_in_the_stub(Cheat::FalseBlinding, 3);
}

#[test]
fn a_false_tag_convicts() {
    cheat_in_the_stub(Cheat::FalseTag, 4);
}

#[test]
fn two_steps_on_one_history_convict() {
    let mut table = dealt(Game::Holdem, 3, 1);
    (0..2).for_each(|_| _ = table.stay_in());
    let history = table.history(0);
    table.act(Action::Raise { to: 10 });
    let other = Step::Decide { chosen: Move::Check, leaves: false, shares: Vec::new() };
    table.inject(CHEAT, false, encode(&Up::Entry(said(CHEAT, history, Statement::Step(other)))));
    assert_named(&table, &[0, 1], Cheat::TwoSteps);
    table.play_on();
    table.assert_finished(&[0, 1]);
}

#[test]
fn a_guest_cannot_act_or_vote_in_anothers_name() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let (history, events) = (table.history(1), table.players[1].events.len());
    let fold = Step::Decide { chosen: Move::Fold, leaves: false, shares: Vec::new() };
    for statement in [Statement::Step(fold), Statement::Vote(seat_of(0))] {
        let forged = Signed { seat: seat_of(0), ..signed_by(CHEAT, history, statement) };
        table.inject(CHEAT, false, encode(&Up::Entry(Entry::Said(forged))));
    }
    assert_eq!((table.history(1), table.players[1].events.len()), (history, events));
}

#[test]
fn a_minority_cannot_put_a_seat_out_or_get_the_host_blamed() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let history = table.history(0);
    for statement in [Statement::Vote(seat_of(0)), Statement::Roll(seat_of(0).into())] {
        table.inject(CHEAT, false, encode(&Up::Entry(said(CHEAT, history, statement))));
    }
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
    assert_eq!(table.stubs(1), 0);
}

#[test]
fn a_guest_that_sends_nonsense_is_only_dismissed() {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.inject(CHEAT, false, vec![0xff; 40]);
    assert!(!table.players[CHEAT].view.as_ref().unwrap().is_connected());
    table.reconnect(CHEAT);
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
}
